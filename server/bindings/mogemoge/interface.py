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
from scripts.errors import ScriptError, Source, quote
from scripts.mogemoge import List, Value, describe, show
from scripts.mogemoge.limits import TOKEN_STEPS
from server.bindings.mogemoge import limits
from server.bindings.mogemoge.data import checked_name
from server.bindings.mogemoge.faces import Face, Kind, Member
from server.world import handling, latches, movement, naming, resets, speech
from server.world.directions import exit_name
from server.world.messages import Refusal
from server.world.model import Actor, Exit, Holder, Owner, Player, Room, Thing, Zone

if TYPE_CHECKING:
    from server.bindings.mogemoge.rules import Rules

Function = TypeVar("Function", bound=Callable[..., Any])
Wanted = TypeVar("Wanted", bound=Owner)
Parsed = TypeVar("Parsed")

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


@_property(f"{_OWNERS} door")
def id_(rules: Rules, subject: Owner | Exit) -> str:
    if isinstance(subject, Exit):
        return subject.name
    return (subject.plan.definition if isinstance(subject, Thing) else subject.id).partition(":")[2]


@_property(f"{_OWNERS} door")
def name(rules: Rules, subject: Player | Thing | Room | Zone | Exit) -> str:
    if isinstance(subject, Exit):
        return subject.plan.door_name
    return subject.name if isinstance(subject, Player) else subject.plan.name


@_property(f"{_OWNERS} door")
def kind(rules: Rules, subject: Owner | Exit) -> str:
    return "door" if isinstance(subject, Exit) else rules.face_of(subject).kind


@_property(_HOLDERS)
def description(rules: Rules, subject: Player | Thing | Room) -> str:
    return rules.world.variables.description(
        subject, "" if isinstance(subject, Player) else subject.plan.description
    )


@_property(_ACTORS)
def room(rules: Rules, actor: Actor) -> Room | None:
    return rules.world.room_of(actor)


@_property(_OWNERS)
def zone(rules: Rules, owner: Owner) -> Zone | None:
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
    phrase = _text(words, "find")
    near: list[Actor] = [*holder.things, *(holder.players if isinstance(holder, Room) else ())]
    rules.run.budget.charge(20 + 3 * len(near))
    if "/" in phrase:
        return next((thing for thing in holder.things if id_(rules, thing) == phrase), None)
    return next(iter(naming.find(phrase, near)), None)


@_offer("zone", "room")
def room_of_zone(rules: Rules, zone: Zone, id: Value) -> Room:
    return _room(rules, zone, _text(id, "room"))


@_offer("room")
def exits(rules: Rules, room: Room) -> list[str]:
    return list(room.exits)


@_offer("room")
def exit_(rules: Rules, room: Room, way: Value) -> Room | None:
    exit = room.exits.get(exit_name(_text(way, "exit")[:200]))
    return exit.to if exit else None


@_offer("room")
def door(rules: Rules, room: Room, way: Value) -> Exit | None:
    exit = room.exits.get(exit_name(_text(way, "door")[:200]))
    return exit if exit and exit.door else None


# Telling


