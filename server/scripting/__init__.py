"""Runs the five languages in the world. The languages themselves are in the top-level package `scripts`.

Each language has a folder with a runner.py, whose `Runner` is one entity's running copy of its script. The
registry holds all runners. The runtime is the set of services that they share, and setup.py builds it.
interface/ has the properties and functions that builders' scripts can use.

Mogemoge runs when an event or a command calls for it. ISL, VAL and PDL take turns that scheduler.py gives
them, and AP takes slices from a scheduler of its own.
"""
