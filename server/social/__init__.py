"""How players reach each other beyond one room, and how they are kept from each other."""