@_offer(_OWNERS)
def tell(rules: Rules, owner: Owner, text: Value, but: Value) -> None:
    audience = players(rules, owner) if isinstance(owner, Room | Zone) else [owner]
    left_out = [
        each.owner for each in (but.items if isinstance(but, List) else [but]) if isinstance(each, Face)
    ]
    line = _aloud(rules, text, len(audience) * (1 + len(left_out) // 16))
    links = [
        each.link for each in audience if isinstance(each, Player) and each.link and each not in left_out
    ]
    if links:
        rules.world.journal.tell(links, ((line, "plain"),))


@_offer(_ACTORS)
def say(rules: Rules, actor: Actor, text: Value) -> None:
    speech.say(rules.world, actor, _aloud(rules, text, len(_here(rules, actor).players)))


@_offer(_ACTORS)
def emote(rules: Rules, actor: Actor, text: Value) -> None:
    speech.emote(rules.world, actor, _aloud(rules, text, len(_here(rules, actor).players)))


# Changing the world


@_offer("player npc")
def do(rules: Rules, actor: Actor, line: Value) -> bool:
    here = _here(rules, actor)
    text = _aloud(rules, _text(line, "do"), len(here.players))
    rules.run.budget.charge(limits.DEED_STEPS + 4 * (len(here.things) + len(actor.things)))
    try:
        rules.world.journal.attempt(rules.perform, actor, text)
    except Refusal as refusal:
        rules.run.budget.charge(300)  # it may have looked for a suggestion
        rules.world.tell(actor, str(refusal), "problem")
        return False
    return True


@_offer(_ACTORS)
def move(rules: Rules, actor: Actor, where: Value) -> None:
    if isinstance(actor, Thing) and not actor.plan.is_npc:
        _charge_deed(rules, actor)
        handling.transfer(rules.world, actor, _destination(rules, where, Holder, "move"))
        return
    here, there = _here(rules, actor), _destination(rules, where, Room, "move")
    _charge_deed(rules, actor, here, there)
    movement.jump(rules.world, actor, there)


@_offer("player npc")
def give(rules: Rules, actor: Actor, item: Value, to: Value) -> None:
    hint = "Write giver.give(item, receiver). receiver.spawn(id) makes a new item."
    thing, receiver = _owner(item, Thing, "give", hint), _owner(to, Holder, "give", hint)
    if thing.holder is not actor:
        raise Refusal(f"{actor.name} does not have {thing.name}")
    is_person = isinstance(receiver, Player) or (isinstance(receiver, Thing) and receiver.plan.is_npc)
    if not is_person or rules.world.room_of(receiver) is not _here(rules, actor):
        raise Refusal("the receiver must be a player or an NPC in the same room")
    _charge_deed(rules, thing, actor.room)
    handling.give(rules.world, actor, thing, cast(Actor, receiver))


@_offer(_HOLDERS)
def spawn(rules: Rules, holder: Holder, id: Value) -> Thing:
    plans, written = rules.world.things.plans, _text(id, "spawn")
    address = _address(rules, written)
    kinds = ("item", "npc") if isinstance(holder, Room) else ("item",)
    definition = next((f"{kind}:{address}" for kind in kinds if f"{kind}:{address}" in plans), None)
    if definition is None:
        hint = rules.run.suggest(address, (known.partition(":")[2] for known in plans))
        raise ScriptError(f"there is no {' or '.join(kinds)} {quote(written)}", hint=hint)
    rules.run.budget.charge(limits.DEED_STEPS + len(holder.things) // 16)
    thing = handling.spawn(rules.world, definition, _able_to_hold(holder))
    rules.cast.follow([thing], spawning=True)  # at once, so that its methods can be called
    return thing


@_offer(_THINGS)
def destroy(rules: Rules, thing: Thing) -> None:
    _charge_deed(rules, thing)
    doomed = [thing, *thing.all_things()]
    for each in doomed:
        for token in list(rules.tokens.stored.get(each.id, ())):
            rules.tokens.dispose(each, rules.cast.zone_of(each), token)
        for timer in list(rules.timers.alarms.get(each.id, ())):
            rules.timers.cancel(each.id, timer)
    handling.destroy(rules.world, thing)


def _offer_latch(verb: latches.Verb) -> None:
    @_offer("item door", verb)
    def operate(rules: Rules, target: latches.Latched) -> None:
        rules.run.budget.charge(limits.DEED_STEPS)
        latches.force(rules.world, verb, target)


for _verb in get_args(latches.Verb):
    _offer_latch(_verb)


@_offer("zone")
def reset(rules: Rules, zone: Zone) -> None:
    rules.run.budget.charge(
        limits.DEED_STEPS + sum(8 + 20 * len(each.plan.contents) for each in zone.rooms.values())
    )
    resets.reset(rules.world, zone)


# Tokens and timers


@_offer(_OWNERS)
def throw(rules: Rules, owner: Owner, name: Value = None, *args: Value) -> None:
    rules.run.budget.charge(TOKEN_STEPS)
    rules.chain.throw(rules.face_of(owner), checked_name(name, "a token"), args)


@_offer(_OWNERS)
def dispose(rules: Rules, owner: Owner, name: Value) -> None:
    rules.run.budget.charge(TOKEN_STEPS // 2)
    rules.chain.dispose(rules.face_of(owner), checked_name(name, "a token"))


@_offer(_OWNERS)
def exist(rules: Rules, owner: Owner, name: Value) -> bool:
    return rules.chain.exists(rules.face_of(owner), checked_name(name, "a token"))


@_offer(_OWNERS)
def after(rules: Rules, owner: Owner, seconds: Value, name: Value) -> None:
    _set_timer(rules, owner, seconds, name, repeats=False)


@_offer(_OWNERS)
def every(rules: Rules, owner: Owner, seconds: Value, name: Value) -> None:
    _set_timer(rules, owner, seconds, name, repeats=True)


@_offer(_OWNERS)
def cancel(rules: Rules, owner: Owner, name: Value) -> None:
    rules.timers.cancel(owner.id, checked_name(name, "a timer"))


# AP


@_offer("player")
def save_program(rules: Rules, player: Player, program: Value) -> None:
    text = _text(program, "save_program")
    # Two different programs from one script are both installed; the same one is not installed twice.
    guide = Guide(f"{_author(rules)}~{zlib.crc32(text.encode()):x}", _ap(rules, parse_program, text))
    _here(rules, player)
    machine = rules.edit_program(player)
    machine.interrupt(machine.guide_program(guide))


@_offer("player")
def save_event(rules: Rules, player: Player, events: Value) -> None:
    guide = Guide(_author(rules), events=_ap(rules, parse_events, _text(events, "save_event")))
    _here(rules, player)
    rules.edit_program(player).install_events(guide)


# Functions


@_offer("")
def refuse(rules: Rules, _: None, text: Value) -> None:
    if rules.chain.doing != "command":
        raise ScriptError("refuse() is for commands", hint="By the time of its event, a deed is done.")
    raise Refused(_aloud(rules, "You can't do that." if text is None else text, 1))


@_offer("")
def now(rules: Rules, _: None) -> float:
    return rules.world.clock.now()


def _text(value: Value, user: str) -> str:
    if not isinstance(value, str):
        raise ScriptError(f"{user}() needs a text, not {describe(value)}")
    return value


def _owner(value: Value, wanted: type[Wanted], user: str, hint: str) -> Wanted:
    if not (isinstance(value, Face) and isinstance(value.owner, wanted)):
        shown = f"the {value.kind} {value.text()}" if isinstance(value, Face) else describe(value)
        raise ScriptError(f"{user}() cannot use {shown}", hint=hint)
    value.require_existence()
    return value.owner


def _aloud(rules: Rules, value: Value, listeners: int) -> str:
    """`value` as text, once its way to that many has been paid for."""
    text = show(rules.run, value)
    rules.run.budget.charge(20 + len(text) // 4 + listeners * (1 + len(text) // 200))
    return text


def _charge_deed(rules: Rules, moved: Holder, *rooms: Room) -> None:
    size = sum(1 for _ in moved.all_things()) + sum(len(room.players) + len(room.things) for room in rooms)
    rules.run.budget.charge(limits.DEED_STEPS + 3 * size)


def _here(rules: Rules, actor: Actor) -> Room:
    here = rules.world.room_of(actor)
    if here is None:
        raise ScriptError(f"{actor.name} is not in play", hint="Its room is nil then.")
    return here


def _address(rules: Rules, id: str) -> str:
    """An id alone means the zone of the file that the script belongs to."""
    return (id if "/" in id else f"{_author(rules).partition('/')[0]}/{id}")[:500].lower()


def _author(rules: Rules) -> str:
    assert rules.chain.part is not None
    return id_(rules, rules.chain.part.owner)


def _room(rules: Rules, zone: Zone | None, id: str) -> Room:
    address = f"{zone.plan.id}/{id}".lower() if zone and "/" not in id else _address(rules, id)
    if address not in rules.world.rooms:
        raise ScriptError(f"there is no room {quote(id)}", hint=rules.run.suggest(address, rules.world.rooms))
    return rules.world.rooms[address]


def _destination(rules: Rules, where: Value, wanted: type[Wanted], user: str) -> Wanted:
    if isinstance(where, str):
        where = rules.face_of(_room(rules, None, where))
    holder = _owner(where, wanted, user, "Players and NPCs move to a room or its id; items also to a holder.")
    _able_to_hold(cast(Holder, holder))
    return holder


def _able_to_hold(holder: Holder) -> Holder:
    if isinstance(holder, Thing) and not (holder.plan.container or holder.plan.is_npc):
        raise Refusal(f"{holder.name} is not a container")
    return holder


def _set_timer(rules: Rules, owner: Owner, seconds: Value, name: Value, repeats: bool) -> None:
    is_number = isinstance(seconds, int | float) and not isinstance(seconds, bool)
    if not (is_number and limits.SHORTEST_TIMER <= cast(float, seconds) <= limits.LONGEST_TIMER):
        hint = 'For example: self.after(5, "ding");'
        raise ScriptError(f"a timer's time is from {limits.SHORTEST_TIMER} seconds to a year", hint=hint)
    rules.run.budget.charge(20)
    script = rules.chain.part if rules.chain.doing == "loading" else None
    rules.timers.set(owner, checked_name(name, "a timer"), float(cast(float, seconds)), repeats, script)


def _ap(rules: Rules, parse: Callable[[Source], Parsed], text: str) -> Parsed:
    rules.run.budget.charge(limits.DEED_STEPS + 9 * len(text))
    try:
        return parse(Source("AP", text))
    except ScriptError as error:
        assert error.place is not None
        raise ScriptError(
            f"in this AP, at character {error.place.offset + 1}: {error.message}", hint=error.hint
        ) from None
