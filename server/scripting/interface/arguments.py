"""Checks what scripts pass to the interface, and charges for what they ask."""

from typing import TypeVar, cast

from scripts.errors import ScriptError, quote
from scripts.mogemoge import Value, describe, show
from server.content.schema import LONGEST_NAME
from server.scripting import limits
from server.scripting.interface.ids import room_named
from server.scripting.mogemoge.proxies import EntityProxy, kind_of
from server.scripting.principal import require_permission
from server.scripting.runtime import Runtime
from server.scripting.val.runner import ValRunner
from server.text.controls import without_controls
from server.world.entities import Actor, Entity, Holder, Room, Thing
from server.world.refusal import Refusal

Wanted = TypeVar("Wanted", bound=Entity)


def text_of(value: Value, user: str) -> str:
    if not isinstance(value, str):
        raise ScriptError(f"{user}() needs a text, not {describe(value)}")
    return value


def checked_line(value: Value, what: str) -> str:
    """Return a text that is to be `what`, such as "a name", without control characters or spare spaces."""
    line = (
        " ".join(without_controls(" ".join(value[:4096].split())).split()) if isinstance(value, str) else ""
    )
    if not 0 < len(line) <= LONGEST_NAME:
        shown = quote(value) if isinstance(value, str) else describe(value)
        raise ScriptError(f"{what} is a text of 1 to {LONGEST_NAME} characters, not {shown}")
    return line


def owner_of(value: Value, wanted: type[Wanted], user: str, hint: str, or_visitor: bool = False) -> Wanted:
    """Return the entity behind an argument of the function `user`, if it is of the wanted class."""
    if not (isinstance(value, EntityProxy) and isinstance(value.owner, wanted)):
        shown = (
            f"the {kind_of(value.owner)} {value.text()}"
            if isinstance(value, EntityProxy)
            else describe(value)
        )
        raise ScriptError(f"{user}() cannot use {shown}", hint=hint)
    value.require_access(or_visitor)
    return value.owner


def paid_text(runtime: Runtime, value: Value, listeners: int) -> str:
    """Return a value as text, after charging for telling it to that many listeners."""
    text = show(runtime.run, value)
    runtime.execution.charge(20 + len(text) // 4 + listeners * (1 + len(text) // 200))
    return text


def room_in_play(runtime: Runtime, actor: Actor) -> Room:
    here = runtime.world.room_of(actor)
    if here is None:
        raise ScriptError(f"{actor.name} is not in play", hint="Its room is nil then.")
    return here


def destination(
    runtime: Runtime, where: Value, wanted: type[Wanted], user: str, of_player: bool = False
) -> Wanted:
    """Return the room or the holder to which an argument leads. Only a player's can be remote."""
    if isinstance(where, str):
        where = runtime.proxies.of(room_named(runtime, None, where))
    place = where.owner if isinstance(where, EntityProxy) else None
    if of_player and isinstance(place, wanted) and runtime.world.is_remote(place):
        require_permission(runtime.world, runtime.run, place)
        return place
    hint = "Players and NPCs move to a room or its id; items also to a holder."
    holder = owner_of(where, wanted, user, hint, or_visitor=True)
    able_to_hold(cast(Holder, holder))
    return holder


def able_to_hold(holder: Holder) -> Holder:
    if isinstance(holder, Thing) and not holder.definition.can_hold:
        raise Refusal(f"{holder.name} is not a container")
    return holder


def agent_of(runtime: Runtime, npc: Thing) -> ValRunner:
    room_in_play(runtime, npc)
    agent = runtime.scheduler.runner_of(npc, ValRunner)
    if agent is None:
        raise ScriptError(f"{npc.name} has no abilities", hint='Its file needs val = "FILE.val".')
    return agent


def seconds_of(value: Value, what: str, default: float | None = None, hint: str = "") -> float:
    if value is None and default is not None:
        return default
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if not (is_number and limits.SHORTEST_TIMER <= cast(float, value) <= limits.LONGEST_TIMER):
        raise ScriptError(f"{what} is from {limits.SHORTEST_TIMER} seconds to a year", hint=hint)
    return float(cast(float, value))
