"""PDL in the world. runner.py runs one owner's program, and connections.py ties it to the world."""
