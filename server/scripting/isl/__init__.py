"""ISL in the world. scene.py runs one owner's script, and tasks.py what its intervals do over time."""
