"""The program that is still to run, as an immutable linked list.

Every rule of AP rewrites the head of the program. In a linked list that costs the same however long
the rest is, and keeping the old list is all that undoing it takes.
"""

from collections.abc import Iterator, Sequence

from scripts.ap.syntax import Node

# The first command, the rest, and the length of it all as text.
Remaining = tuple[Node, "Remaining", int] | None


def prepend(program: Sequence[Node], rest: Remaining) -> Remaining:
    size = length(rest)
    for node in reversed(program):
        size += len(node.stored)
        rest = (node, rest, size)
    return rest


def length(remaining: Remaining) -> int:
    return remaining[2] if remaining else 0


def nodes(remaining: Remaining) -> Iterator[Node]:
    while remaining:
        node, remaining, _ = remaining
        yield node


def joined(first: Remaining, second: Remaining) -> Remaining:
    return prepend(list(nodes(first)), second) if second else first
