"""Derives every relation that a script's constraints imply, and finds out if they contradict each other."""

import struct
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from scripts.budget import Budget
from scripts.isl.interval_algebra import ANY, EQUAL, PRIMITIVES, compositions, converse


@dataclass(frozen=True, slots=True)
class Constraint:
    """A requirement that the interval `first` lies to `second` by `relation`.

    The other fields are for messages: `words` is the relation as written, and `at` its offset in the script.
    """

    first: int
    relation: int
    second: int
    at: int = 0
    words: str = ""
    cause: str = ""  # such as "by nesting"; empty for a `better-if`


class Contradiction(Exception):
    """Raised when the constraints leave no possible relation between the two intervals in `pair`."""

    def __init__(self, first: int, second: int) -> None:
        self.pair = first, second


def close(intervals: Sequence[int], constraints: Iterable[Constraint], budget: Budget) -> list[Sequence[int]]:
    """Return the matrix of relations between `intervals`, narrowed by all that the constraints imply.

    For speed, a row of the matrix is one integer with 16 bits for each relation. A single `&` then narrows a
    row by all the paths through one other interval.
    """
    size = len(intervals)
    budget.charge(10 + size * (2 + size // 30))
    layout = struct.Struct(f"<{size}H")
    position = {interval: index for index, interval in enumerate(intervals)}
    matrix = [[ANY] * index + [EQUAL] + [ANY] * (size - index - 1) for index in range(size)]
    for constraint in constraints:
        first, second = position[constraint.first], position[constraint.second]
        matrix[first][second] &= constraint.relation
        matrix[second][first] &= converse(constraint.relation)
    rows = [int.from_bytes(layout.pack(*row), "little") for row in matrix]
    ones = int.from_bytes(layout.pack(*[1] * size), "little")

    def relations(row: int) -> Sequence[int]:
        return layout.unpack(row.to_bytes(layout.size, "little"))

    used = [-1] * size  # each row as it was when paths last went through its interval
    while used != rows:
        for via, row in enumerate(rows):
            if row == used[via]:
                continue
            used[via], onward = row, relations(row)
            if 0 in onward:
                raise Contradiction(intervals[via], intervals[onward.index(0)])
            distinct = set(onward) - {ANY}
            budget.charge((len(distinct) + 1) * (4 + size // 30) + size * (size + 200) // 2000)
            planes = [row >> primitive & ones for primitive in range(len(PRIMITIVES))]
            implied = {}
            for relation in distinct:
                reached = 0
                for plane, composed in zip(planes, compositions(converse(relation)), strict=True):
                    reached |= plane * composed
                implied[relation] = reached
            for other, relation in enumerate(onward):
                if relation != ANY:
                    rows[other] &= implied[relation]
    return [relations(row) for row in rows]


def neighbours(constraints: Iterable[Constraint]) -> dict[int, set[int]]:
    """For each interval, the intervals with which it shares a constraint."""
    linked = defaultdict(set)
    for constraint in constraints:
        linked[constraint.first].add(constraint.second)
        linked[constraint.second].add(constraint.first)
    return linked


def distances(linked: dict[int, set[int]], start: int) -> dict[int, int]:
    """The number of links from `start` to each interval that it is connected to, nearest first."""
    found, queue = {start: 0}, [start]
    for interval in queue:
        for other in sorted(linked.get(interval, set()) - found.keys()):
            found[other] = found[interval] + 1
            queue.append(other)
    return found
