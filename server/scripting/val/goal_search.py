"""Runs the search for one goal's plan in the world: a slice at a time, and only a few long ones at once."""

from scripts.budget import Budget
from scripts.val import Agent, Goal, Machine, NoPlan, Plan
from server.scripting.runtime import Runtime
from server.scripting.val import limits
from server.scripting.val.world_facts import WorldFacts

# Seconds of rest for each step. A search that has gone on long is likely to be hopeless, and is slowed down.
_REST_BETWEEN_SLICES = 1.25e-6
_REST_IN_A_LONG_SEARCH = 8e-6
_LONG_SEARCH_STEPS = 1_500_000


class GoalSearch:
    """One NPC's search. Its owner must call `end`, also when it has a result."""

    def __init__(
        self, runtime: Runtime, home: str | None, agent: Agent, facts: WorldFacts, goal: Goal
    ) -> None:
        self.goal, self.facts = goal, facts
        self._meter = meter = runtime.execution.meters[home] if home else None
        self._long_searches = meter.long_searches if meter else runtime.long_searches
        self._budget = Budget(limits.HOME_SEARCH_STEPS if meter else limits.SEARCH_STEPS)
        self._machine = Machine(agent, facts, goal, self._budget, fast=True)
        self._changes_before = facts.world.subscriptions.count

    @property
    def steps(self) -> int:
        """How many steps it has taken."""
        return self._budget.limit - self._budget.left

    @property
    def is_stale(self) -> bool:
        """Whether what it has read may be out of date."""
        return self.facts.world.subscriptions.count != self._changes_before

    @property
    def rest(self) -> float:
        """The seconds to wait before its next slice."""
        is_long = self.steps > _LONG_SEARCH_STEPS
        return limits.SLICE_STEPS * (_REST_IN_A_LONG_SEARCH if is_long else _REST_BETWEEN_SLICES)

    def may_go_on(self) -> bool:
        """Whether it can have another slice now. Any but the first needs a place among the long searches."""
        if self.steps and self not in self._long_searches:
            if len(self._long_searches) >= limits.LONG_SEARCHES:
                return False
            self._long_searches.add(self)
        return True

    def advance(self) -> Plan | NoPlan | None:
        """Search for one slice, and return the result if there is one. May raise ScriptError."""
        before = self.steps
        try:
            return self._machine.advance(limits.SLICE_STEPS)
        finally:
            if self._meter:
                self._meter.spend(self.steps - before)

    def end(self) -> None:
        """Free its memory, which may take further slices, and then give up its place."""
        if self._machine.free(limits.SLICE_STEPS):
            self._long_searches.discard(self)
        else:
            clock = self.facts.world.clock
            clock.at(clock.now() + limits.SLICE_STEPS * _REST_BETWEEN_SLICES, self.end)
