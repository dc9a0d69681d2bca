"""Limits how many values a script or a pool of tokens may keep between runs."""

from collections.abc import Iterable

from scripts.budget import Budget
from scripts.errors import ScriptError
from scripts.mogemoge.limits import CHARS_PER_VALUE


class Container:
    """A value that holds other values, which count towards the limit too."""

    __slots__ = ()

    def contents(self) -> Iterable[object]:
        return ()


class MemoryLimited:
    """The base for anything that outlives a run, and so could grow a little at a time without end.

    A step makes at most about one value, so the values are counted once for every `limit` steps spent on this
    object. Counting then costs a fraction of those steps, and it never holds much over twice its limit.
    `label` starts the error message.
    """

    def __init__(self, limit: int, label: str) -> None:
        self._limit = limit
        self._label = label
        self._steps_since_count = 0

    def roots(self) -> Iterable[object]:
        """The values that it holds directly."""
        raise NotImplementedError

    def account(self, budget: Budget, steps: int) -> None:
        """Note that `steps` were spent on this object. Raises ScriptError if it is found too large."""
        self._steps_since_count += steps
        if self._steps_since_count < self._limit:
            return
        if self._is_over_limit():
            # It will be counted on every run until it shrinks, so each of those runs pays for the counting.
            budget.left -= self._limit // 4
            raise ScriptError(
                f"{self._label} more than {self._limit:,} values",
                hint="Look for a list or a text that only ever grows.",
            )
        self._steps_since_count = 0

    def _is_over_limit(self) -> bool:
        waiting = list(self.roots())
        room = self._limit - len(waiting)
        seen: set[int] = set()
        while waiting and room >= 0:
            value = waiting.pop()
            if isinstance(value, Container) and id(value) not in seen:
                seen.add(id(value))
                before = len(waiting)
                waiting += value.contents()
                room -= len(waiting) - before
            elif isinstance(value, str) and len(value) >= CHARS_PER_VALUE and id(value) not in seen:
                seen.add(id(value))
                room -= len(value) // CHARS_PER_VALUE
        return room < 0
