"""VAL in the world, in the three modules of its paper.

pursuer.py chooses an NPC's goal and has it planned. facts.py, with names.py and kept.py, shows the planner
the world, and rehearsal.py works out the deeds that a step comes to. deeds.py does them as ordinary commands.
"""
