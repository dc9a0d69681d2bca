"""Mogemoge in the world.

loader.py gives each entity that has a script a runner, and listeners.py indexes the runners' handlers.
event_queue.py fires those handlers, and verbs.py runs the commands that files define. Scripts hold the
world's entities as proxies.py's objects. What they keep is in vars.py, tokens.py, timers.py and waits.py.
"""
