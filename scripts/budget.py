"""Limits how much work a script may do, so that none can hold up the server."""

from scripts.errors import ScriptError


class OutOfBudget(ScriptError):
    """Raised when a budget is used up. No script can catch it, and a spent budget stays spent."""


class Budget:
    """Counts down the steps that one chain of calls and events may still take, in any language.

    A step is about a microsecond of work. Steps are counted and never timed, so a run repeats exactly. Charge
    before doing the work, and charge more for larger data.
    """

    __slots__ = ("left", "limit")

    def __init__(self, steps: int) -> None:
        self.limit = self.left = steps

    def charge(self, steps: int) -> None:
        """Spend `steps`, and raise OutOfBudget if there were not that many left."""
        self.left -= steps
        if self.left < 0:
            raise OutOfBudget(
                f"this used up its budget of {self.limit:,} steps",
                hint="Look for a loop, a call or a chain of events that never ends.",
            )
