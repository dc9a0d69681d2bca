"""How any part of the game says no to a player."""


class Refusal(Exception):
    """What was asked cannot be done. Its text is a sentence for the player who asked."""


class Runaway(Refusal):
    """Events kept causing each other. Any work can meet this, and it is no fault of the server."""


class Unreachable(Refusal):
    """Nobody is running the zone to which a move leads. A program waits, and tries again."""
