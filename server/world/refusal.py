"""How any part of the game says no to a player."""


class Refusal(Exception):
    """What was asked cannot be done. Its text is a sentence for the player who asked."""
