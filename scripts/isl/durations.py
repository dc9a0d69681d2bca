"""Finds fixed durations that can never meet a script's constraints.

Each start and each end is a point in time. A duration bounds the distance between two points, and so does a
primitive relation. The search keeps times for the points that meet all the bounds so far. Where those times
break a constraint, it tries each way of meeting that constraint in turn.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations, product

from scripts.budget import Budget, OutOfBudget
from scripts.errors import ScriptError
from scripts.isl.citations import MOST_CITED, cite
from scripts.isl.constraint_network import group_of, state_in
from scripts.isl.contradictions import without_needless
from scripts.isl.interval_algebra import RELATIONS, converse, members, primitive_between
from scripts.isl.limits import CYCLE_SECONDS, DURATION_STEPS, MAX_INTERVALS
from scripts.isl.path_consistency import Constraint, neighbours
from scripts.isl.script import Script
from scripts.isl.state import Seconds

# Times are whole numbers, so that sums are exact. "Earlier" means by at least 1, and even a chain of that
# through every point stays under a microsecond.
_MICROSECOND = 4 * MAX_INTERVALS
_MOST_CHOICES = 300  # open at once
# Mixtures that bounds express exactly, and that need not be tried a primitive at a time
_MIXTURES = (
    *(RELATIONS[name] for name in ("precede", "i-precede", "only-during")),
    converse(RELATIONS["only-during"]),
)

_Bound = tuple[int, int, int]  # the second point is at least this much after the first


def impossible_durations(script: Script) -> Iterator[ScriptError]:
    """An error for each part without sensors whose fixed durations cannot all meet its constraints.

    A part that is too hard to work out within the budget is taken to be possible.
    """
    seconds = {
        number: interval.fixed_duration
        for number, interval in enumerate(script.intervals)
        if interval.fixed_duration and not interval.sets_duration and "STATE" not in interval.functions
    }
    parts: dict[int, list[Constraint]] = defaultdict(list)
    part_of = cache(script.network.part_of)
    for each in script.constraints:
        parts[part_of(each.first)].append(each)
    timed = group_of(seconds)
    for part, constraints in parts.items():
        if part & timed and not part & script.sensors:
            own = {number: each for number, each in seconds.items() if state_in(part, number)}
            budget = Budget(DURATION_STEPS * len(constraints) // len(script.constraints) + 10_000)
            with suppress(OutOfBudget):
                if not _Schedule(budget).exists(constraints, own):
                    yield _error(script, *_blame(constraints, own, budget))


def _blame(
    constraints: list[Constraint], seconds: dict[int, Seconds], budget: Budget
) -> tuple[list[Constraint], dict[int, Seconds]]:
    """Drop the constraints and durations that the contradiction does not need, while the budget lasts."""
    with suppress(OutOfBudget):
        for fewer in without_needless(constraints, lambda some: not _Schedule(budget).exists(some, seconds)):
            constraints = fewer
        seconds = {number: seconds[number] for number in sorted(seconds.keys() & neighbours(constraints))}
        for number in list(seconds):
            others = {each: bounds for each, bounds in seconds.items() if each != number}
            if not _Schedule(budget).exists(constraints, others):
                seconds = others
    return constraints, seconds


def _error(script: Script, constraints: list[Constraint], seconds: Mapping[int, Seconds]) -> ScriptError:
    lengths = [
        f'"{script.intervals[number].name}" lasts {least:g}{f" to {most:g}" * (least < most)} s '
        f"(line {script.place(script.intervals[number].at).line})"
        for number, (least, most) in list(seconds.items())[:MOST_CITED]
    ]
    cited = ", ".join([*lengths, cite(constraints, script.source, script.names)])
    return ScriptError(
        f"these durations and constraints contradict each other: {cited}",
        script.place(max(each.at for each in constraints)),
        "Change a duration, or give it a range, as in timer(0, 3).",
    )


class _Schedule:
    """Looks for times for the points. Interval n starts at point 2n, and ends at point 2n + 1."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._times: dict[int, int] = defaultdict(int)
        self._later: dict[int, list[tuple[int, int]]] = defaultdict(list)

    def exists(self, constraints: Sequence[Constraint], seconds: Mapping[int, Seconds]) -> bool:
        """Whether some times meet all the constraints and durations. Raises OutOfBudget if it cannot tell."""
        bounds: list[_Bound] = []
        for number in neighbours(constraints):
            start, end = 2 * number, 2 * number + 1
            bounds.append((start, end, 1))
            if number in seconds:
                least, most = seconds[number]
                bounds += [(start, end, _time(least)), (end, start, -_time(most or CYCLE_SECONDS))]
        for each in constraints:
            bounds += _bounds(each, each.relation)
        self._budget.charge(len(constraints))
        if _is_overfull(constraints, seconds, self._budget):
            return False
        return all(map(self._add, bounds)) and self._choose(constraints, 0)

    def _choose(self, constraints: Sequence[Constraint], depth: int) -> bool:
        """Whether further bounds can make the times meet every constraint."""
        self._budget.charge(2 * len(constraints))
        broken = next((each for each in constraints if not self._meets(each)), None)
        if broken is None:
            return True
        if depth == _MOST_CHOICES:
            raise OutOfBudget("there are too many choices")
        for way in _ways(broken.relation):
            bounds, times = _bounds(broken, way), self._times.copy()
            lengths = {first: len(self._later[first]) for first, _, _ in bounds}
            if all(map(self._add, bounds)) and self._choose(constraints, depth + 1):
                return True
            self._times = times
            for first, length in lengths.items():
                del self._later[first][length:]
        return False

    def _meets(self, constraint: Constraint) -> bool:
        times, a, b = self._times, 2 * constraint.first, 2 * constraint.second
        primitive = primitive_between((times[a], times[a + 1]), (times[b], times[b + 1]))
        return bool(constraint.relation >> primitive & 1)

    def _add(self, bound: _Bound) -> bool:
        """Add a bound, and move points later to suit. False if its first point must come after itself."""
        origin, second, gap = bound
        times = self._times
        self._later[origin].append((second, gap))
        moved = deque([(origin, [(second, gap)])])
        while moved:
            point, followers = moved.popleft()
            self._budget.charge(2 + len(followers) // 4)
            for other, gap in followers:
                if times[other] < times[point] + gap:
                    if other == origin:
                        return False
                    times[other] = times[point] + gap
                    moved.append((other, self._later[other]))
        return True


def _is_overfull(constraints: Sequence[Constraint], seconds: Mapping[int, Seconds], budget: Budget) -> bool:
    """Whether an interval holds others that must take turns, and that last too long together.

    The search would find that too, but only by trying every order of them.
    """
    inside: dict[int, set[int]] = defaultdict(set)
    apart: dict[int, set[int]] = defaultdict(set)
    for each in constraints:
        if each.first in seconds and each.second in seconds:
            sides = (
                (each.first, each.relation, each.second),
                (each.second, converse(each.relation), each.first),
            )
            for one, relation, other in sides:
                if not relation & ~RELATIONS["only-during"]:
                    inside[other].add(one)
                elif not relation & ~RELATIONS["not-during"]:
                    apart[one].add(other)
    for whole, parts in inside.items():
        budget.charge(len(parts))
        turns: set[int] = set()
        for part in sorted(parts, key=lambda part: (-len(apart[part]), -seconds[part][0])):
            if turns <= apart[part]:
                turns.add(part)
        if sum(_time(seconds[part][0]) for part in turns) > _time(seconds[whole][1] or CYCLE_SECONDS):
            return True
    return False


def _time(seconds: float) -> int:
    return round(seconds * 1e6) * _MICROSECOND


def _bounds(constraint: Constraint, relation: int) -> list[_Bound]:
    a, b = 2 * constraint.first, 2 * constraint.second
    points = a, a + 1, b, b + 1
    return [(points[first], points[second], gap) for first, second, gap in _orders(relation)]


@cache
def _orders(relation: int) -> list[_Bound]:
    """The bounds that hold under every primitive of a relation, between its four points by number."""
    spans = combinations(range(4), 2)
    layouts = [(*a, *b) for a, b in product(spans, repeat=2) if relation >> primitive_between(a, b) & 1]
    pairs = [*product((0, 1), (2, 3)), *product((2, 3), (0, 1))]
    gaps = [(first, second, min(each[second] - each[first] for each in layouts)) for first, second in pairs]
    return [(first, second, min(gap, 1)) for first, second, gap in gaps if gap >= 0]


@cache
def _ways(relation: int) -> list[int]:
    """Split a relation into pieces that bounds express exactly."""
    ways = []
    for mixture in _MIXTURES:
        if relation & mixture == mixture:
            ways.append(mixture)
            relation ^= mixture
    return ways + [1 << primitive for primitive in members(relation)]
