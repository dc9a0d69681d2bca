"""The builder's interface: how Mogemoge, and the code inside ISL, see the world.

members.py has every property and function, and arguments.py checks what is passed to them. objects.py says
what `thing.name` means, and names.py what a bare `name` means.
"""
