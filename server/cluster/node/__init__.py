"""A node: the game and its sessions for some zones, and what makes one game of several nodes."""
