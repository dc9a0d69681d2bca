"""The methods that act, move, make and remove things, and change doors and exits."""

from typing import cast, get_args

from scripts.errors import ScriptError, quote
from scripts.mogemoge import Value
from server.actions import alterations, inventory, latches, movement, resets
from server.scripting import limits
from server.scripting.interface.arguments import (
    able_to_hold,
    checked_line,
    destination,
    owner_of,
    paid_text,
    room_in_play,
    text_of,
)
from server.scripting.interface.ids import full_id, known_part, room_named
from server.scripting.interface.table import ACTORS, HOLDERS, THINGS, method
from server.scripting.principal import actions_within, allowed_zones, require_own_files, require_permission
from server.scripting.repeated_words import repeating
from server.scripting.runtime import Runtime
from server.text.directions import exit_name
from server.world.entities import Actor, Holder, Player, Room, Thing, Zone
from server.world.refusal import Refusal

_EXIT_STEPS = 20  # for each exit of the two rooms that a link changes


@method("player npc")
def do(runtime: Runtime, actor: Actor, line: Value) -> bool:
    try:
        perform(runtime, actor, text_of(line, "do"))
    except Refusal as refusal:
        runtime.execution.charge(300)  # it may have looked for a suggestion
        runtime.world.tell(actor, str(refusal), "problem")
        return False
    return True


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


@method(ACTORS, for_visitors=True)
def move(runtime: Runtime, actor: Actor, where: Value) -> None:
    if isinstance(actor, Thing) and not actor.definition.is_npc:
        _charge_action(runtime, actor)
        inventory.transfer(runtime.world, actor, destination(runtime, where, Holder, "move"))
        return
    here = room_in_play(runtime, actor)
    there = destination(runtime, where, Room, "move", of_player=isinstance(actor, Player))
    _charge_action(runtime, actor, here, there)
    movement.jump(runtime.world, actor, there, is_forced=True)


@method("player npc")
def give(runtime: Runtime, actor: Actor, item: Value, to: Value) -> None:
    hint = "Write giver.give(item, receiver). receiver.spawn(id) makes a new item."
    thing, receiver = owner_of(item, Thing, "give", hint), owner_of(to, Holder, "give", hint, or_visitor=True)
    if thing.holder is not actor:
        raise Refusal(f"{actor.name} does not have {thing.name}")
    is_person = isinstance(receiver, Player) or (isinstance(receiver, Thing) and receiver.definition.is_npc)
    if not is_person or runtime.world.room_of(receiver) is not room_in_play(runtime, actor):
        raise Refusal("the receiver must be a player or an NPC in the same room")
    _charge_action(runtime, thing, actor.room)
    inventory.give(runtime.world, actor, thing, cast(Actor, receiver), is_forced=True)


@method(HOLDERS, for_visitors=True)
def spawn(runtime: Runtime, holder: Holder, id: Value) -> Thing:
    definitions, written = known_part(runtime).things, text_of(id, "spawn")
    address = full_id(runtime, written)
    kinds = ("item", "npc") if isinstance(holder, Room) else ("item",)
    definition = next((f"{kind}:{address}" for kind in kinds if f"{kind}:{address}" in definitions), None)
    for each in kinds if definition is None else ():
        if numbered := known_part(runtime).address_of_vnum(each, written, address.partition("/")[0]):
            definition, address = f"{each}:{numbered}", numbered
            break
    if definition is None:
        hint = runtime.run.suggest(address, (known.partition(":")[2] for known in definitions))
        raise ScriptError(f"there is no {' or '.join(kinds)} {quote(written)}", hint=hint)
    require_own_files(runtime.world, runtime.run, definition)
    runtime.execution.charge(
        limits.ACTION_STEPS * _things_made_by(runtime, definition) + len(holder.things) // 16
    )
    thing = inventory.spawn(runtime.world, definition, able_to_hold(holder))
    runtime.loader.update([thing], "nested")  # at once, so that its methods can be called
    return thing


@method(THINGS)
def destroy(runtime: Runtime, thing: Thing) -> None:
    _charge_action(runtime, thing)
    inventory.destroy(runtime.world, thing)


def _add_latch_method(verb: latches.Verb) -> None:
    @method("item door", verb)
    def operate(runtime: Runtime, target: latches.Latched) -> None:
        runtime.execution.charge(limits.ACTION_STEPS)
        latches.force(runtime.world, verb, target)


for _verb in get_args(latches.Verb):
    _add_latch_method(_verb)


@method("room")
def link(runtime: Runtime, room: Room, way: Value, to: Value, hidden: Value) -> None:
    name, hint = exit_name(checked_line(way, "an exit's name")), 'Write room.link("down", "cellar").'
    if not isinstance(hidden, bool | None):
        raise ScriptError("the third argument of link() is true for a hidden exit, or false")
    there = runtime.proxies.of(room_named(runtime, None, to)) if isinstance(to, str) else to
    beyond = owner_of(there, Room, "link", hint)
    if name in room.exits:  # the old exit's door may have its other side in another zone
        require_permission(runtime.world, runtime.run, room.exits[name].to)
    runtime.execution.charge(limits.ACTION_STEPS + _EXIT_STEPS * (len(room.exits) + len(beyond.exits)))
    alterations.set_exit(runtime.world, room, name, beyond, bool(hidden))


@method("room")
def unlink(runtime: Runtime, room: Room, way: Value) -> None:
    name = exit_name(checked_line(way, "an exit's name"))
    beyond = room.exits[name].to.exits if name in room.exits else ()
    if name in room.exits:
        require_permission(runtime.world, runtime.run, room.exits[name].to)
    runtime.execution.charge(limits.ACTION_STEPS + _EXIT_STEPS * (len(room.exits) + len(beyond)))
    alterations.set_exit(runtime.world, room, name, None)


@method("zone")
def reset(runtime: Runtime, zone: Zone) -> None:
    resets.reset(runtime.world, zone, lambda listed: runtime.execution.charge(10 + 20 * listed))


def _charge_action(runtime: Runtime, moved: Holder, *rooms: Room) -> None:
    """Charge for moving something, by the size of it and of the rooms that are told."""
    size = sum(1 for _ in moved.all_things()) + sum(len(room.players) + len(room.things) for room in rooms)
    runtime.execution.charge(limits.ACTION_STEPS + 3 * size)


def _things_made_by(runtime: Runtime, definition: str) -> int:
    """Count the things that spawning a definition makes, its contents included."""
    return 1 + sum(
        _things_made_by(runtime, inner) for inner in runtime.world.things.definitions[definition].contents
    )
