"""Runs one owner's ISL script: ten cycles a second while anything can change, and none otherwise."""

import math
from collections import deque
from collections.abc import Container, Hashable, Iterable
from itertools import islice
from operator import attrgetter

from scripts.errors import ScriptError
from scripts.isl import CYCLE_SECONDS, STATE_HINTS, Cycle, Machine, draw_timeline
from scripts.mogemoge import MISSING, Builtin, Instance, Method, Missing, Value
from server.content.definitions import Behaviour
from server.scripting.interface.names import PREDEFINED, predefined
from server.scripting.interface.objects import GLOBALS, global_of
from server.scripting.isl.functions import FUNCTIONS
from server.scripting.isl.tasks import MOST_STEPS, Step, Tasks
from server.scripting.mogemoge.stored_values import storable, to_value
from server.scripting.runtime import Runtime
from server.scripting.timed_runner import State, TimedRunner, beat_after
from server.world.entities import Entity, Room
from server.world.subscriptions import Reading
from server.world.variables import Data

_REMEMBERED_CYCLES = 100  # in which something changed, for the timeline
_MOST_ROWS = 40
_SECONDS_TO_AWAIT_AN_AUDIENCE = 60.0
_MOST_AWAITED = 10
_AS_DRAWN = attrgetter("state_vector", "started", "stopped")  # all that the timeline shows of a cycle


