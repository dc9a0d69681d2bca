"""How large an AP program and its data may be. docs/players/ap-reference.md states each of these."""

from scripts.errors import ScriptError

TEXT_LENGTH = 4096  # a typed program, an event program, a recording or one value
REMAINING_LENGTH = 8192  # what is left to run, once loops and events have been put in front
NESTING = 32
COUNT_DIGITS = 18
VARIABLES = 256
VARIABLES_LENGTH = 65536  # all of them together
NAME_LENGTH = 64

WORDS_LENGTH = 16384  # one text in words
KEPT_WORDS_LENGTH = 131072  # the texts of the program, the events and the macros under way, together
CALL_DEPTH = 100
CALLS_LENGTH = 65536  # what the callers have left to run, as letters
LOCALS_LENGTH = 65536
WAITING_EVENTS = 20
QUOTIENT_DIGITS = 20

DEFAULT_PACE_MS = 400
FASTEST_PACE_MS = 50
LONGEST_WAIT_MS = 24 * 60 * 60 * 1000


class LimitReached(ScriptError):
    """A program has outgrown a limit. It always pauses, even inside `try`."""
