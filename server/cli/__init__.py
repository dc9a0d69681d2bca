"""The command line. Each module after main.py is one call."""
