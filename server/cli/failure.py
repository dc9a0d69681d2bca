"""How a call gives up."""


class Failure(Exception):
    """Its text is one line that names the cause."""
