"""Chooses among the methods of planning, and says why there is no plan when all of them fail."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from scripts.val.explain import first_failure
from scripts.val.facts import Facts
from scripts.val.greedy_search import good_plan
from scripts.val.grounding import ground
from scripts.val.join_order import JoinOrder
from scripts.val.mistakes import wrong_stores
from scripts.val.movement_map import MovementMap
from scripts.val.moves import find_moves
from scripts.val.pausable import GiveUp, Meter, Pausable, race, within
from scripts.val.prover import Prover, fresh
from scripts.val.reachability import Reachability
from scripts.val.reasons import chain_of_needs
from scripts.val.route_search import RouteSearch
from scripts.val.script import Agent
from scripts.val.shortest_search import shortest_plan
from scripts.val.state_search import StateSearch
from scripts.val.statements import Goal
from scripts.val.steps import Step, initial_situation, is_true, respelt
from scripts.val.strips_task import Task

Plan = list[Step]

_MOST_MISTAKES = 3  # among the reasons
_GROUNDING_TURNS = 4  # for each turn of the search on the abilities as written


@dataclass(frozen=True, slots=True)
class NoPlan:
    """The result when no plan exists, however large the budget. `reasons` are for the builder."""

    reasons: tuple[str, ...]


class Planner:
    """Plans for one goal, by a STRIPS search if its task can be grounded.

    Until that is known, a search on the abilities as written runs beside the grounding, and may finish first.
    """

    def __init__(
        self, agent: Agent, facts: Facts, goal: Goal, meter: Meter, fast: bool, patience: int
    ) -> None:
        self._agent, self._goal = agent.spelt_by(facts.spelling), respelt(goal, facts)
        self._fast, self._patience = fast, patience
        self._start = initial_situation(agent, facts)
        self._meter = meter
        self._map: MovementMap | None = None
        self._reachability: Reachability | None = None

    def plan(self) -> Pausable[Plan | NoPlan]:
        """Find a plan, or the reasons why there is none."""
        order = JoinOrder(self._start, self._meter)
        self._goal = replace(self._goal, body=(yield from order.body(self._goal.body)))
        if (yield from is_true(self._goal.body, self._goal.variables, self._start, self._meter)):
            return []
        self._agent = yield from order.agent(self._agent)
        if moves := (yield from find_moves(self._agent, self._start, self._meter)):
            self._map = MovementMap(moves, self._start, self._meter)
        grounding = ground(self._agent, self._start, self._goal, self._meter)
        turns: list[Pausable[Task | Plan | None]] = [*[grounding] * _GROUNDING_TURNS, self._as_written()]
        plan = yield from race(*turns)
        if isinstance(plan, Task):
            self._reachability = None  # it may have been left in the middle of a question
            plan = yield from self._as_strips(plan)
        if plan is not None:
            return plan
        reasons = yield from self._reasons()
        mistakes = islice(wrong_stores(self._agent, self._start), _MOST_MISTAKES)
        return NoPlan((*reasons, *[each.headline() for each in mistakes]))

    def _as_strips(self, task: Task) -> Pausable[Plan | None]:
        """Plan for the grounded task."""
        if not self._fast:
            return (yield from shortest_plan(task))
        with suppress(GiveUp):
            return (yield from within(self._patience, shortest_plan(task)))
        return (yield from good_plan(task))

    def _as_written(self) -> Pausable[Plan | None]:
        """Plan with the abilities as they are written, which suits any task."""
        search = StateSearch(self._agent, self._start, self._goal, self._meter)
        if self._fast:
            with suppress(GiveUp):
                return (yield from within(self._patience, search.plan(is_greedy=False)))
        with suppress(GiveUp):
            reachability = self._analysis()
            if not (yield from reachability.is_possible()):
                return None
            if self._fast and self._map and (plan := (yield from self._by_routes(self._map, search))):
                return plan
        return (yield from search.plan(is_greedy=self._fast))

    def _by_routes(self, map: MovementMap, search: StateSearch) -> Pausable[Plan | None]:
        """Look for a plan among the places that matter, and then among all that have come up."""
        reachability = self._analysis()
        for find_focus in (reachability.focus, reachability.wider_focus):
            route_search = RouteSearch(self._agent, self._start, map, (yield from find_focus()), self._meter)
            with suppress(GiveUp):
                if plan := (yield from route_search.plan(search, is_greedy=True)):
                    with suppress(GiveUp):
                        return (
                            yield from within(self._patience, route_search.plan(search, is_greedy=False))
                        ) or plan
                    return plan
        return None

    def _analysis(self) -> Reachability:
        """The analysis of reachability, which is made at its first use."""
        self._reachability = self._reachability or Reachability(
            self._agent, self._start, self._goal, self._map, self._meter
        )
        return self._reachability

    def _reasons(self) -> Pausable[list[str]]:
        with suppress(GiveUp):
            if not (yield from self._analysis().is_possible()):
                return (yield from chain_of_needs(self._analysis(), self._meter))
        prover = Prover(self._start, self._meter)
        blocked = yield from first_failure(self._goal.body, prover, fresh(self._goal.variables))
        needs = [f"the goal needs {blocked.text}"] if blocked else []
        return [*needs, "every order of steps was tried, and none makes the whole goal hold"]
