"""Runs one NPC's VAL: it picks a goal, plans in slices, steps at its pace, and sleeps when stuck."""

import math
from collections import deque
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from scripts.budget import Budget, OutOfBudget
from scripts.errors import ScriptError, Source
from scripts.val import (
    Blocked,
    Goal,
    NoPlan,
    Step,
    blocked_abilities,
    check_goal,
    check_step,
    holds,
    parse_goal,
)
from server.content.definitions import WORLD_FACTS, Behaviour
from server.scripting.principal import Zones, shared_zones
from server.scripting.runtime import Runtime
from server.scripting.timed_runner import State, TimedRunner
from server.scripting.val import actions, limits
from server.scripting.val.explain import in_plain_words, obstacles
from server.scripting.val.goal_search import GoalSearch
from server.scripting.val.world_facts import WorldFacts
from server.world.entities import Entity, Thing
from server.world.refusal import Refusal

_REST_AFTER_NO_PLAN = 20e-6  # seconds, for each step of the search
_SECONDS_TO_WAIT_FOR_A_PLACE = 0.1
_SECONDS_AFTER_A_REFUSAL = 5.0
_SECONDS_TO_AVOID = 60.0
_STEPS_SHOWN = 20


class _Pursuit(NamedTuple):
    """A goal that a script has set. It comes before those of the files."""

    text: str
    goal: Goal
    patience: float
    zones: Zones  # of the builder who set it, if they are confined
    deadline: float = math.inf  # when it is given up, unless a step is taken first


@dataclass(slots=True)
class _Stuck:
    """A goal with no plan. It is tried again once the world has changed, and no sooner than `rested_at`."""

    reasons: tuple[str, ...]
    reads: set[Hashable]
    rested_at: float
    is_stale: bool


