"""AP in the world.

runner.py runs one player's program and tells them how it went, through host.py, which is the avatar as the
AP machine drives it. senses.py answers what a program asks about its surroundings, and listening.py tells it
what happens there. scheduler.py shares time among all players' programs. macros.py keeps their libraries,
and route_programs.py writes moves as AP.
"""
