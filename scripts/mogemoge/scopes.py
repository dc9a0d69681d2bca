"""Gives each local variable its slot in the frame, at compile time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

Local = tuple[str, object]  # a name, and the block in which it was declared


class Scope:
    """The local variables of the routine being compiled, and whether it is in a loop or an object."""

    def __init__(self, parameters: Sequence[str], enclosing: Scope | None) -> None:
        self.enclosing = enclosing
        self.blocks = [{name: slot for slot, name in enumerate(parameters)}]
        self.size = len(parameters)
        self.locals: list[Local] = [(name, self.blocks[0]) for name in parameters]  # by slot
        self.captures: list[int] = []  # the enclosing routine's slots for our -1, -2 and so on
        self._captured: dict[str, int] = {}
        self.in_loop = False
        self.object_start: int | None = None  # the first slot of the `object { }` that we are directly in

    @contextmanager
    def block(self) -> Iterator[None]:
        """Inside this, new locals and changes to `in_loop` and `object_start` are temporary."""
        before = self.in_loop, self.object_start
        self.blocks.append({})
        yield
        self.blocks.pop()
        self.in_loop, self.object_start = before

    def declare(self, name: str) -> int:
        """Add a local to the innermost block, and return its slot."""
        self.blocks[-1][name] = self.size
        self.locals.append((name, self.blocks[-1]))
        self.size += 1
        return self.size - 1

    def resolve(self, name: str) -> int | None:
        """The slot of a local, or None.

        One from an enclosing routine is captured, and its slot is negative.
        """
        for block in reversed(self.blocks):
            if name in block:
                return block[name]
        if name not in self._captured:
            outer = self.enclosing.resolve(name) if self.enclosing else None
            if outer is None:
                return None
            self.captures.append(outer)
            self._captured[name] = -len(self.captures)
        return self._captured[name]

    def open_blocks(self) -> list[dict[str, int]]:
        """The tables of the locals in scope, from which an error can suggest a name."""
        return self.blocks + (self.enclosing.open_blocks() if self.enclosing else [])
