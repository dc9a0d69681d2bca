"""Storage. It knows rows and transactions, and no rule of the game."""
