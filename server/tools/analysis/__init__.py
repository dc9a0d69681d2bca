"""What an editor needs to know about a world's files, saved or not. It knows no editor and no protocol.

world_analysis.py holds the files and finds their faults, with the checks of `interspace check`.
"""
