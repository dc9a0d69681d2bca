"""Draws rooms and exits. A line on a map is always true, and an exit that cannot be one is marked.

layout.py puts rooms on a grid, with axis.py for each of its two directions and tangles.py to find what
overlaps. chart.py makes a zone's sheets from that, for svg.py and text.py to draw. nearby.py gives the
rooms round a player. grid.py holds the plain data that they all share.
"""
