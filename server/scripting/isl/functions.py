"""The functions that code inside an interval script has, beside the builder's interface."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from scripts.errors import ScriptError, quote, suggest
from scripts.isl import FUTURE_VALUE, NOW_VALUE, PAST_VALUE
from scripts.mogemoge import List, Value, show
from server.scripting.interface.arguments import agent_of, destination, seconds_of, text_of
from server.scripting.isl.tasks import Step, Task, Verb
from server.scripting.val.limits import PATIENCE
from server.world.entities import Room, Thing

if TYPE_CHECKING:
    from server.scripting.isl.runner import Scene

Function = Callable[["Scene", Value, Value], Value]

LONGEST_LINE = 1000
_SECONDS_FOR_A_LINE = 2.0


def speak(scene: Scene, lines: Value, seconds: Value) -> None:
    scene.queue(
        _steps(scene, "speak", lines, seconds_of(seconds, "the pause of speak()", _SECONDS_FOR_A_LINE))
    )


def act(scene: Scene, commands: Value, seconds: Value) -> None:
    scene.queue(
        _steps(
            scene,
            "act",
            commands,
            seconds_of(seconds, "the pause of act()", _npc(scene, "act").behaviour.pace),
        )
    )


def walk(scene: Scene, to: Value, seconds: Value) -> None:
    pace = seconds_of(seconds, "the pace of walk()", _npc(scene, "walk").behaviour.pace)
    scene.queue([Step("walk", destination(scene.rules, to, Room, "walk").address, pace)])


def pursue(scene: Scene, goal: Value, seconds: Value) -> None:
    text = text_of(goal, "pursue")
    agent_of(scene.rules, _npc(scene, "pursue")).checked(text)
    scene.queue([Step("pursue", text, seconds_of(seconds, "the patience of pursue()", PATIENCE))])


def halt(scene: Scene, interval: Value, _: Value) -> None:
    scene.tasks.halt(_interval(scene, interval, "halt"))


def progress(scene: Scene, interval: Value, _: Value) -> Value:
    task = _task(scene, interval, "progress")
    return FUTURE_VALUE if task is None else PAST_VALUE if task.has_ended else NOW_VALUE


def failed(scene: Scene, interval: Value, _: Value) -> bool:
    task = _task(scene, interval, "failed")
    return bool(task and task.failure)


FUNCTIONS: dict[str, Function] = {
    function.__name__: function for function in (speak, act, walk, pursue, halt, progress, failed)
}


def _steps(scene: Scene, verb: Verb, lines: Value, seconds: float) -> list[Step]:
    texts = [show(scene.rules.run, line) for line in (lines.items if isinstance(lines, List) else [lines])]
    scene.rules.run.budget.charge(sum(4 + len(text) // 8 for text in texts))
    if any(len(text) > LONGEST_LINE for text in texts):
        raise ScriptError(f"a line for {verb}() can have {LONGEST_LINE:,} characters")
    return [Step(verb, text, seconds) for text in texts]


def _npc(scene: Scene, user: str) -> Thing:
    if not (isinstance(scene.owner, Thing) and scene.owner.definition.is_npc):
        raise ScriptError(
            f"only an NPC can {user}()", hint="Others can speak(), and call methods such as open()."
        )
    return scene.owner


def _interval(scene: Scene, name: Value, user: str) -> str:
    known = scene.engine.script.numbers
    interval = scene.engine.current if name is None else text_of(name, user)
    if interval is None:
        raise ScriptError(f"outside an interval, {user}() needs the name of one")
    if interval not in known:
        raise ScriptError(f"there is no interval {quote(interval)}", hint=suggest(interval, known))
    return interval


def _task(scene: Scene, name: Value, user: str) -> Task | None:
    return scene.tasks.by_interval.get(_interval(scene, name, user))
