"""The functions that code inside an interval script has, beside the builder's interface."""

from collections.abc import Callable
from typing import Protocol

from scripts.errors import ScriptError, quote, suggest
from scripts.isl import FUTURE_VALUE, NOW_VALUE, PAST_VALUE, Machine
from scripts.mogemoge import List, Value, show
from server.scripting.interface.arguments import agent_of, destination, seconds_of, text_of
from server.scripting.isl.tasks import Step, Task, Tasks, Verb
from server.scripting.runtime import Runtime
from server.scripting.val.limits import PATIENCE
from server.world.entities import Entity, Room, Thing


class Caller(Protocol):
    """The ISL runner whose code calls a function."""

    runtime: Runtime
    owner: Entity
    machine: Machine
    tasks: Tasks

    def queue(self, steps: list[Step]) -> None: ...


Function = Callable[[Caller, Value, Value], Value]

LONGEST_LINE = 1000
_SECONDS_FOR_A_LINE = 2.0


def speak(runner: Caller, lines: Value, seconds: Value) -> None:
    _queue_lines(runner, "speak", lines, seconds_of(seconds, "the pause of speak()", _SECONDS_FOR_A_LINE))


def act(runner: Caller, commands: Value, seconds: Value) -> None:
    pace = _npc(runner, "act").behaviour.pace
    _queue_lines(runner, "act", commands, seconds_of(seconds, "the pause of act()", pace))


def walk(runner: Caller, to: Value, seconds: Value) -> None:
    pace = seconds_of(seconds, "the pace of walk()", _npc(runner, "walk").behaviour.pace)
    runner.queue([Step("walk", destination(runner.runtime, to, Room, "walk").address, pace)])


def pursue(runner: Caller, goal: Value, seconds: Value) -> None:
    text = text_of(goal, "pursue")
    agent_of(runner.runtime, _npc(runner, "pursue")).checked(text)
    runner.queue([Step("pursue", text, seconds_of(seconds, "the patience of pursue()", PATIENCE))])


def halt(runner: Caller, interval: Value, _: Value) -> None:
    runner.tasks.halt(_interval(runner, interval, "halt"))


def progress(runner: Caller, interval: Value, _: Value) -> Value:
    task = _task(runner, interval, "progress")
    return FUTURE_VALUE if task is None else PAST_VALUE if task.has_ended else NOW_VALUE


def failed(runner: Caller, interval: Value, _: Value) -> bool:
    task = _task(runner, interval, "failed")
    return bool(task and task.failure)


FUNCTIONS: dict[str, Function] = {
    function.__name__: function for function in (speak, act, walk, pursue, halt, progress, failed)
}


def _queue_lines(runner: Caller, verb: Verb, lines: Value, seconds: float) -> None:
    texts = [show(runner.runtime.run, line) for line in (lines.items if isinstance(lines, List) else [lines])]
    runner.runtime.execution.charge(sum(4 + len(text) // 8 for text in texts))
    if any(len(text) > LONGEST_LINE for text in texts):
        raise ScriptError(f"a line for {verb}() can have {LONGEST_LINE:,} characters")
    runner.queue([Step(verb, text, seconds) for text in texts])


def _npc(runner: Caller, user: str) -> Thing:
    if not (isinstance(runner.owner, Thing) and runner.owner.definition.is_npc):
        raise ScriptError(
            f"only an NPC can {user}()", hint="Others can speak(), and call methods such as open()."
        )
    return runner.owner


def _interval(runner: Caller, name: Value, user: str) -> str:
    known = runner.machine.script.numbers
    interval = runner.machine.current if name is None else text_of(name, user)
    if interval is None:
        raise ScriptError(f"outside an interval, {user}() needs the name of one")
    if interval not in known:
        raise ScriptError(f"there is no interval {quote(interval)}", hint=suggest(interval, known))
    return interval


def _task(runner: Caller, name: Value, user: str) -> Task | None:
    return runner.tasks.by_interval.get(_interval(runner, name, user))
