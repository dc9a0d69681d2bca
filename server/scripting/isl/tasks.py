"""Does the task that each interval has been given: lines to speak, commands, a walk or a goal to reach."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, Literal, NamedTuple

from scripts.errors import quote
from scripts.isl import CYCLE_SECONDS
from server.actions.latches import latch_of
from server.actions.routes import Route, find_route
from server.scripting import limits
from server.scripting.interface.changing import perform
from server.scripting.interface.telling import emote, say, tell
from server.scripting.runtime import Runtime
from server.scripting.val.runner import ValRunner
from server.world.entities import Entity, Thing
from server.world.refusal import Refusal

Verb = Literal["speak", "act", "walk", "pursue"]

MOST_STEPS = 200  # of one task

_OPENERS: dict[str | None, str] = {"locked": "unlock", "closed": "open"}


class Step(NamedTuple):
    verb: Verb
    text: str  # a line, a command, a room's address or a goal
    seconds: float  # the pause after it, or for a goal how long it may go without a plan


class Task(NamedTuple):
    function: str  # the one that gave it, such as START
    steps: tuple[Step, ...]  # that are still to do
    due: float  # when the next is; infinite while a goal is pursued
    has_ended: bool = False
    failure: str = ""  # why, if it could not be finished


class Tasks:
    """One script's tasks. Changes go through the journal, so a failed cycle leaves them as they were."""

    def __init__(self, runtime: Runtime, owner: Entity, on_end: Callable[[], None]) -> None:
        self._runtime, self._owner, self._on_end = runtime, owner, on_end
        self._journal = runtime.world.journal
        self.by_interval: dict[str, Task] = {}
        self._routes: dict[str, Route] = {}  # what is left of each walk, last leg first

    @property
    def next_due(self) -> float:
        return min((task.due for task in self.by_interval.values() if not task.has_ended), default=math.inf)

    def give(self, interval: str, function: str, steps: Iterable[Step]) -> None:
        """Give an interval a task, in place of any that it had."""
        self.halt(interval)
        self._journal.put(self.by_interval, interval, Task(function, tuple(steps), 0.0))

    def halt(self, interval: str) -> None:
        task = self.by_interval.get(interval)
        if task and not task.has_ended:
            self._end(interval)
            if task.due == math.inf and (agent := self._agent()) and agent.pursuit == task.steps[0].text:
                agent.give_up()

    def forget(self, interval: str) -> None:
        if interval in self.by_interval:
            self.halt(interval)
            self._journal.remove(self.by_interval, interval)

    def advance(self, now: float) -> None:
        for interval in list(self.by_interval):
            while not (task := self.by_interval[interval]).has_ended and task.due < now + CYCLE_SECONDS / 2:
                if self._runtime.world.zone_of(self._owner) is None:  # a handler has destroyed it
                    return
                if not task.steps:
                    self._end(interval)
                    continue
                try:
                    self._journal.put(self.by_interval, interval, self._after_a_step(interval, task, now))
                except Refusal as refusal:
                    self._end(interval, f"{task.steps[0].verb} {quote(task.steps[0].text)}: {refusal}")

    def goal_ended(self, goal: str, reached: bool) -> None:
        for interval, task in list(self.by_interval.items()):
            if not task.has_ended and task.due == math.inf and task.steps[0].text == goal:
                if reached:
                    self._journal.put(
                        self.by_interval, interval, task._replace(steps=task.steps[1:], due=0.0)
                    )
                    self._on_end()
                else:
                    self._end(interval, f"the goal {goal} was given up.")

    def to_data(self) -> dict[str, Any]:
        return {
            interval: [function, steps, None if due == math.inf else due, *ending]
            for interval, (function, steps, due, *ending) in self.by_interval.items()
        }

    def restore(self, data: dict[str, Any], intervals: Iterable[str]) -> None:
        for interval in filter(data.__contains__, intervals):
            function, steps, due, *ending = data[interval]
            steps = tuple(Step(*step) for step in steps)
            self.by_interval[interval] = Task(function, steps, math.inf if due is None else due, *ending)

    def pursue_anew(self) -> None:
        """Set the goals of waiting tasks again, since an edit may have taken them from the NPC."""
        for interval, task in self.by_interval.items():
            if task.due == math.inf:
                self.by_interval[interval] = task._replace(due=0.0)

    def _after_a_step(self, interval: str, task: Task, now: float) -> Task:
        """Do the first step of a task, and return what is left of it. Raises Refusal."""
        runtime, owner, (verb, text, seconds) = self._runtime, self._owner, task.steps[0]
        if not isinstance(owner, Thing):
            tell(runtime, owner, text, None)
        elif verb == "speak":
            (emote if text.startswith(":") else say)(runtime, owner, text.removeprefix(":"))
        elif verb == "act":
            perform(runtime, owner, text)
        elif verb == "pursue":
            if (agent := self._agent()) is None:
                raise Refusal("It no longer has abilities.")
            agent.pursue(text, seconds)
            return task._replace(due=math.inf)
        elif owner.room.address == text:
            seconds = 0.0
        else:
            self._walk_on(interval, owner, text)
            return task._replace(due=now + seconds)
        return task._replace(steps=task.steps[1:], due=now + seconds)

    def _walk_on(self, interval: str, npc: Thing, address: str) -> None:
        """Go on toward a room, by the route that was found before, or by a new one if that is blocked."""
        route = self._routes.get(interval)
        if route and route[-1][0] is npc.room:
            with suppress(Refusal):
                return self._follow(route, npc)
        self._runtime.execution.charge(limits.ACTION_STEPS)
        goal = self._runtime.world.rooms.get(address)
        route = find_route(self._runtime.world, npc, goal) if goal else None
        if not route:
            raise Refusal("There is no way there that it can open.")
        self._routes[interval] = route[::-1]
        return self._follow(self._routes[interval], npc)

    def _follow(self, route: Route, npc: Thing) -> None:
        """Do one action of a route: go a room further, or unlock or open a door."""
        room, exit = route[-1]
        latch = latch_of(exit)
        perform(self._runtime, npc, f"{_OPENERS.get(latch, '')} {exit.name}")
        if self._runtime.world.room_of(npc) is not room:
            route.pop()
        elif latch_of(exit) == latch:
            raise Refusal(f"A handler kept it from going {exit.name}.")

    def _end(self, interval: str, failure: str = "") -> None:
        ended = self.by_interval[interval]._replace(steps=(), has_ended=True, failure=failure)
        self._journal.put(self.by_interval, interval, ended)
        self._routes.pop(interval, None)
        self._on_end()

    def _agent(self) -> ValRunner | None:
        return self._runtime.scheduler.runner_of(self._owner, ValRunner)
