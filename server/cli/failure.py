"""The exception with which a subcommand gives up."""


class Failure(Exception):
    """Ends the program with status 1. Its text is one line that names the cause, and is shown to the user."""
