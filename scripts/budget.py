"""The one budget that every language spends from."""

from scripts.errors import ScriptError


class OutOfBudget(ScriptError):
    """No script can catch this, and a spent budget stays spent."""


class Budget:
    """Work that a chain of calls and triggers may still do.

    A step is about a microsecond of work. Steps are counted and never timed, so a run repeats exactly.
    Charge for size as well as for steps, and before the work is done.
    """

    __slots__ = ("left", "limit")

    def __init__(self, steps: int) -> None:
        self.limit = self.left = steps

    def charge(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise OutOfBudget(
                f"this used up its budget of {self.limit:,} steps",
                hint="Look for a loop, a call or a chain of events that never ends.",
            )
