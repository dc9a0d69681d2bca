"""Checks what scripts pass to the interface, and charges for what they ask."""

from collections.abc import Callable, Sequence
from typing import TypeVar, cast

from db.encoding import as_json
from scripts.budget import OutOfBudget
from scripts.errors import ScriptError, Source, placed, quote
from scripts.mogemoge import Value, describe, show
from scripts.mogemoge.limits import MAX_TOKEN_ARGS
from scripts.mogemoge.tokens import check_args
from server.content.definitions import WorldDefinition
from server.content.schema import LONGEST_NAME
from server.scripting import limits
from server.scripting.mogemoge.proxies import EntityProxy, kind_of
from server.scripting.mogemoge.runner import MogemogeRunner
from server.scripting.mogemoge.snapshots import Snapshot
from server.scripting.mogemoge.stored_values import checked_name
from server.scripting.principal import actions_within, allowed_zones, require_permission
from server.scripting.repeated_words import repeating
from server.scripting.runtime import Runtime
from server.scripting.val.runner import ValRunner
from server.text.controls import without_controls
from server.text.matching import address_in
from server.world.entities import Actor, Entity, Holder, Room, Thing, Zone
from server.world.refusal import Refusal

Wanted = TypeVar("Wanted", bound=Entity)
Parsed = TypeVar("Parsed")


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


def charge_action(runtime: Runtime, moved: Holder, *rooms: Room) -> None:
    """Charge for moving something, by the size of it and of the rooms that are told."""
    size = sum(1 for _ in moved.all_things()) + sum(len(room.players) + len(room.things) for room in rooms)
    runtime.execution.charge(limits.ACTION_STEPS + 3 * size)


def room_in_play(runtime: Runtime, actor: Actor) -> Room:
    here = runtime.world.room_of(actor)
    if here is None:
        raise ScriptError(f"{actor.name} is not in play", hint="Its room is nil then.")
    return here


def perform(runtime: Runtime, actor: Actor, line: str) -> None:
    """Have an actor do a command line, all of it or none. Raises Refusal."""
    here = room_in_play(runtime, actor)
    paid_text(runtime, line, len(here.players))
    runtime.execution.charge(limits.ACTION_STEPS + 4 * (len(here.things) + len(actor.things)))
    with (
        actions_within(runtime.world, allowed_zones(runtime.run, acting_for=actor)),
        repeating(runtime, line),
    ):
        runtime.world.journal.attempt(runtime.perform, actor, line)


def full_id(runtime: Runtime, id: str) -> str:
    """Complete an id. One without a zone means the zone of the file that names the running script."""
    owner, place = _calling_owner(runtime), runtime.run.call_place
    inherited_from = owner.behaviour.foreign_code.get(place.source.name) if place else None
    return address_in(inherited_from or owner.public_id.partition("/")[0], id)[:500]


def author(runtime: Runtime) -> str:
    """Return the id of the entity whose script holds the running line."""
    return _calling_owner(runtime).public_id


def _calling_owner(runtime: Runtime) -> Entity:
    caller = runtime.run.caller
    assert caller is not None and isinstance(caller.receiver, EntityProxy)
    return caller.receiver.owner


def things_made_by(runtime: Runtime, definition: str) -> int:
    """Count the things that spawning a definition makes, its contents included."""
    return 1 + sum(
        things_made_by(runtime, inner) for inner in runtime.world.things.definitions[definition].contents
    )


def known_part(runtime: Runtime) -> WorldDefinition:
    """Return all that the running code can name: its home, or else the world without its homes."""
    return runtime.world.definition.part(runtime.execution.home)


def room_named(runtime: Runtime, zone: Zone | None, id: str) -> Room:
    address = address_in(zone.definition.id, id)[:500] if zone else full_id(runtime, id)
    if address not in (known := known_part(runtime)).rooms:
        if numbered := known.address_of_vnum("room", id, address.partition("/")[0]):
            return runtime.world.rooms[numbered]
        raise ScriptError(f"there is no room {quote(id)}", hint=runtime.run.suggest(address, known.rooms))
    return runtime.world.rooms[address]


def destination(
    runtime: Runtime, where: Value, wanted: type[Wanted], user: str, may_be_remote: bool = False
) -> Wanted:
    if isinstance(where, str):
        where = runtime.proxies.of(room_named(runtime, None, where))
    if (
        may_be_remote
        and isinstance(where, EntityProxy)
        and isinstance(where.owner, wanted)
        and runtime.world.is_remote(where.owner)
    ):
        require_permission(runtime.world, runtime.run, where.owner, or_visitor=True)
        return where.owner
    holder = owner_of(
        where,
        wanted,
        user,
        "Players and NPCs move to a room or its id; items also to a holder.",
        or_visitor=True,
    )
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


def set_timer(
    runtime: Runtime, owner: Entity, seconds: Value, name: Value, args: Sequence[Value], repeats: bool
) -> None:
    time = seconds_of(seconds, "a timer's time", hint='For example: self.after(5, "ding");')
    runtime.execution.charge(20)
    script = runtime.execution.runner if runtime.execution.purpose == "loading" else None
    zones = None if isinstance(owner, Room | Zone) else allowed_zones(runtime.run)  # only others can leave
    if zones is not None and (own := owner.behaviour.confined_to) and own.issubset(zones):
        zones = None  # its own confinement holds the timer, which can therefore be stored
    word = checked_name(name, "a timer")
    if isinstance(script, MogemogeRunner) and not repeats:
        script.set_off.add(word)
    runtime.timers.set(owner, word, time, repeats, script, zones, _timer_args(runtime, owner, word, args))


def _timer_args(runtime: Runtime, owner: Entity, name: str, args: Sequence[Value]) -> str:
    """Store a timer's arguments. A bad one is no error, because released scripts may pass anything there."""
    snapshot, kept = Snapshot(runtime.world, runtime.run.budget, limits.DATA_SIZE), []
    try:
        for arg in args[:MAX_TOKEN_ARGS]:
            kept.append(snapshot.add(arg))
        check_args(args)
    except OutOfBudget:
        raise
    except ScriptError as error:
        runtime.reports.dropped(
            owner,
            f"argument {len(kept) + 1} of the timer {quote(name)}",
            placed(error, runtime.run.call_place),
        )
    return as_json(kept)


def parsed_ap(runtime: Runtime, parse: Callable[[Source], Parsed], text: str) -> Parsed:
    runtime.execution.charge(limits.ACTION_STEPS + 9 * len(text))
    try:
        return parse(Source("AP", text))
    except ScriptError as error:
        assert error.place is not None
        raise ScriptError(
            f"in this AP, at character {error.place.offset + 1}: {error.message}", hint=error.hint
        ) from None
