"""VAL in the world.

runner.py chooses an NPC's goal, and goal_search.py has it planned. world_facts.py shows the planner the
world, with door_facts.py, names.py and stored_facts.py. simulation.py works out the actions that a planned
step comes to, and actions.py does them. explain.py tells a builder why a goal has no plan.
"""
