"""Works out routes with the abilities that only move an agent about."""

from collections.abc import Collection, Iterator
from itertools import product
from typing import NamedTuple

from scripts.val.facts import Change, Situation
from scripts.val.moves import Link, Moves, is_never_refused, link_of
from scripts.val.pausable import GiveUp, Meter, Pausable
from scripts.val.prover import Prover, fresh
from scripts.val.steps import Step, attempts, outcome, successors
from scripts.val.terms import Key, Pattern, Term

_Reads = tuple[tuple[Key, Pattern], ...]
_Touched = set[tuple[Key, Pattern]]  # the lookups whose answers some changes may affect
_COMPARED = 3  # arguments, in telling whether a changed fact is one that was read


class Routes(NamedTuple):
    """The shortest routes from one place, as the place before each that was reached."""

    came_from: dict[Term, Term | None]
    distances: dict[Term, int]  # of the sites that were reached, nearest first


class MovementMap:
    """A cache of where an agent can move from each place.

    A place's ways out are found once, and again only if a fact that they depend on has changed.
    """

    def __init__(self, moves: Moves, start: Situation, meter: Meter) -> None:
        self.moves, self._start, self._meter = moves, start, meter
        hold = meter.memory.hold
        self._ways: dict[Term, tuple[list[Term], _Reads]] = hold({})
        self._allowed: dict[tuple[int, Term, Term], tuple[bool, _Reads]] = hold(
            {}
        )  # by further preconditions
        self._read: set[tuple[Key, Pattern]] = hold(set())
        self._routes: dict[object, Routes] = hold({})
        self._sure = [each for each in moves.abilities if is_never_refused(each, moves.key, start.facts)]
        # If all moves follow the same link, ways are read from its facts and need not be proved.
        self._links = [link for each in self._sure if (link := link_of(each, moves.key))]
        if len(self._links) < len(moves.abilities) or len({link[:2] for link in self._links}) > 1:
            self._links = []
        self._link_reads: _Reads = tuple([(link.key, (None, None)) for link in self._links[:1]])
        self._read.update(self._link_reads)
        is_plain = len(self._links) == 1 and not self._links[0].further
        self.plain_link = self._links[0].key if is_plain else None  # if a move needs nothing but its link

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

    def linked_places(self, place: Term) -> list[Term] | None:
        """The places that are linked to `place` at the start, read straight from the facts.

        Returns None if there are many such facts, or if a rule would have to be proved.
        """
        if not self._links:
            return None
        (key, old), ways = self._links[0][:2], []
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
        touched: _Touched = set()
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
                    elif reads is self._link_reads and self._links and not self.plain_link:
                        ways = yield from self._new_ways(place, ways, came_from, situation, touched)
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

    def _new_ways(
        self, place: Term, linked: list[Term], reached: Collection[Term], now: Situation, touched: _Touched
    ) -> Pausable[list[Term]]:
        """The linked places that are not yet `reached`, and for which a move's further preconditions hold."""
        ways, allowed = [], self._allowed
        for number, link in enumerate(self._links):
            for way in linked:
                if way not in reached and way not in ways:
                    known = allowed.get((number, None, way)) or allowed.get((number, place, way))
                    is_allowed, reads = known or (yield from self._learn_move(number, place, way))
                    if not touched.isdisjoint(reads):
                        is_allowed, _ = yield from self._allows(link, place, way, now)
                    if is_allowed:
                        ways.append(way)
            if self._meter.spend(1 + len(linked) // 4):
                yield
        return ways

    def _learn_move(self, number: int, old: Term, new: Term) -> Pausable[tuple[bool, _Reads]]:
        """Find and cache whether a move is allowed at the start. Often that is the same from any place."""
        link = self._links[number]
        known = yield from self._allows(link, old, new, self._start)
        is_from_any = not link.tests_old and all(key != self.moves.key for key, _ in known[1])
        self._allowed[number, None if is_from_any else old, new] = known
        return known

    def _allows(
        self, link: Link, old: Term, new: Term, situation: Situation
    ) -> Pausable[tuple[bool, _Reads]]:
        """Whether a move's further preconditions hold, and the lookups that were made to find that out."""
        there, variables = self.moved(situation, old), fresh(link.variables)
        there.reads = set()
        variables[link.old.index].value, variables[link.new.index].value = old, new
        self._meter.budget.charge(8)
        solution = yield from Prover(there, self._meter).first(link.further, variables)
        return solution is not None, self._noted(there.reads)

    def _noted(self, lookups: set[tuple[Key, Pattern]]) -> _Reads:
        """Note that routes depend on these lookups, and return them in the form that is compared."""
        reads = tuple({(key, pattern[:_COMPARED]) for key, pattern in lookups})
        self._read.update(reads)
        return reads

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
        if self.linked_places(place) is None:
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
        return ways, self._noted(situation.reads)
