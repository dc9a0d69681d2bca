"""Helpers for English text, which know nothing of the game's state.

english.py puts names into sentences, and directions.py names exits. matching.py finds the thing that a
player's words refer to. reflowing.py joins the lines of prose from a file, and wrapping.py breaks them
again to fit a terminal.
"""
