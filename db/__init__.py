"""Stores the game. It knows rows and transactions, and no rule of the game.

rows.py declares what is stored, and store.py is the interface through which it is loaded and committed.
"""
