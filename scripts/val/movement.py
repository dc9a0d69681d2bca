"""Finds the abilities that only move an agent about, and works out routes with them.

A *position* is any predicate of one argument that is true of exactly one place, before and after every
ability.
"""

from collections.abc import Collection, Iterator
from itertools import product
from typing import NamedTuple

from scripts.val.facts import Change, Facts, Situation, find
from scripts.val.pausable import GiveUp, Meter, Pausable
from scripts.val.script import Agent
from scripts.val.statements import Ability, Call, Effect
from scripts.val.steps import Step, attempts, outcome, successors
from scripts.val.terms import Key, Pattern, Slot, Term

_Reads = frozenset[tuple[Key, Pattern]]
_COMPARED = 3  # arguments, in telling whether a changed fact is one that was read


class Moves(NamedTuple):
    """How an agent moves: its position's predicate and store, where it starts, and its moving abilities."""

    key: Key
    store: int
    start: Term
    abilities: list[Ability]


class Routes(NamedTuple):
    """The shortest routes from one place, as the place before each that was reached."""

    came_from: dict[Term, Term | None]
    distances: dict[Term, int]  # of the sites that were reached, nearest first


def find_moves(agent: Agent, start: Situation, meter: Meter) -> Pausable[Moves | None]:
    """Find the agent's position and the abilities that change nothing else, or None if it has none."""
    for key, effects in agent.effects.items():
        abilities = list(dict.fromkeys(ability for ability, _ in effects))
        movers = [ability for ability in abilities if _only_moves(ability, key)]
        if meter.spend(2 + 6 * len(effects)):
            yield
        if key[1] != 1 or not movers or (key in start.facts.owned and key != start.facts.position):
            continue
        store, facts = effects[0][1].store, (yield from find(start, key[0], (None,), meter))
        is_kept = key == start.facts.position or (
            all(_replaces(ability, key, store) for ability in abilities)
            and not start.rules(key)
            and [start.first_stores_of(fact) for fact in facts[:2]] == [store]
        )
        if is_kept and facts:
            return Moves(key, store, facts[0][1], movers)
    return None


def _only_moves(ability: Ability, key: Key) -> bool:
    """Whether an ability only changes the position. One with `is` does not count: it could invent places."""
    has_sum = any(isinstance(each, Call) and each.key == ("is", 2) for each in ability.preconditions)
    return not has_sum and all(isinstance(each, Effect) and each.key == key for each in ability.effects)


def _replaces(ability: Ability, key: Key, store: int) -> bool:
    """Whether an ability retracts the position that it requires, and asserts exactly one other."""
    changes = [change for change in ability.changes if change.key == key]
    if sorted((change.store, change.holds) for change in changes) != [(store, False), (store, True)]:
        return False
    old = next(change.term for change in changes if not change.holds)
    return any(each.term == old for each in ability.preconditions)


def _relation(ability: Ability, key: Key) -> tuple[Key, int] | None:
    """Recognise a move that needs only one fact about its two places, such as `door(From, To)`.

    Returns that fact's predicate, and which of its arguments is the old place.
    """
    match ability.preconditions, [change.term[1] for change in ability.changes if change.holds]:
        case (Call() as here, Call() as link), [Slot() as new] if here.key == key and link.key[1] == 2:
            old = here.term[1]
            if type(old) is Slot and old != new and {*link.term[1:]} == {old, new}:
                return link.key, link.term.index(old) - 1
    return None


def _is_never_refused(ability: Ability, key: Key, facts: Facts) -> bool:
    """Whether the host is sure to allow this move whenever its preconditions hold."""
    calls = [each for each in ability.preconditions if isinstance(each, Call)]
    ends = [change.term[1] for change in ability.changes if change.holds]
    moves = [(call.term[1], *ends) for call in calls if call.key == key]
    return key not in facts.owned or any(call.key == facts.ways and call.term[1:] in moves for call in calls)


