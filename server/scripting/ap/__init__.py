"""AP in the world.

avatar.py is the machine's host. pilot.py runs one player's machine and tells them how it went, and
pilots.py shares time among them all. paths.py writes moves as AP.
"""
