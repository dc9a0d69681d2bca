"""VAL in the world.

runner.py chooses an NPC's goal and has it planned. world_facts.py shows the planner the world, with
names.py and stored_facts.py. simulation.py works out the actions that a planned step comes to, and
actions.py does them. explain.py tells a builder why a goal has no plan.
"""
