"""Finds the wishes that would make two ends coincide which a relation keeps apart.

Past, now and future cannot tell `before` from `meet`, or `during` from `start`: the difference is only
whether two things happen in the same cycle. So this works from the relations themselves.
"""

from array import array
from collections.abc import Sequence
from functools import cache, reduce
from itertools import compress
from operator import or_

from scripts.isl.interval_algebra import ANY, RELATIONS

_START_TOGETHER = RELATIONS["start"] | RELATIONS["i-start"] | RELATIONS["equal"]
_END_TOGETHER = RELATIONS["finish"] | RELATIONS["equal"]
_SHARE_A_MOMENT = ANY - RELATIONS["not-during"]

# The bits that say, of one interval, what it may not do in the same cycle as another
_START_WITH_START, _START_WITH_STOP, _STOP_WITH_STOP = range(3)


@cache
def _kept_apart(relation: int) -> int:
    """The coincidences that a relation forbids, and that putting off its first interval's start avoids."""
    can_end_later = relation & RELATIONS["i-overlap"]
    return (
        bool(relation & _SHARE_A_MOMENT and not relation & _START_TOGETHER) << _START_WITH_START
        | (not relation & RELATIONS["i-meet"]) << _START_WITH_STOP
        | bool(can_end_later and ~relation & _END_TOGETHER) << _STOP_WITH_STOP
    )


class Endpoints:
    """For each interval, the groups of others whose starts and stops it must keep clear of."""

    def __init__(self, size: int) -> None:
        self._size = size
        self.starts_apart = [0] * size  # those that it may not start with
        self.stops_apart = [0] * size  # those that it may not start at the stop of
        self.outlasted = [0] * size  # those that it may end after, but perhaps not with
        self._relations: dict[int, array[int]] = {}

    def add_part(self, part: Sequence[int], closed: Sequence[Sequence[int]]) -> None:
        """Take in one connected part of a script, with the matrix of relations between its intervals."""
        ones = int.from_bytes(b"\1" * self._size, "little")
        for interval, relations in zip(part, closed, strict=True):
            flags = bytearray(self._size)
            for other, bits in zip(part, map(_kept_apart, relations), strict=True):
                flags[other] = bits
            flags[interval] = 0
            packed = int.from_bytes(flags, "little")
            self.starts_apart[interval] = packed >> _START_WITH_START & ones
            self.stops_apart[interval] = packed >> _START_WITH_STOP & ones
            self.outlasted[interval] = packed >> _STOP_WITH_STOP & ones
            if self.outlasted[interval]:
                row = self._relations[interval] = array("H", [ANY]) * self._size
                for other, relation in zip(part, relations, strict=True):
                    row[other] = relation

    def union(self, table: Sequence[int], group: int) -> int:
        """All the intervals that one of the tables above has for any member of `group`."""
        if group.bit_count() == 1:  # as it is for most wishes
            return table[group.bit_length() // 8]
        return reduce(or_, compress(table, group.to_bytes(self._size, "little")), 0)

    def may_end_with(self, interval: int, other: int, start_together: bool) -> bool:
        """Whether `interval` may end with one that it could outlast, which starts with it or earlier."""
        return bool(self._relations[interval][other] & RELATIONS["equal" if start_together else "finish"])
