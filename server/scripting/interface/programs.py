"""The methods that give a player a program in AP, and an NPC a goal in VAL."""

import zlib
from collections.abc import Callable
from typing import TypeVar

from scripts.ap.host import Guide
from scripts.ap.parser import parse_events, parse_program
from scripts.ap.values import as_text
from scripts.errors import ScriptError, Source
from scripts.mogemoge import Value
from server.scripting import limits
from server.scripting.ap.runner import ApRunner
from server.scripting.interface.arguments import (
    agent_of,
    room_in_play,
    seconds_of,
    text_of,
)
from server.scripting.interface.ids import author
from server.scripting.interface.table import method
from server.scripting.principal import allowed_zones
from server.scripting.runtime import Runtime
from server.scripting.val.limits import PATIENCE
from server.world.entities import Player, Thing

Parsed = TypeVar("Parsed")


@method("player")
def save_program(runtime: Runtime, player: Player, program: Value) -> None:
    text = text_of(program, "save_program")
    # Two different programs from one script are both installed; the same one is not installed twice.
    guide = Guide(
        f"{author(runtime)}~{zlib.crc32(text.encode()):x}", _parsed_ap(runtime, parse_program, text)
    )
    machine = _program_to_change(runtime, player).edit()
    work = machine.work
    machine.interrupt(machine.moves.guide_program(guide))
    runtime.execution.charge(3 * (machine.work - work))


@method("player")
def save_event(runtime: Runtime, player: Player, events: Value) -> None:
    guide = Guide(author(runtime), events=_parsed_ap(runtime, parse_events, text_of(events, "save_event")))
    _program_to_change(runtime, player).edit().moves.install_events(guide)


@method("player")
def ap_value(runtime: Runtime, player: Player, name: Value) -> str:
    runtime.world.subscriptions.read_time()
    machine = _program_of(runtime, player).machine
    text = as_text(machine.memory.read(text_of(name, "ap_value")[:200]))
    runtime.execution.charge(10 + len(text) // 2)
    return text


@method("player")
def is_driven(runtime: Runtime, player: Player) -> bool:
    return player.is_online and _program_of(runtime, player).is_driving


@method("npc")
def pursue(runtime: Runtime, npc: Thing, goal: Value, seconds: Value) -> None:
    agent = agent_of(runtime, npc)
    if goal is None:
        agent.give_up()
    else:
        text, patience = text_of(goal, "pursue"), seconds_of(seconds, "the patience of pursue()", PATIENCE)
        agent.pursue(text, patience, allowed_zones(runtime.run))


@method("npc")
def pursuit(runtime: Runtime, npc: Thing) -> str | None:
    return agent_of(runtime, npc).pursuit


def _program_of(runtime: Runtime, player: Player) -> ApRunner:
    room_in_play(runtime, player)
    return runtime.registry.table(ApRunner)[player.id]


def _program_to_change(runtime: Runtime, player: Player) -> ApRunner:
    # AP acts as its player, and goes wherever they go.
    if allowed_zones(runtime.run, acting_for=player) is not None:
        raise ScriptError(
            "AP can lead outside the zones in which you can build, so you can give it only to yourself"
        )
    return _program_of(runtime, player)


def _parsed_ap(runtime: Runtime, parse: Callable[[Source], Parsed], text: str) -> Parsed:
    runtime.execution.charge(limits.ACTION_STEPS + 9 * len(text))
    try:
        return parse(Source("AP", text))
    except ScriptError as error:
        assert error.place is not None
        raise ScriptError(
            f"in this AP, at character {error.place.offset + 1}: {error.message}", hint=error.hint
        ) from None
