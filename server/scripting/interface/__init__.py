"""The builder's interface: how Mogemoge, and the code inside ISL, see the world.

objects.py says what `thing.name` means, and names.py what a bare `name` means. Both look it up in members.py,
which gathers the properties, methods and functions from a file for each subject. arguments.py and ids.py
check what scripts pass to those.
"""
