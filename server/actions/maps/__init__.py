"""Lays rooms out on a grid, and draws the map of a player's surroundings.

A line on a map always shows a real exit in its real direction. An exit that cannot be drawn so is marked.

grid.py holds the plain data. layout.py puts rooms on a grid, using axis.py for each of its two dimensions
and overlaps.py to find collisions. nearby.py picks the rooms round a player, and text.py draws them on the
canvas of ascii_canvas.py. Whole zones are drawn by server/tools/map.
"""
