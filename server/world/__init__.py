"""The world in memory, and the machinery that makes changing it safe.

entities.py has the zones, rooms, things and players, and world.py holds them all. Every change runs in a
transaction (transaction.py), and is recorded in the journal, which can undo it or hand it to the database.
stored.py does that recording for attributes and tables. The parts above plug in through hooks.py.

The world is synchronous and deterministic. It knows no socket, and is handed its clock.
"""
