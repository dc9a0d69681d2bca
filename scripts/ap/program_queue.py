"""Holds the commands that are still to run, as an immutable linked list.

Every rule of AP rewrites the head of the program. In a linked list that costs the same however long the rest
is, and to undo it the machine only has to keep the old list. Each link also knows the nearest scope after it,
so finding a local name never walks the commands.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from scripts.ap import limits
from scripts.ap.limits import LimitReached
from scripts.ap.syntax import Node, Scope
from scripts.ap.values import Value

# The first command, the rest, the length of it all as text, and the innermost scope.
ProgramQueue = tuple[Node, "ProgramQueue", int, "Frame | None"] | None


class Frame(NamedTuple):
    """A scope in a queue, with totals for it and the scopes round it."""

    scope: Scope
    rest: ProgramQueue  # what follows the scope
    calls: int
    locals_size: int
    callers_length: int  # of what follows the innermost call or event


def prepend(program: Sequence[Node], rest: ProgramQueue) -> ProgramQueue:
    size, frame = (rest[2], rest[3]) if rest else (0, None)
    for node in reversed(program):
        if type(node) is Scope:
            calls, locals_size, callers_length = frame[2:] if frame else (0, 0, 0)
            callers_length = size if node.hides_outer_names else callers_length
            calls += node.kind == "call"
            frame = Frame(node, rest, calls, locals_size + node.locals_size, callers_length)
        size += node.size
        rest = (node, rest, size, frame)
    return rest


def length(remaining: ProgramQueue) -> int:
    """The length of the queue as text, in characters."""
    return remaining[2] if remaining else 0


def nodes(remaining: ProgramQueue) -> Iterator[Node]:
    while remaining:
        node, remaining, _, _ = remaining
        yield node


def frames(remaining: ProgramQueue) -> Iterator[Frame]:
    """Yield the scopes that the first command is in, from the innermost outward."""
    while remaining and (frame := remaining[3]):
        yield frame
        remaining = frame.rest


def joined(first: ProgramQueue, second: ProgramQueue) -> ProgramQueue:
    """A queue of the commands in `first`, followed by those in `second`."""
    return prepend(list(nodes(first)), second) if second else first


def holder_of(remaining: ProgramQueue, name: str) -> Frame | None:
    """The scope in which `name` is local for the first command, if there is one."""
    while remaining and (frame := remaining[3]):
        if name in frame.scope.variables:
            return frame
        remaining = None if frame.scope.hides_outer_names else frame.rest
    return None


def with_local(remaining: ProgramQueue, frame: Frame, name: str, value: Value) -> ProgramQueue:
    """A copy of the queue in which a local name of one of its scopes has a new value."""
    before = []
    while remaining and remaining[1] is not frame.rest:
        before.append(remaining[0])
        remaining = remaining[1]
    scope = replace(frame.scope, variables=frame.scope.variables | {name: value})
    return prepend([*before, scope], frame.rest)


def within_limits(active: ProgramQueue, held: ProgramQueue) -> ProgramQueue:
    """Return `active`, or raise if it and the paused program together are too large."""
    size = callers_length = locals_size = 0
    for queue in (active, held):
        if queue:
            size += queue[2]
            if frame := queue[3]:
                if frame.calls > limits.CALL_DEPTH and queue is active:
                    raise LimitReached(f"macros can call each other {limits.CALL_DEPTH} deep, and no deeper")
                callers_length += frame.callers_length
                locals_size += frame.locals_size
    if size - callers_length > limits.REMAINING_LENGTH:
        raise LimitReached(f"the remaining program would be over {limits.REMAINING_LENGTH:,} characters")
    if callers_length > limits.CALLS_LENGTH:
        raise LimitReached(f"the calls under way would have over {limits.CALLS_LENGTH:,} characters to run")
    if locals_size > limits.LOCALS_LENGTH:
        raise LimitReached(f"local names can hold {limits.LOCALS_LENGTH:,} characters")
    return active
