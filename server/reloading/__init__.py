"""Takes edits of the world's files into the running game."""