class MovementMap:
    """A cache of where an agent can move from each place.

    A place's ways out are found once, and again only if a fact that they depend on has changed.
    """

    def __init__(self, moves: Moves, start: Situation, meter: Meter) -> None:
        self.moves, self._start, self._meter = moves, start, meter
        self._ways: dict[Term, tuple[list[Term], _Reads]] = {}
        self._read: set[tuple[Key, Pattern]] = set()
        self._routes: dict[object, Routes] = {}
        self.relation = _relation(moves.abilities[0], moves.key) if len(moves.abilities) == 1 else None
        if moves.key in start.facts.owned and self.relation != (start.facts.ways, 0):
            self.relation = None
        self._sure = [each for each in moves.abilities if _is_never_refused(each, moves.key, start.facts)]
        self._link_reads: _Reads = frozenset({(self.relation[0], (None, None))} if self.relation else ())
        self._read |= self._link_reads

    def position(self, situation: Situation) -> Term:
        name = self.moves.key[0]
        moved = (
            fact[1]
            for fact, stores in situation.differences.items()
            if stores and fact[0] == name and len(fact) == 2
        )
        return next(moved, self.moves.start)

    def moved(self, situation: Situation, place: Term) -> Situation:
        """`situation`, with the agent put at `place`."""
        (name, _), store, here = self.moves.key, self.moves.store, self.position(situation)
        changes = (Change((name, here), store, False), Change((name, place), store, True))
        return situation.after(changes if place != here else ())

    def plain_ways(self, place: Term) -> list[Term] | None:
        """The places next to `place` at the start, read straight from the facts.

        Returns None if there are many such facts, or if a rule would have to be proved.
        """
        if self.relation is None:
            return None
        (key, old), ways = self.relation, []
        for count, entry in enumerate(self._start.lookup(key, (None, place) if old else (place, None))):
            if type(entry) is not tuple or count > 100:
                return None
            if entry[1 + old] == place:
                ways.append(entry[2 - old])
        self._ways[place] = ways, self._link_reads
        self._meter.budget.charge(6 + 2 * len(ways))
        return ways

    def find_routes(self, situation: Situation, sites: Collection[Term]) -> Pausable[Routes]:
        """Search outward from the agent's position, breadth first, until every site is found."""
        origin = self.position(situation)
        touched: set[tuple[Key, Pattern]] = set()
        for fact in situation.differences:
            touched.update(self._questions_about(fact))
            if self._meter.spend(6):
                yield
        if known := self._routes.get(self._signature(situation, len(sites))):
            return known
        routes = Routes({origin: None}, {})
        came_from, cached, layer, distance = routes.came_from, self._ways, [origin], 0
        while layer and len(routes.distances) < len(sites):
            later = []
            for first in range(0, len(layer), 64):
                for place in (batch := layer[first : first + 64]):
                    if place in sites:
                        routes.distances[place] = distance
                    ways, reads = cached.get(place) or (yield from self._learn(place))
                    if not touched.isdisjoint(reads):
                        ways, _ = yield from self._ways_out(self.moved(situation, place))
                    for way in ways:
                        if way not in came_from:
                            came_from[way] = place
                            later.append(way)
                if self._meter.spend(1 + len(batch)):
                    yield
            layer, distance = later, distance + 1
        if len(self._routes) * len(came_from) > 1_000_000:
            self._routes.clear()
        self._routes[self._signature(situation, len(sites))] = routes
        return routes

    def steps_to(self, place: Term, routes: Routes, situation: Situation) -> Pausable[list[Step]]:
        """The steps that walk to `place`. Gives up if the facts have changed since `routes` was made."""
        if place not in routes.came_from:
            raise GiveUp
        route = [place]
        while (before := routes.came_from[route[-1]]) is not None:
            route.append(before)
        steps = []
        for place in route[-2::-1]:
            for found in successors(self.moves.abilities, situation, self._meter):
                if found is None:
                    yield
                elif self.position(found[1]) == place:
                    steps.append(found[0])
                    situation = found[1]
                    break
            else:
                raise GiveUp
        return steps

    def _questions_about(self, fact: Term) -> Iterator[tuple[Key, Pattern]]:
        """Every lookup whose answer could include `fact`, unless it is a position."""
        key = fact[0], len(fact) - 1
        if key != self.moves.key:
            for pattern in product(*[(part, None) for part in fact[1 : 1 + _COMPARED]]):
                yield key, pattern

    def _signature(self, situation: Situation, sites: int) -> object:
        """A cache key that has everything that the result of `find_routes` depends on."""
        self._meter.budget.charge(4 * len(situation.differences))
        differences = situation.differences.items()
        read = [each for each in differences if not self._read.isdisjoint(self._questions_about(each[0]))]
        return self.position(situation), frozenset(read), sites

    def _learn(self, place: Term) -> Pausable[tuple[list[Term], _Reads]]:
        """Find and cache the ways out of `place` at the start."""
        if self.plain_ways(place) is None:
            self._ways[place] = yield from self._ways_out(self.moved(self._start, place))
        return self._ways[place]

    def _ways_out(self, situation: Situation) -> Pausable[tuple[list[Term], _Reads]]:
        """The places that one move can reach, and the lookups that were made to find them."""
        situation.reads = set()
        ways = []
        for step in attempts(self.moves.abilities, situation, self._meter):
            if step is None:
                yield
            elif step.ability in self._sure:
                ways += [fact[1] for fact, _, holds in step.changes if holds]
            elif isinstance(after := (yield from outcome(step, situation, self._meter)), Situation):
                ways.append(self.position(after))
        reads = frozenset([(key, pattern[:_COMPARED]) for key, pattern in situation.reads])
        self._read |= reads
        return ways, reads
