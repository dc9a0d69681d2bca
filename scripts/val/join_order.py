"""Orders preconditions so that the ones with the fewest matches are looked up first.

A *plain* statement looks up facts, directly or through rules that do nothing else. It binds all of its
variables, and has the same solutions wherever it stands. Only plain statements move ahead of others, and
never so that another statement would find a variable bound that was free as written.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from math import prod
from typing import NamedTuple

from scripts.val.facts import Situation
from scripts.val.library import BUILT_IN
from scripts.val.pausable import Meter, Pausable
from scripts.val.script import Agent
from scripts.val.statements import Body, Call, Rule, Statement
from scripts.val.terms import Key, Slot, slots_in

_SAMPLE = 1_000  # facts of one predicate that are counted
_RULE_DEPTH = 5  # a predicate whose rules go deeper, as recursive ones do, is not plain
_HOST_FACTS = 200  # a guess for a relation that the host works out, since counting it would scan the world
_HOST_SET = 10  # the same, for a predicate of one argument
# The written order decides between equally good plans, so it stays unless it is costly,
# and another is much better.
_CHEAP = 100
_WORTHWHILE = 2


class _Size(NamedTuple):
    """How many facts a plain predicate has, and how many different values in each argument."""

    facts: int
    values: list[int]


class _Part(NamedTuple):
    """A statement, with what is needed to estimate its matches. It has no size unless it is plain."""

    statement: Statement
    args: list[set[Slot]]
    slots: set[Slot]
    size: _Size | None

    def matches(self, bound: set[Slot]) -> float:
        """About how many solutions it has, once the variables in `bound` have values."""
        if self.size is None:
            return 1
        known = [count for count, slots in zip(self.size.values, self.args, strict=True) if slots <= bound]
        matches = self.size.facts / prod(map(float, known))
        return min(matches, 1) if self.slots <= bound else max(matches, 1)


class JoinOrder:
    """Orders statements by the numbers of facts in one situation."""

    def __init__(self, start: Situation, meter: Meter) -> None:
        self._start, self._meter = start, meter
        self._sizes: dict[Key, _Size | None] = {}

    def agent(self, agent: Agent) -> Pausable[Agent]:
        """The agent, with the preconditions of each ability in a good order."""
        abilities = []
        for ability in agent.abilities:
            body = yield from self.body(ability.preconditions)
            abilities.append(
                ability if body is ability.preconditions else replace(ability, preconditions=body)
            )
        if tuple(abilities) == agent.abilities:
            return agent
        return replace(agent, abilities=tuple(abilities), _respelt={})

    def body(self, body: Body) -> Pausable[Body]:
        """The statements in a good order with the same solutions. It is `body` itself if that will do."""
        if len(body) < 2 or all(type(each.term) is tuple for each in body):
            return body
        parts = []
        for each in body:
            args = [set(slots_in(arg)) for arg in each.term[1:]]
            size = (yield from self._size(each.key, 0)) if isinstance(each, Call) else None
            parts.append(_Part(each, args, set().union(*args), size))
            if self._meter.spend(4):
                yield
        if (written := _cost(parts)) > _CHEAP:
            ordered = yield from self._fewest_first(parts)
            if _cost(ordered) * _WORTHWHILE < written:
                return tuple(part.statement for part in ordered)
        return body

    def _fewest_first(self, parts: list[_Part]) -> Pausable[list[_Part]]:
        """Take the statement with the fewest matches each time, among those that are free to go next."""
        left, ordered = dict(enumerate(parts)), []
        waits_for = _dependencies(parts)
        bound: set[Slot] = set()
        while left:
            first = next(iter(left))
            if left[first].size is not None:
                free = [number for number in left if waits_for[number] < first]
                first = min(free, key=lambda number: left[number].matches(bound))
            ordered.append(left.pop(first))
            bound |= ordered[-1].slots
            if self._meter.spend(2 + 2 * len(left)):
                yield
        return ordered

    def _size(self, key: Key, depth: int) -> Pausable[_Size | None]:
        """The size of a predicate, or None if it is not plain."""
        if key in BUILT_IN or depth > _RULE_DEPTH:
            return None
        if key not in self._sizes:
            self._sizes[key] = yield from self._measure(key, depth)
        return self._sizes[key]

    def _measure(self, key: Key, depth: int) -> Pausable[_Size | None]:
        start, arity = self._start, key[1]
        if key in start.facts.owned:
            count = 1 if key == start.facts.position else _HOST_SET if arity == 1 else _HOST_FACTS
            return _Size(count, [max(count // arity, 1) for _ in range(arity)])
        derived = 0
        for rule in start.rules(key):
            if (count_of_rule := (yield from self._solutions(rule, depth))) is None:
                return None
            derived += count_of_rule
        facts = [each for each in islice(start.lookup(key, (None,) * arity), _SAMPLE) if type(each) is tuple]
        if self._meter.spend(4 + len(facts) * (1 + arity) // 16):
            yield
        values = [len({fact[1 + index] for fact in facts}) for index in range(arity)]
        return _Size(max(len(facts) + derived, 1), [max(count + derived, 1) for count in values])

    def _solutions(self, rule: Rule, depth: int) -> Pausable[int | None]:
        """A guess at how many facts a rule stands for, or None if it is not plain."""
        most, unbound = 1, set(slots_in(rule.head))
        for each in rule.body:
            if not isinstance(each, Call) or not (size := (yield from self._size(each.key, depth + 1))):
                return None
            most = max(most, size.facts)
            unbound.difference_update(slots_in(each.term))
            if self._meter.spend(4):
                yield
        return None if unbound else most


def _dependencies(parts: list[_Part]) -> list[int]:
    """For each statement, the number of the last one that must be solved before it, with all before that."""
    waits_for, last_other = [], -1
    ground: set[Slot] = set()
    fragile: set[Slot] = set()  # a statement that is not plain has met these while they may have been free
    for number, part in enumerate(parts):
        if part.size is None:
            waits_for.append(number - 1)
            last_other = number
            fragile |= part.slots - ground
        else:
            waits_for.append(last_other if part.slots & fragile else -1)
            ground |= part.slots
    return waits_for


def _cost(parts: Iterable[_Part]) -> float:
    """About how many partial solutions it takes to solve the statements in this order."""
    total, solutions = 0.0, 1.0
    bound: set[Slot] = set()
    for part in parts:
        solutions *= part.matches(bound)
        total += solutions
        bound |= part.slots
    return total
