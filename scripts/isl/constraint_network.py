"""Works out which states each interval can have, given the states of the others.

The method is arc consistency. For speed, the states of all the intervals are packed into one integer, a
*vector*, with a byte for each. A *group* of intervals is a vector that has 1 for each member. So
`group * NOW` makes the members now, and `group * UNDETERMINED` is a mask for them. A *part* is a group that
constraints connect.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, reduce
from itertools import compress
from operator import and_, getitem, or_

from scripts.budget import Budget
from scripts.isl.endpoints import Endpoints
from scripts.isl.past_now_future import FUTURE, NOW, PAST, UNDETERMINED, admitted
from scripts.isl.path_consistency import Constraint, close, distances, neighbours

_STATES = range(UNDETERMINED + 1)

Table = Sequence[Sequence[int]]  # a vector for each interval and each state of it


def pack(states: bytes | bytearray) -> int:
    """The vector for a sequence of states."""
    return int.from_bytes(states, "little")


def only(interval: int) -> int:
    """The group of one interval."""
    return 1 << 8 * interval


def group_of(intervals: Iterable[int]) -> int:
    return reduce(or_, map(only, intervals), 0)


def state_in(vector: int, interval: int) -> int:
    """One interval's state in a vector. For a group, it is 1 if the interval is a member."""
    return vector >> 8 * interval & UNDETERMINED


def put(vector: int, group: int, state: int) -> int:
    """`vector`, with `state` for the members of `group`."""
    return vector & ~(group * UNDETERMINED) | group * state


@cache
def _admitted_by_state(relation: int) -> bytes:
    return bytes(admitted(relation, state) for state in _STATES)


class Network:
    """One script's constraints, as tables of the states that each interval allows the others.

    It never changes. Building it raises Contradiction if the constraints cannot all hold.
    """

    def __init__(self, size: int, constraints: Sequence[Constraint], budget: Budget) -> None:
        self.size = size
        self.everyone = pack(b"\1" * size)
        # What each state of an interval admits for the others. The empty state empties its connected part.
        self.admits: list[list[int]] = [[] for _ in range(size)]
        self.endpoints = Endpoints(size)
        linked = neighbours(constraints)
        for interval in range(size):
            if not self.admits[interval]:
                part = distances(linked, interval)
                inside = [each for each in constraints if each.first in part] if interval in linked else []
                closed = close(list(part), inside, budget)
                self._project(list(part), closed)
                if inside:
                    self.endpoints.add_part(list(part), closed)
        self._forces_past = [
            [self.exactly(row[state], PAST) if state in (PAST, NOW) else 0 for state in _STATES]
            for row in self.admits
        ]

    def _project(self, part: list[int], closed: list[Sequence[int]]) -> None:
        """Fill in `admits` for one part, from the relations between its intervals."""
        for interval, relations in zip(part, closed, strict=True):
            columns = [bytes([UNDETERMINED]) * len(_STATES)] * self.size
            for other, relation in zip(part, relations, strict=True):
                columns[other] = _admitted_by_state(relation)
            table = b"".join(columns)
            self.admits[interval] = [pack(table[state :: len(_STATES)]) for state in _STATES]

    def unpack(self, vector: int) -> bytes:
        return vector.to_bytes(self.size, "little")

    def members(self, vector: int) -> Iterator[int]:
        """The intervals for which `vector` is not empty, in source order."""
        return compress(range(self.size), self.unpack(vector)) if vector else iter(())

    def part_of(self, interval: int) -> int:
        """The group of intervals that constraints connect to `interval`."""
        return self.empty(self.admits[interval][0])

    def empty(self, vector: int) -> int:
        """The group of intervals that have no state left in `vector`."""
        return ~(vector | vector >> 1 | vector >> 2) & self.everyone

    def exactly(self, vector: int, state: int) -> int:
        """The group of intervals whose state is exactly `state`."""
        return self.empty(vector ^ self.everyone * state)

    def possibly(self, vector: int, state: int) -> int:
        """The group of intervals whose state has something in common with `state`."""
        return self.empty(vector & self.everyone * state) ^ self.everyone

    def expand(self, vector: int) -> int:
        """The states that the intervals can have a moment later."""
        return vector | vector >> 1 & self.everyone * (PAST | NOW)

    def restrict(self, vector: int, changed: int, budget: Budget) -> int:
        """Remove the states that the constraints rule out. A part with a conflict comes back empty.

        Only the intervals that are not empty in `changed` are used as starting points. The others must be as
        they were in a vector that was already restricted.
        """
        while changed:
            narrower = reduce(and_, self._look_up(self.admits, vector, changed, budget), vector)
            vector, changed = narrower, vector ^ narrower
        return vector

    def skipped(self, vector: int, causes: int, budget: Budget) -> int:
        """The group of future intervals that have missed their chance, and so must become past.

        An interval is skipped if one of `causes`, or another skipped interval, allows it no state but past.
        """
        future, skipped = self.exactly(vector, FUTURE), 0
        while causes and future:
            causes = future & reduce(
                or_, filter(None, self._look_up(self._forces_past, vector, causes, budget)), 0
            )
            vector, future, skipped = put(vector, causes, PAST), future ^ causes, skipped | causes
        return skipped

    def forbidden(self, vector: int, causes: int, budget: Budget) -> int:
        """The group of intervals that the state of any one of `causes` forbids to be now."""
        allowed = reduce(and_, self._look_up(self.admits, vector, causes, budget), self.everyone * NOW)
        return self.empty(allowed)

    def _look_up(self, table: Table, vector: int, chosen: int, budget: Budget) -> Iterator[int]:
        """The vector in `table` for each chosen interval, at the state that it has in `vector`."""
        flags, size = self.unpack(chosen), self.size
        budget.charge(3 + size // 30 + (size - flags.count(0)) * (size + 200) // 3000)
        return map(getitem, compress(table, flags), compress(self.unpack(vector), flags))
