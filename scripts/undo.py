"""Taking changes back, so that whatever fails leaves nothing half made."""

from collections.abc import Callable
from typing import Any


class UndoLog:
    """Whoever changes something first records the call that would change it back."""

    __slots__ = ("entries",)

    def __init__(self) -> None:
        self.entries: list[tuple[Callable[..., object], tuple[Any, ...]]] = []

    def record(self, undo: Callable[..., object], *args: object) -> None:
        self.entries.append((undo, args))

    def mark(self) -> int:
        return len(self.entries)

    def roll_back(self, mark: int) -> None:
        """Undo all that was recorded since `mark`, newest first."""
        while len(self.entries) > mark:
            undo, args = self.entries.pop()
            undo(*args)

    def forget(self) -> None:
        """Make everything recorded so far final."""
        self.entries.clear()
