"""Holds the commands that are still to run, as an immutable linked list.

Every rule of AP rewrites the head of the program. In a linked list that costs the same however long the rest
is, and to undo it the machine only has to keep the old list.
"""

from collections.abc import Iterator, Sequence

from scripts.ap.syntax import Node

# The first command, the rest, and the length of it all as text.
ProgramQueue = tuple[Node, "ProgramQueue", int] | None


def prepend(program: Sequence[Node], rest: ProgramQueue) -> ProgramQueue:
    size = length(rest)
    for node in reversed(program):
        size += len(node.stored)
        rest = (node, rest, size)
    return rest


def length(remaining: ProgramQueue) -> int:
    """The length of the queue as text, in characters."""
    return remaining[2] if remaining else 0


def nodes(remaining: ProgramQueue) -> Iterator[Node]:
    while remaining:
        node, remaining, _ = remaining
        yield node


def joined(first: ProgramQueue, second: ProgramQueue) -> ProgramQueue:
    """A queue of the commands in `first`, followed by those in `second`."""
    return prepend(list(nodes(first)), second) if second else first