class IslRunner(TimedRunner):
    language = "isl"

    def __init__(self, runtime: Runtime, owner: Entity, saved: State) -> None:
        super().__init__(runtime.world, owner, saved, runtime.scheduler.run_turn)
        self.runtime = runtime
        assert owner.behaviour.isl is not None
        instance = Instance(runtime.proxies.of(owner), self._predefined, lambda: (*FUNCTIONS, *PREDEFINED))
        instance.hints = STATE_HINTS
        self.machine = Machine(owner.behaviour.isl, instance)
        self.tasks = Tasks(runtime, owner, self.wake)
        self._given: dict[tuple[str, str], list[Step]] = {}  # in this cycle, by interval and function
        self._declared: dict[str, Data] = {}  # the variables as they start out
        self._restored: dict[str, Data] = {}  # and as they were taken over, with nil for what is absent
        self._ended_early: list[tuple[str, bool]] = []  # goals, before its first turn
        # Who was in the rooms that it looks at. After a restart it waits for them, not to see them leave.
        self._audience: list[str] = saved.get("audience", [])
        self._awaits_until = runtime.started_at + _SECONDS_TO_AWAIT_AN_AUDIENCE if self._audience else 0.0
        self._history: deque[tuple[int, Cycle]] = deque(maxlen=_REMEMBERED_CYCLES)

    @staticmethod
    def script_in(behaviour: Behaviour) -> object:
        return behaviour.isl

    def begin(self) -> None:
        runtime, saved = self.runtime, self.saved
        with runtime.execution.running(runtime.loader.runner_of(self.owner)):
            self.machine.begin(runtime.run)
        self._declared = self._variables()
        if "intervals" in saved:
            self.machine.restore(saved["intervals"])
            self.tasks.restore(saved["tasks"], self.machine.script.numbers)
            for goal, reached in self._ended_early:
                self.tasks.goal_ended(goal, reached)
            variables = saved["variables"].items()
            self.machine.set_variables({name: to_value(runtime.proxies, data) for name, data in variables})
            self._restored = self._variables()

    def state(self) -> State:
        # A variable that still has its declared value is left out, so that an edit to that value counts.
        variables = self._variables()
        for name, data in self.saved.get("variables", {}).items():
            if name in variables and repr(variables[name]) == repr(self._restored.get(name, MISSING)):
                variables[name] = data  # which still names any thing that is absent
        changed = {
            name: data
            for name, data in variables.items()
            if repr(data) != repr(self._declared.get(name, MISSING))
        }
        intervals, tasks = self.machine.save(), self.tasks.to_data()
        if "intervals" in self.saved:
            # What the script no longer has is kept, because the file may only have been cut short.
            saved, names, known = self.saved, self.machine.script.numbers, self.machine.variables()
            intervals["intervals"] |= {
                name: each for name, each in saved["intervals"]["intervals"].items() if name not in names
            }
            tasks |= {name: each for name, each in saved["tasks"].items() if name not in names}
            changed |= {
                name: each for name, each in saved["variables"].items() if "." in name and name not in known
            }
        return {"intervals": intervals, "tasks": tasks, "variables": changed, "audience": self._audience}

    def next_beat(self, now: float) -> float:
        return beat_after(now, CYCLE_SECONDS)

    def turn(self, now: float) -> float:
        runtime, machine, subscriptions = self.runtime, self.machine, self.world.subscriptions
        if now < self._awaits_until and not self._has_an_audience():
            subscriptions.subscribe(self, ["players"])
            return self._awaits_until
        if not self._history:
            self._awaits_until = 0.0
            self.tasks.pursue_anew()
        beat = round(now / CYCLE_SECONDS)
        now = beat * CYCLE_SECONDS  # so that a late turn does not make the next duration late too
        mogemoge = runtime.loader.runner_of(self.owner)
        pending, tasks = self.world.journal.pending, self.tasks.by_interval.copy()
        given_before, self._given = self._given, {}
        reading = subscriptions.reading = Reading()
        with runtime.execution.running(mogemoge):
            cycle = machine.cycle(runtime.run, now, (name for name, task in tasks.items() if task.has_ended))
            subscriptions.reading = None
            if not machine.at_rest:  # it may have called a method that changed another script's globals
                subscriptions.changed(
                    *(key for key in reading.topics if isinstance(key, tuple) and key[1] is GLOBALS)
                )
            subscriptions.subscribe(self, reading.topics)
            audience, self._audience = self._audience, self._players_in(reading.topics)
            self._hand_out_tasks(cycle, given_before)
            self.tasks.advance(now)
        for interval, task in self.tasks.by_interval.items() if self.watchers else ():
            if task.failure and task is not tasks.get(interval):
                self.report(f'"{interval}" failed: {task.failure}')
        self._announce(beat, cycle)
        if (
            cycle.changes
            or bool(audience) != bool(self._audience)
            or pending != self.world.journal.pending
            or tasks != self.tasks.by_interval
        ):
            runtime.states.store(self, at_once=True)
        elif not machine.at_rest:
            runtime.states.store(self, at_once=False)
        due = (
            min(reading.until, self.tasks.next_due, machine.next_deadline or math.inf)
            if machine.at_rest
            else now
        )
        return due if due == math.inf else self.next_beat(max(now, due - CYCLE_SECONDS / 2))

    def queue(self, steps: list[Step]) -> None:
        """Add steps to the task that the running START or STOP function gives its interval."""
        interval, function = self.machine.current, self.machine.acting
        if interval is None or not function:
            raise ScriptError("only START and STOP can give an interval something to do over time")
        given = self._given.setdefault((interval, function), [])
        given += steps
        if len(given) > MOST_STEPS:
            raise ScriptError(
                f"an interval can be given {MOST_STEPS} lines, commands, walks and goals at a time"
            )

    def goal_ended(self, goal: str, reached: bool) -> None:
        if self.has_begun:
            self.tasks.goal_ended(goal, reached)
            self.runtime.states.store(self, at_once=True)
        else:
            self._ended_early.append((goal, reached))

    def describe(self, width: int) -> list[str]:
        script, history = self.machine.script, list(self._history)
        if not history:
            return []
        history.append(
            (max(round(self.world.clock.now() / CYCLE_SECONDS), history[-1][0] + 1), history[-1][1])
        )
        first = history[0][0]
        lines = draw_timeline(
            [(beat - first, cycle) for beat, cycle in history], script.displayed[:_MOST_ROWS], width
        )
        if len(script.displayed) > _MOST_ROWS:
            lines.append(f"Only the first {_MOST_ROWS} intervals are shown: choose others with 'display'.")
        for interval, task in self.tasks.by_interval.items():
            if task.steps:
                lines.append(f'"{interval}" has still to {task.steps[0].verb}: {task.steps[0].text}')
            elif task.failure:
                lines.append(f'"{interval}" failed: {task.failure}')
        return lines

    def why(self, interval: str) -> list[str]:
        """Explain to a builder why an interval is or is not starting."""
        if self.error or self.is_paused:
            return [
                f"The script is stopped by {self.error.headline()}" if self.error else "The script is paused."
            ]
        task = self.tasks.by_interval.get(interval)
        return self.machine.why(interval) + (
            [f"Its task failed: {task.failure}"] if task and task.failure else []
        )

    def _predefined(self, name: str) -> Value | Missing:
        if function := FUNCTIONS.get(name):
            return Builtin(name, lambda run, args: function(self, *args), 2)
        own = global_of(self.runtime, self.owner, name) if self.owner.behaviour.scripts else MISSING
        # Only methods: assigning any other global here would quietly make a second one.
        return own if isinstance(own, Method) else predefined(self.runtime, self.owner, name)

    def _has_an_audience(self) -> bool:
        room = self.world.room_of(self.owner)
        return bool(room and room.players) or not self.world.online.keys().isdisjoint(self._audience)

    def _players_in(self, read: Iterable[Hashable]) -> list[str]:
        rooms = [self.world.room_of(self.owner), *(key for key in read if isinstance(key, Room))]
        return sorted(
            {player.key for room in rooms if room for player in islice(room.players, _MOST_AWAITED)}
        )

    def _variables(self) -> dict[str, Data]:
        return storable(self.machine.variables())

    def _hand_out_tasks(self, cycle: Cycle, given_before: Container[tuple[str, str]]) -> None:
        tasks = self.tasks
        for interval in cycle.stopped:
            if interval in tasks.by_interval and tasks.by_interval[interval].function == "START":
                tasks.halt(interval)
        for (interval, function), steps in self._given.items():
            # START and STOP are called again until they have had their effect, and must not begin afresh.
            task = tasks.by_interval.get(interval)
            if (
                not task
                or task.function != function
                or (task.has_ended and (interval, function) not in given_before)
            ):
                tasks.give(interval, function, steps)
        for interval in cycle.forgotten:
            tasks.forget(interval)

    def _announce(self, beat: int, cycle: Cycle) -> None:
        for interval, state in cycle.changes if self.world.zone_of(self.owner) else ():
            self.world.raise_event("interval", self.owner, interval, state)
        if self._history and _AS_DRAWN(self._history[-1][1]) == _AS_DRAWN(cycle):
            return
        self._history.append((beat, cycle))
        if self.watchers:
            news = [f'stop "{interval}"' for interval in cycle.stopped]
            news += (f'start "{interval}"' for interval in cycle.started)
            news += (f'"{interval}" is {state}' for interval, state in cycle.changes)
            if news:
                self.report(f"{(beat - self._history[0][0]) * CYCLE_SECONDS:.1f} s: {', '.join(news)}")
