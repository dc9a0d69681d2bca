"""Checks what scripts pass to the interface, and charges for what they ask."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar, cast

from scripts.errors import ScriptError, Source, quote
from scripts.mogemoge import Value, describe, show
from server.scripting import limits
from server.scripting.interface.objects import Face
from server.scripting.mogemoge.stored_values import checked_name
from server.scripting.val.runner import Pursuer
from server.text.matching import address_in
from server.world.entities import Actor, Entity, Holder, Room, Thing, Zone
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.scripting.runtime import Rules

Wanted = TypeVar("Wanted", bound=Entity)
Parsed = TypeVar("Parsed")


def public_id(owner: Entity) -> str:
    """As a builder writes it."""
    return (owner.definition.id if isinstance(owner, Thing) else owner.id).partition(":")[2]


def text_of(value: Value, user: str) -> str:
    if not isinstance(value, str):
        raise ScriptError(f"{user}() needs a text, not {describe(value)}")
    return value


def owner_of(value: Value, wanted: type[Wanted], user: str, hint: str) -> Wanted:
    if not (isinstance(value, Face) and isinstance(value.owner, wanted)):
        shown = f"the {value.kind} {value.text()}" if isinstance(value, Face) else describe(value)
        raise ScriptError(f"{user}() cannot use {shown}", hint=hint)
    value.require_access()
    return value.owner


def paid_text(rules: Rules, value: Value, listeners: int) -> str:
    """`value` as text, once its way to that many has been paid for."""
    text = show(rules.run, value)
    rules.run.budget.charge(20 + len(text) // 4 + listeners * (1 + len(text) // 200))
    return text


def charge_deed(rules: Rules, moved: Holder, *rooms: Room) -> None:
    size = sum(1 for _ in moved.all_things()) + sum(len(room.players) + len(room.things) for room in rooms)
    rules.run.budget.charge(limits.DEED_STEPS + 3 * size)


def room_in_play(rules: Rules, actor: Actor) -> Room:
    here = rules.world.room_of(actor)
    if here is None:
        raise ScriptError(f"{actor.name} is not in play", hint="Its room is nil then.")
    return here


def perform(rules: Rules, actor: Actor, line: str) -> None:
    """A command of the world, all of it or none. Raises Refusal."""
    here = room_in_play(rules, actor)
    paid_text(rules, line, len(here.players))
    rules.run.budget.charge(limits.DEED_STEPS + 4 * (len(here.things) + len(actor.things)))
    rules.world.journal.attempt(rules.perform, actor, line)


def full_id(rules: Rules, id: str) -> str:
    """An id alone means the zone of the file that the script belongs to."""
    return address_in(author(rules).partition("/")[0], id)[:500]


def author(rules: Rules) -> str:
    """The id of whose script the running line is in."""
    caller = rules.run.caller
    assert caller is not None and isinstance(caller.receiver, Face)
    return public_id(caller.receiver.owner)


def things_made_by(rules: Rules, definition: str) -> int:
    return 1 + sum(
        things_made_by(rules, inner) for inner in rules.world.things.definitions[definition].contents
    )


def room_named(rules: Rules, zone: Zone | None, id: str) -> Room:
    address = address_in(zone.definition.id, id)[:500] if zone else full_id(rules, id)
    if address not in rules.world.rooms:
        raise ScriptError(f"there is no room {quote(id)}", hint=rules.run.suggest(address, rules.world.rooms))
    return rules.world.rooms[address]


def destination(rules: Rules, where: Value, wanted: type[Wanted], user: str) -> Wanted:
    if isinstance(where, str):
        where = rules.face_of(room_named(rules, None, where))
    holder = owner_of(
        where, wanted, user, "Players and NPCs move to a room or its id; items also to a holder."
    )
    able_to_hold(cast(Holder, holder))
    return holder


def able_to_hold(holder: Holder) -> Holder:
    if isinstance(holder, Thing) and not holder.definition.can_hold:
        raise Refusal(f"{holder.name} is not a container")
    return holder


def agent_of(rules: Rules, npc: Thing) -> Pursuer:
    room_in_play(rules, npc)
    agent = rules.troupe.one_of(npc, Pursuer)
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


def set_timer(rules: Rules, owner: Entity, seconds: Value, name: Value, repeats: bool) -> None:
    time = seconds_of(seconds, "a timer's time", hint='For example: self.after(5, "ding");')
    rules.run.budget.charge(20)
    script = rules.chain.part if rules.chain.doing == "loading" else None
    rules.timers.set(owner, checked_name(name, "a timer"), time, repeats, script)


def parsed_ap(rules: Rules, parse: Callable[[Source], Parsed], text: str) -> Parsed:
    rules.run.budget.charge(limits.DEED_STEPS + 9 * len(text))
    try:
        return parse(Source("AP", text))
    except ScriptError as error:
        assert error.place is not None
        raise ScriptError(
            f"in this AP, at character {error.place.offset + 1}: {error.message}", hint=error.hint
        ) from None
