"""Plans in a large world by walking straight between the places that matter, and acting only there."""

from collections.abc import Iterator

from scripts.val.facts import Situation
from scripts.val.movement_map import MovementMap
from scripts.val.pausable import Meter, Pausable
from scripts.val.reachability import Focus
from scripts.val.script import Agent
from scripts.val.state_search import StateSearch, Transition, features
from scripts.val.steps import Step, attempts, outcome


class RouteSearch:
    """A search in which each transition is a whole walk and at most one other step.

    Every plan that it finds is valid, but it can miss one, so finding none proves nothing.
    """

    def __init__(self, agent: Agent, start: Situation, map: MovementMap, focus: Focus, meter: Meter) -> None:
        self._start, self._map, self._meter = start, map, meter
        self._names, self._wanted = focus.names, focus.wanted
        self._sites = {map.moves.start, *focus.sites}
        self._abilities = [ability for ability in agent.abilities if ability not in map.moves.abilities]

    def plan(self, search: StateSearch, is_greedy: bool) -> Pausable[list[Step] | None]:
        """Search, and then spell out each walk as single steps. Returns None if it finds no plan."""
        transitions = yield from search.search(self._transitions, is_greedy)
        if transitions is None:
            return None
        steps, situation = [], self._start
        for transition in transitions:
            routes = yield from self._map.find_routes(situation, self._sites)
            steps += yield from self._map.steps_to(transition.walk, routes, situation)
            steps += [transition.step] if transition.step else []
            situation = transition.after
        return steps

    def _transitions(self, situation: Situation) -> Iterator[Transition | None]:
        """Yield each walk to a site and each step that can follow it, and None to pause."""
        routes = yield from self._map.find_routes(situation, self._sites)
        freedom = len(routes.distances)
        for site, distance in routes.distances.items():
            there = self._map.moved(situation, site)
            yield Transition(there, None, site, distance, freedom)
            for step in attempts(self._abilities, there, self._meter):
                if step is None:
                    yield None
                elif self._names is None or self._names.issuperset(step.action[1:]):
                    after = yield from outcome(step, there, self._meter)
                    if isinstance(after, Situation):
                        self._meter.budget.charge(2 * len(after.differences))
                        is_detour = self._wanted.isdisjoint(set(features(after)) - set(features(there)))
                        yield Transition(after, step, site, distance + 1, freedom, is_detour)
