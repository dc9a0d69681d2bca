"""The builder's interface: every property and method of the world's objects. docs/scripting.md lists them.

A function here may give back plain Python lists and the world's own objects, and may raise Refusal.
"""

from __future__ import annotations

import inspect
import zlib
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, cast, get_args

from scripts.ap.host import Guide
from scripts.ap.parser import parse_events, parse_program
from scripts.ap.values import as_text
from scripts.errors import ScriptError, quote
from scripts.mogemoge import List, Value
from scripts.mogemoge.limits import TOKEN_STEPS
from server.actions import inventory, latches, movement, resets, speech
from server.scripting import limits
from server.scripting.interface.arguments import (
    able_to_hold,
    agent_of,
    author,
    charge_deed,
    destination,
    full_id,
    owner_of,
    paid_text,
    parsed_ap,
    perform,
    public_id,
    room_in_play,
    room_named,
    seconds_of,
    set_timer,
    text_of,
    things_made_by,
)
from server.scripting.interface.objects import Face, Kind, Member
from server.scripting.mogemoge.stored_values import checked_name
from server.scripting.val.limits import PATIENCE
from server.text import matching
from server.text.directions import exit_name
from server.world.entities import Actor, Entity, Exit, Holder, Player, Room, Thing, Zone
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.scripting.runtime import Rules

Function = TypeVar("Function", bound=Callable[..., Any])

INTERFACE: dict[Kind, dict[str, Member]] = {kind: {} for kind in get_args(Kind)}
FUNCTIONS: dict[str, Member] = {}

_THINGS = "item npc"
_ACTORS = f"player {_THINGS}"
_HOLDERS = f"room {_ACTORS}"
_OWNERS = f"zone {_HOLDERS}"


class Refused(Exception):
    """A command's `refuse(text)`. It passes through the engine, which lets no script catch it."""


def _offer(kinds: str, name: str = "", is_property: bool = False) -> Callable[[Function], Function]:
    def enter(function: Function) -> Function:
        code = function.__code__
        arity = None if code.co_flags & inspect.CO_VARARGS else code.co_argcount - 2
        for members in [INTERFACE[cast(Kind, kind)] for kind in kinds.split()] or [FUNCTIONS]:
            members[name or function.__name__.rstrip("_")] = Member(function, arity, is_property)
        return function

    return enter


def _property(kinds: str, name: str = "") -> Callable[[Function], Function]:
    return _offer(kinds, name, is_property=True)


# What things are


@_property(f"{_OWNERS} door", "id")
def identity(rules: Rules, subject: Entity | Exit) -> str:
    return subject.name if isinstance(subject, Exit) else public_id(subject)


@_property(f"{_OWNERS} door")
def name(rules: Rules, subject: Player | Thing | Room | Zone | Exit) -> str:
    if isinstance(subject, Exit):
        return subject.definition.door_name
    return subject.name if isinstance(subject, Player) else subject.definition.name


@_property(f"{_OWNERS} door")
def kind(rules: Rules, subject: Entity | Exit) -> str:
    return "door" if isinstance(subject, Exit) else rules.face_of(subject).kind


@_property(_HOLDERS)
def description(rules: Rules, subject: Player | Thing | Room) -> str:
    return rules.world.variables.description(
        subject, "" if isinstance(subject, Player) else subject.definition.description
    )


@_property(_ACTORS)
def room(rules: Rules, actor: Actor) -> Room | None:
    return rules.world.room_of(actor)


@_property(_OWNERS)
def zone(rules: Rules, owner: Entity) -> Zone | None:
    return rules.world.zone_of(owner)


@_property(_THINGS)
def holder(rules: Rules, thing: Thing) -> Holder | None:
    return thing.holder


@_property("player")
def facing(rules: Rules, player: Player) -> str:
    return player.facing


@_property("item door")
def latch(rules: Rules, target: latches.Latched) -> str | None:
    return latches.latch_of(target)


# Finding


@_offer(_HOLDERS)
def contents(rules: Rules, holder: Holder) -> list[Thing]:
    return holder.things


