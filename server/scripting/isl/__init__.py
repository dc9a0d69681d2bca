"""ISL in the world.

runner.py runs one owner's script. functions.py has speak(), walk() and the like, which give an interval
something to do over time, and tasks.py does that.
"""
