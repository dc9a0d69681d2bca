"""What actors do and what they see.

Every action goes through action.py, whoever does it: a player, a program, a script or an NPC. Everything
that shows or names a part of the world asks perception.py first. The other files have one subject each.
"""