class ValRunner(TimedRunner):
    """Only its pursuit is stored. The world holds all that it has done, so after a restart it replans."""

    language = "val"

    def __init__(self, runtime: Runtime, owner: Entity, saved: State) -> None:
        super().__init__(runtime.world, owner, saved, runtime.scheduler.run_turn)
        self.runtime = runtime
        assert isinstance(owner, Thing) and owner.behaviour.val is not None
        self._npc, self._agent = owner, owner.behaviour.val
        self._pursuit: _Pursuit | None = None
        self._shelved: State | None = None  # a pursuit that means nothing until an edit is put right
        self._planning: GoalSearch | None = None
        self._goal: Goal | None = None  # that the plan is for
        self._plan: deque[Step] = deque()
        self._actions: deque[actions.Action] = deque()  # what is left of a step that walks far
        self._put_off: set[Goal] = set()  # earlier goals that its own steps have undone
        self._stuck: dict[Goal, _Stuck] = {}
        self._avoided: dict[Hashable, float] = {}  # what handlers have refused it, and until when
        self._out_of_reach: dict[Entity, str] = {}  # the remote places that it has asked about
        self._setback = ""  # why its last plan was dropped
        self._ready_at = 0.0
        self._has_news = False
        self.has_begun = True
        if pursuit := saved.get("pursuit"):
            try:
                goal = self.checked(pursuit["goal"])
                self._pursuit = _Pursuit(pursuit["goal"], goal, pursuit["patience"], pursuit.get("zones"))
            except ScriptError:
                self._shelved = pursuit

    @staticmethod
    def script_in(behaviour: Behaviour) -> object:
        return behaviour.val and (behaviour.val, behaviour.goals)

    def begin(self) -> None:
        """Do nothing: the pursuit is taken over at once, because scripts may ask for it before any turn."""

    def state(self) -> State:
        if (pursuit := self._pursuit) is None:
            return {"pursuit": self._shelved}
        return {"pursuit": {"goal": pursuit.text, "patience": pursuit.patience, "zones": pursuit.zones}}

    # What scripts ask of it

    @property
    def pursuit(self) -> str | None:
        self.world.subscriptions.read(self)
        return self._pursuit.text if self._pursuit else None

    def checked(self, text: str) -> Goal:
        """Parse a goal that a script has written, or raise ScriptError."""
        if len(text) > limits.LONGEST_GOAL:
            raise ScriptError(f"a goal can have {limits.LONGEST_GOAL:,} characters")
        self.runtime.execution.charge(100 + 15 * len(text))
        try:
            check_goal(self._agent, goal := parse_goal(Source("the goal", text)), WORLD_FACTS)
        except ScriptError as error:
            raise ScriptError(f"in this goal: {error.message}", hint=error.hint) from None
        return goal

    def pursue(self, text: str, patience: float, zones: Zones = None) -> None:
        if text != self.pursuit:
            goal = self.checked(text)
            self.give_up()
            self._set_pursuit(_Pursuit(text, goal, patience, zones))
            self._stuck.pop(goal, None)

    def give_up(self) -> None:
        if self._shelved:
            self.world.journal.assign(self, "_shelved", None)
            self.runtime.states.store(self, at_once=True)
        self._end_pursuit("gave_up")

    # Its turns

    def wake(self) -> None:
        self._has_news = True
        super().wake()

    def retire(self) -> None:
        super().retire()
        self._stop_planning()

    def turn(self, now: float) -> float:
        if self._has_news:
            self._has_news = False
            for stuck in self._stuck.values():
                stuck.is_stale = True
        if self._pursuit and now >= self._pursuit.deadline:
            self.give_up()
        goals = self._goals()
        if self._planning and self._planning.goal not in goals:
            self._stop_planning()
        if self._goal not in goals:
            self._drop_plan()
        if not (self._planning or self._actions):
            self._choose(goals, now)
        due = self._advance_search(self._planning, now) if self._planning else math.inf
        if self._goal and not self._planning:
            if now >= self._ready_at:
                self._take_step(self._goal, now)
            due = self._ready_at if self._plan or self._actions else now
        retries = (stuck.rested_at for stuck in self._stuck.values() if stuck.is_stale and not self._goal)
        return min(
            due, self._pursuit.deadline if self._pursuit else math.inf, *retries, *self._avoided.values()
        )

    def _goals(self) -> list[Goal]:
        return [*([self._pursuit.goal] if self._pursuit else ()), *self.owner.behaviour.goals]

    def _choose(self, goals: list[Goal], now: float) -> None:
        """Pick the first unmet goal that may have a plan, and subscribe to all that could change that."""
        if any(until <= now for until in self._avoided.values()):
            self._avoided = {what: until for what, until in self._avoided.items() if until > now}
            self._stuck.clear()
        facts, stuck_before, self._stuck = self._facts(), self._stuck, {}
        for goal in goals:
            stuck = stuck_before.get(goal)
            if holds(self._agent, facts, goal, self.runtime.run.budget):
                if goal == self._goal:
                    self._drop_plan()
                if self._pursuit and goal is self._pursuit.goal:
                    self._end_pursuit("reached")
            elif goal == self._goal and self._plan:
                break
            elif stuck and not (stuck.is_stale and now >= stuck.rested_at):
                self._stuck[goal] = stuck
            elif not (self._plan and goal in self._put_off):
                self._planning = GoalSearch(self.runtime, self.owner.home, self._agent, self._facts(), goal)
                self._stuck = stuck_before
                self.world.subscriptions.unsubscribe(self)
                return
        if not self._plan:
            self._drop_plan()
        self.world.subscriptions.subscribe(
            self, facts.reads.union(*(stuck.reads for stuck in self._stuck.values()))
        )

    def _advance_search(self, search: GoalSearch, now: float) -> float:
        goal = search.goal
        if not search.may_go_on():
            return now + _SECONDS_TO_WAIT_FOR_A_PLACE
        try:
            result = search.advance()
        except OutOfBudget as error:
            result = NoPlan((f"the search ran out of budget: {error.headline()}",))
            if goal not in self._stuck:
                self.runtime.reports.out_of_budget(self.owner, error)
        except ScriptError:
            self._stop_planning()
            raise
        if result is None:
            return now + search.rest
        self._stop_planning()
        if isinstance(result, NoPlan):
            reasons = tuple(map(in_plain_words, result.reasons))
            rested_at = now + search.steps * _REST_AFTER_NO_PLAN
            self._get_stuck(goal, _Stuck(reasons, search.facts.reads, rested_at, search.is_stale), now)
        elif result:
            if not self._goal and not self._setback:
                self._ready_at = max(self._ready_at, now + self.owner.behaviour.pace)
            self._stuck.pop(goal, None)
            self._goal, self._plan, self._put_off = goal, deque(result), set()
            self.report(f"plans for {goal}: {_listed(self._plan)}")
        return now

    def _take_step(self, goal: Goal, now: float) -> None:
        runtime, budget = self.runtime, self.runtime.run.budget
        self._ready_at = now + self.owner.behaviour.pace
        if not self._actions:
            facts, planned = self._facts(), self._plan.popleft()
            step = check_step(self._agent, facts, planned, budget)
            if isinstance(step, Blocked):
                self._drop_plan(f"{planned} was spoiled: {step}")
                return
            self._actions = deque(facts.actions(self._agent, step, budget))
            self.report(f"does {step}")
        try:
            self.world.journal.attempt(self._do_actions)
        except actions.RefusedByHandler as refused:
            self._avoided[refused.what] = now + _SECONDS_TO_AVOID
            self._drop_plan(f"it was refused: {refused}")
        except Refusal as refusal:
            self._drop_plan(f"it was refused: {refusal}")
            self._get_stuck(goal, _Stuck((), set(), now + _SECONDS_AFTER_A_REFUSAL, is_stale=True), now)
        else:
            self._setback = ""
            if self._pursuit and self._pursuit.goal == goal:
                self._pursuit = self._pursuit._replace(deadline=math.inf)
            if runtime.world.room_of(self._npc):
                earlier, facts = self._goals()[: self._goals().index(goal)], self._facts()
                unmet = (each for each in earlier if not holds(self._agent, facts, each, budget))
                self._put_off = {each for each in unmet if each not in self._stuck}

    def _do_actions(self) -> None:
        """Do the actions that are left of a step, but walk only one room at a time."""
        has_walked = False
        zones = self._pursuit.zones if self._pursuit and self._pursuit.goal == self._goal else None
        zones = shared_zones(zones, self.owner.behaviour.confined_to)
        while self._actions and not (has_walked and isinstance(self._actions[0], actions.Walk)):
            has_walked |= isinstance(action := self._actions.popleft(), actions.Walk)
            actions.do(self.runtime, self._npc, action, zones)

    def _facts(self) -> WorldFacts:
        facts = WorldFacts(self.world, self._npc, self.runtime.facts, self._avoided)
        facts.on_remote = self._report_remote
        return facts

    def _report_remote(self, place: Entity) -> None:
        """Report it and go on, since stopping for one ability or goal would stop all the others too."""
        if place not in self._out_of_reach:
            text = f"{place.public_id} is on another node, so no fact about it holds"
            self._out_of_reach[place] = text
            self.runtime.reports.out_of_reach(self.owner, ScriptError(text))

    def _stop_planning(self) -> None:
        if self._planning:
            self._planning.end()
        self._planning = None

    def _drop_plan(self, setback: str = "") -> None:
        self._goal, self._plan, self._actions = None, deque(), deque()
        if setback:
            self._setback = setback
            self.report(setback)

    def _get_stuck(self, goal: Goal, stuck: _Stuck, now: float) -> None:
        if stuck.reasons and (goal not in self._stuck or self._stuck[goal].reasons != stuck.reasons):
            self.report(f"has no plan for {goal}: {'; '.join(stuck.reasons)}")
        self._stuck[goal] = stuck
        if (pursuit := self._pursuit) and pursuit.goal == goal:
            self._pursuit = pursuit._replace(deadline=min(pursuit.deadline, now + pursuit.patience))

    def _set_pursuit(self, pursuit: _Pursuit | None) -> None:
        self.world.journal.assign(self, "_pursuit", pursuit)
        self.world.subscriptions.changed(self)
        self.runtime.states.store(self, at_once=True)
        self.wake()

    def _end_pursuit(self, event: str) -> None:
        if pursuit := self._pursuit:
            self._set_pursuit(None)
            self.report(f"{'has reached' if event == 'reached' else 'gives up'} {pursuit.goal}")
            self.world.raise_event(event, self._npc, pursuit.text)
            for runner in self.runtime.scheduler.runners_of(self._npc):
                runner.goal_ended(pursuit.text, reached=event == "reached")

    # For builders

    def describe(self, width: int) -> list[str]:
        lines = []
        for goal in self._goals():
            source = " (pursued)" if self._pursuit and goal is self._pursuit.goal else ""
            lines.append(f"goal {goal}{source}: {self._standing(goal)}")
            lines += (f"  {reason}" for reason in (self._stuck[goal].reasons if goal in self._stuck else ()))
            lines += (
                f"  {line}"
                for line in (obstacles(self.world, self._npc, goal) if goal in self._stuck else ())
            )
        if self._stuck:
            with suppress(ScriptError):
                blocked = blocked_abilities(self._agent, self._facts(), Budget(limits.SLICE_STEPS * 10))
                lines += (
                    f"As things stand, {name} cannot be done: {why}" for name, why in blocked[:_STEPS_SHOWN]
                )
        lines += self._out_of_reach.values()
        if self._setback:
            lines.append(f"Its last plan was dropped: {self._setback}")
        if self._avoided:
            lines.append("For now it plans without what handlers have refused it.")
        lines += (f"fact {fact}" for fact in self.runtime.facts.listed(self._npc.id)[:_STEPS_SHOWN])
        return lines or ["It has no goal."]

    def _standing(self, goal: Goal) -> str:
        if self._planning and goal == self._planning.goal:
            return "being planned"
        if goal == self._goal and self._plan:
            return f"plan {_listed(self._plan)}"
        if goal in self._stuck:
            return "no plan"
        with suppress(ScriptError):
            if holds(self._agent, self._facts(), goal, Budget(limits.SLICE_STEPS * 10)):
                return "met"
        return "waiting for its turn"


def _listed(plan: deque[Step]) -> str:
    steps = [str(step) for step in list(plan)[:_STEPS_SHOWN]]
    return " ".join(steps) + (f" and {len(plan) - _STEPS_SHOWN:,} more" if len(plan) > _STEPS_SHOWN else "")