@_offer("room zone")
def players(rules: Rules, place: Room | Zone) -> list[Player]:
    if isinstance(place, Room):
        return list(place.players)
    rules.run.budget.charge(len(rules.world.online) // 4)
    return [player for player in rules.world.online.values() if player.room.zone is place]


@_offer(_HOLDERS)
def find(rules: Rules, holder: Holder, words: Value) -> Actor | None:
    phrase = text_of(words, "find")
    near: list[Actor] = [*holder.things, *(holder.players if isinstance(holder, Room) else ())]
    rules.run.budget.charge(len(phrase) // 8 + (6 + len(near)) * (3 + min(len(phrase), 200) // 8))
    if "/" in phrase:
        return next((thing for thing in holder.things if public_id(thing) == phrase), None)
    return next(iter(matching.find(phrase, near)), None)


@_offer("zone", "room")
def room_of_zone(rules: Rules, zone: Zone, id: Value) -> Room:
    return room_named(rules, zone, text_of(id, "room"))


@_offer("zone")
def rooms(rules: Rules, zone: Zone) -> list[Room]:
    return list(zone.rooms.values())


@_offer("room")
def exits(rules: Rules, room: Room) -> list[str]:
    return list(room.exits)


@_offer("room")
def exit_(rules: Rules, room: Room, way: Value) -> Room | None:
    exit = room.exits.get(exit_name(text_of(way, "exit")[:200]))
    return exit.to if exit else None


@_offer("room")
def door(rules: Rules, room: Room, way: Value) -> Exit | None:
    exit = room.exits.get(exit_name(text_of(way, "door")[:200]))
    return exit if exit and exit.door else None


# Telling


@_offer(_OWNERS)
def tell(rules: Rules, owner: Entity, text: Value, but: Value) -> None:
    audience = players(rules, owner) if isinstance(owner, Room | Zone) else [owner]
    left_out = [
        each.owner for each in (but.items if isinstance(but, List) else [but]) if isinstance(each, Face)
    ]
    line = paid_text(rules, text, len(audience) * (1 + len(left_out) // 16))
    links = [
        each.link for each in audience if isinstance(each, Player) and each.link and each not in left_out
    ]
    if links:
        rules.world.journal.tell(links, ((line, "plain"),))


@_offer(_ACTORS)
def say(rules: Rules, actor: Actor, text: Value) -> None:
    speech.say(rules.world, actor, paid_text(rules, text, len(room_in_play(rules, actor).players)))


@_offer(_ACTORS)
def emote(rules: Rules, actor: Actor, text: Value) -> None:
    speech.emote(rules.world, actor, paid_text(rules, text, len(room_in_play(rules, actor).players)))


# Changing the world


@_offer("player npc")
def do(rules: Rules, actor: Actor, line: Value) -> bool:
    try:
        perform(rules, actor, text_of(line, "do"))
    except Refusal as refusal:
        rules.run.budget.charge(300)  # it may have looked for a suggestion
        rules.world.tell(actor, str(refusal), "problem")
        return False
    return True


@_offer(_ACTORS)
def move(rules: Rules, actor: Actor, where: Value) -> None:
    if isinstance(actor, Thing) and not actor.definition.is_npc:
        charge_deed(rules, actor)
        inventory.transfer(rules.world, actor, destination(rules, where, Holder, "move"))
        return
    here, there = room_in_play(rules, actor), destination(rules, where, Room, "move")
    charge_deed(rules, actor, here, there)
    movement.jump(rules.world, actor, there)


@_offer("player npc")
def give(rules: Rules, actor: Actor, item: Value, to: Value) -> None:
    hint = "Write giver.give(item, receiver). receiver.spawn(id) makes a new item."
    thing, receiver = owner_of(item, Thing, "give", hint), owner_of(to, Holder, "give", hint)
    if thing.holder is not actor:
        raise Refusal(f"{actor.name} does not have {thing.name}")
    is_person = isinstance(receiver, Player) or (isinstance(receiver, Thing) and receiver.definition.is_npc)
    if not is_person or rules.world.room_of(receiver) is not room_in_play(rules, actor):
        raise Refusal("the receiver must be a player or an NPC in the same room")
    charge_deed(rules, thing, actor.room)
    inventory.give(rules.world, actor, thing, cast(Actor, receiver))


@_offer(_HOLDERS)
def spawn(rules: Rules, holder: Holder, id: Value) -> Thing:
    plans, written = rules.world.things.definitions, text_of(id, "spawn")
    address = full_id(rules, written)
    kinds = ("item", "npc") if isinstance(holder, Room) else ("item",)
    definition = next((f"{kind}:{address}" for kind in kinds if f"{kind}:{address}" in plans), None)
    if definition is None:
        hint = rules.run.suggest(address, (known.partition(":")[2] for known in plans))
        raise ScriptError(f"there is no {' or '.join(kinds)} {quote(written)}", hint=hint)
    rules.run.budget.charge(limits.DEED_STEPS * things_made_by(rules, definition) + len(holder.things) // 16)
    thing = inventory.spawn(rules.world, definition, able_to_hold(holder))
    rules.cast.follow([thing], "nested")  # at once, so that its methods can be called
    return thing


@_offer(_THINGS)
def destroy(rules: Rules, thing: Thing) -> None:
    charge_deed(rules, thing)
    inventory.destroy(rules.world, thing)


def _offer_latch(verb: latches.Verb) -> None:
    @_offer("item door", verb)
    def operate(rules: Rules, target: latches.Latched) -> None:
        rules.run.budget.charge(limits.DEED_STEPS)
        latches.force(rules.world, verb, target)


for _verb in get_args(latches.Verb):
    _offer_latch(_verb)


@_offer("zone")
def reset(rules: Rules, zone: Zone) -> None:
    resets.reset(rules.world, zone, lambda listed: rules.run.budget.charge(10 + 20 * listed))


# Tokens and timers


@_offer(_OWNERS)
def throw(rules: Rules, owner: Entity, name: Value = None, *args: Value) -> None:
    rules.run.budget.charge(TOKEN_STEPS)
    rules.chain.throw(rules.face_of(owner), checked_name(name, "a token"), args)


@_offer(_OWNERS)
def dispose(rules: Rules, owner: Entity, name: Value) -> None:
    rules.run.budget.charge(TOKEN_STEPS // 2)
    rules.chain.dispose(rules.face_of(owner), checked_name(name, "a token"))


@_offer(_OWNERS)
def exist(rules: Rules, owner: Entity, name: Value) -> bool:
    return rules.chain.exists(rules.face_of(owner), checked_name(name, "a token"))


@_offer(_OWNERS)
def after(rules: Rules, owner: Entity, seconds: Value, name: Value) -> None:
    set_timer(rules, owner, seconds, name, repeats=False)


@_offer(_OWNERS)
def every(rules: Rules, owner: Entity, seconds: Value, name: Value) -> None:
    set_timer(rules, owner, seconds, name, repeats=True)


@_offer(_OWNERS)
def cancel(rules: Rules, owner: Entity, name: Value) -> None:
    rules.timers.cancel(owner.id, checked_name(name, "a timer"))


# AP


@_offer("player")
def save_program(rules: Rules, player: Player, program: Value) -> None:
    text = text_of(program, "save_program")
    # Two different programs from one script are both installed; the same one is not installed twice.
    guide = Guide(f"{author(rules)}~{zlib.crc32(text.encode()):x}", parsed_ap(rules, parse_program, text))
    room_in_play(rules, player)
    machine = rules.pilot_of(player).edit()
    work = machine.work
    machine.interrupt(machine.guide_program(guide))
    rules.run.budget.charge(3 * (machine.work - work))


@_offer("player")
def save_event(rules: Rules, player: Player, events: Value) -> None:
    guide = Guide(author(rules), events=parsed_ap(rules, parse_events, text_of(events, "save_event")))
    room_in_play(rules, player)
    rules.pilot_of(player).edit().install_events(guide)


@_offer("player")
def ap_value(rules: Rules, player: Player, name: Value) -> str:
    room_in_play(rules, player)
    rules.world.changes.read_time()
    machine = rules.pilot_of(player).machine
    text = as_text(machine.memory.read(text_of(name, "ap_value")[:200]))
    rules.run.budget.charge(10 + len(text) // 2)
    return text


@_offer("player")
def is_driven(rules: Rules, player: Player) -> bool:
    return player.link is not None and rules.pilot_of(player).is_driving


# VAL


@_offer("npc")
def pursue(rules: Rules, npc: Thing, goal: Value, seconds: Value) -> None:
    agent = agent_of(rules, npc)
    if goal is None:
        agent.give_up()
    else:
        agent.pursue(text_of(goal, "pursue"), seconds_of(seconds, "the patience of pursue()", PATIENCE))


@_offer("npc")
def pursuit(rules: Rules, npc: Thing) -> str | None:
    return agent_of(rules, npc).pursuit


# Functions


@_offer("")
def refuse(rules: Rules, _: None, text: Value) -> None:
    if rules.chain.doing != "command":
        raise ScriptError("refuse() is for commands", hint="By the time of its event, a deed is done.")
    raise Refused(paid_text(rules, "You can't do that." if text is None else text, 1))


@_offer("")
def now(rules: Rules, _: None) -> float:
    rules.world.changes.read_time()
    return rules.world.clock.now()


@_offer("")
def hour(rules: Rules, _: None) -> int:
    return rules.world.hour()
