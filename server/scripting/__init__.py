"""How each language sees the world."""
