"""Lets changes be taken back, so that a command or a script that fails leaves nothing half done."""

from collections.abc import Callable
from typing import Any


class UndoLog:
    """A stack of calls that reverse changes. Record the reversing call before making each change."""

    __slots__ = ("entries",)

    def __init__(self) -> None:
        self.entries: list[tuple[Callable[..., object], tuple[Any, ...]]] = []

    def record(self, undo: Callable[..., object], *args: object) -> None:
        self.entries.append((undo, args))

    def mark(self) -> int:
        """The present position in the log, to pass to `roll_back`."""
        return len(self.entries)

    def roll_back(self, mark: int) -> None:
        """Undo all that was recorded since `mark`, newest first."""
        while len(self.entries) > mark:
            undo, args = self.entries.pop()
            undo(*args)

    def forget(self) -> None:
        """Make everything recorded so far final."""
        self.entries.clear()
