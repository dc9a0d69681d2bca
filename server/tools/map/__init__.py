"""Draws whole zones for `interspace map`.

zone_map.py arranges a zone's rooms in levels and numbers them, using the layout in server/actions/maps.
text.py draws the result in ASCII, and svg.py as SVG, with svg_shapes.py.
"""
