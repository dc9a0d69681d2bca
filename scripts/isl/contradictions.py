"""Narrows a contradiction down to the few constraints that cause it, for an error or an explanation."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from scripts.budget import Budget, OutOfBudget
from scripts.isl.path_consistency import Constraint, Contradiction, close, distances, neighbours


def blame(constraints: Sequence[Constraint], pair: tuple[int, int], budget: Budget) -> list[Constraint]:
    """Choose a small set of `constraints` that still contradict each other, in source order.

    `pair` is the two intervals between which the contradiction was found. Every constraint in the result is
    needed, unless the budget ran out first.
    """
    linked = neighbours(constraints)
    one, other = distances(linked, pair[0]), distances(linked, pair[1])
    suspects = sorted(
        (each for each in constraints if each.first in one),
        key=lambda each: one[each.first] + other[each.first] + one[each.second] + other[each.second],
    )
    with suppress(OutOfBudget):
        count = 2
        while count < len(suspects) and not _contradict(suspects[:count], budget):
            count *= 2
        suspects = _without_loose_ends(suspects[:count])
        for fewer in without_needless(suspects, lambda some: _contradict(some, budget)):
            suspects = fewer
    return sorted(suspects, key=lambda each: each.at)


def without_needless(
    constraints: list[Constraint], contradict: Callable[[list[Constraint]], bool]
) -> Iterator[list[Constraint]]:
    """Yield ever shorter lists of constraints that still contradict each other, until all are needed."""
    chunk = len(constraints)
    while chunk > 1:
        chunk = (chunk + 1) // 2
        for end in range(len(constraints), 0, -chunk):
            if contradict(fewer := constraints[: max(end - chunk, 0)] + constraints[end:]):
                yield (constraints := fewer)


def _contradict(constraints: list[Constraint], budget: Budget) -> bool:
    budget.charge(2 * len(constraints))
    core = _without_loose_ends(constraints)
    try:
        close(list(neighbours(core)), core, budget)
    except Contradiction:
        return True
    return False


def _without_loose_ends(constraints: list[Constraint]) -> list[Constraint]:
    """Drop each constraint that is the only one on an interval. It can always be met."""
    held: dict[int, list[int]] = defaultdict(list)
    for number, constraint in enumerate(constraints):
        held[constraint.first].append(number)
        held[constraint.second].append(number)
    loose, dropped = list(held), set()
    for interval in loose:
        if len(held[interval]) == 1:
            number = held[interval].pop()
            dropped.add(number)
            other = constraints[number].first + constraints[number].second - interval
            held[other].remove(number)
            loose.append(other)
    return [each for number, each in enumerate(constraints) if number not in dropped]
