"""Every property and function of the builder's interface. docs/builders/scripting-reference.md lists them.

Each gets the runtime and its subject, and then the script's arguments. It may return plain Python lists and
the world's own objects, and may raise Refusal.
"""

import inspect
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, cast, get_args

from scripts.ap.host import Guide
from scripts.ap.parser import parse_events, parse_program
from scripts.ap.values import as_text
from scripts.errors import ScriptError, quote
from scripts.mogemoge import List, Value, describe
from scripts.mogemoge.limits import TOKEN_STEPS
from scripts.mogemoge.values import check_text
from server.actions import alterations, inventory, latches, movement, resets, speech
from server.scripting import limits
from server.scripting.ap.runner import ApRunner
from server.scripting.interface.arguments import (
    able_to_hold,
    agent_of,
    author,
    charge_action,
    checked_line,
    destination,
    full_id,
    known_part,
    owner_of,
    paid_text,
    parsed_ap,
    perform,
    room_in_play,
    room_named,
    seconds_of,
    set_timer,
    text_of,
    things_made_by,
)
from server.scripting.mogemoge.proxies import EntityProxy, Kind, Proxy, kind_of
from server.scripting.mogemoge.stored_values import checked_name
from server.scripting.mogemoge.verbs import ScriptRefusal
from server.scripting.mogemoge.vetoes import ScriptBlock
from server.scripting.principal import allowed_zones, require_own_files, require_permission
from server.scripting.repeated_words import hearers_of, repeating
from server.scripting.runtime import Runtime
from server.scripting.val.limits import PATIENCE
from server.text import colours, english, matching
from server.text.directions import exit_name
from server.world.entities import Actor, Entity, Exit, Holder, Player, Room, Thing, Zone
from server.world.refusal import Refusal

Function = TypeVar("Function", bound=Callable[..., Any])


_WORD = re.compile(r"\w+")
_EXIT_STEPS = 20  # for each exit of the two rooms that a link changes

_THINGS = "item npc"
_ACTORS = f"player {_THINGS}"
_HOLDERS = f"room {_ACTORS}"
_OWNERS = f"zone {_HOLDERS}"


@dataclass(frozen=True, slots=True)
class Member:
    function: Callable[..., Any]
    arity: int | None  # None takes any number
    is_property: bool = False
    for_visitors: bool = False  # whether a home's code may call it on a player


INTERFACE: dict[Kind, dict[str, Member]] = {kind: {} for kind in get_args(Kind)}
FUNCTIONS: dict[str, Member] = {}  # those that have no subject


def _method(
    kinds: str, name: str = "", is_property: bool = False, for_visitors: bool = False
) -> Callable[[Function], Function]:
    """Make a function a method of those kinds of object, or with no kinds a bare function."""

    def enter(function: Function) -> Function:
        code = function.__code__
        arity = None if code.co_flags & inspect.CO_VARARGS else code.co_argcount - 2
        for members in [INTERFACE[cast(Kind, kind)] for kind in kinds.split()] or [FUNCTIONS]:
            members[name or function.__name__.rstrip("_")] = Member(
                function, arity, is_property, for_visitors
            )
        return function

    return enter


def _property(kinds: str, name: str = "") -> Callable[[Function], Function]:
    return _method(kinds, name, is_property=True)


# What things are


@_property(f"{_OWNERS} door", "id")
def identity(runtime: Runtime, subject: Entity | Exit) -> str:
    return subject.name if isinstance(subject, Exit) else subject.public_id


@_property(f"{_OWNERS} door")
def name(runtime: Runtime, subject: Entity | Exit) -> str:
    return subject.definition.door_name if isinstance(subject, Exit) else subject.label


@_property(f"{_OWNERS} door")
def kind(runtime: Runtime, subject: Entity | Exit) -> str:
    return kind_of(subject)


@_property(_HOLDERS)
def description(runtime: Runtime, subject: Player | Thing | Room) -> str:
    return runtime.world.variables.description(
        subject, "" if isinstance(subject, Player) else subject.definition.description
    )


@_property(_ACTORS)
def room(runtime: Runtime, actor: Actor) -> Room | None:
    return runtime.world.room_of(actor)


@_property(_OWNERS)
def zone(runtime: Runtime, owner: Entity) -> Zone | None:
    return runtime.world.zone_of(owner)


@_property(_THINGS)
def holder(runtime: Runtime, thing: Thing) -> Holder | None:
    return thing.holder


@_property("player")
def facing(runtime: Runtime, player: Player) -> str:
    return player.facing


@_property("item door")
def latch(runtime: Runtime, target: latches.Latched) -> str | None:
    return latches.latch_of(target)


# Finding


@_method(_HOLDERS, for_visitors=True)
def contents(runtime: Runtime, holder: Holder) -> list[Thing]:
    return holder.things


@_method("room zone")
def players(runtime: Runtime, place: Room | Zone) -> list[Player]:
    if isinstance(place, Room):
        return list(place.players)
    runtime.execution.charge(len(runtime.world.online) // 4)
    return [player for player in runtime.world.online.values() if player.room.zone is place]


@_method(_HOLDERS, for_visitors=True)
def find(runtime: Runtime, holder: Holder, words: Value) -> Actor | None:
    phrase = text_of(words, "find")
    near: list[Actor] = [*holder.things, *(holder.players if isinstance(holder, Room) else ())]
    runtime.execution.charge(len(phrase) // 8 + (6 + len(near)) * (3 + min(len(phrase), 200) // 8))
    if "/" in phrase:
        return next((thing for thing in holder.things if thing.public_id == phrase), None)
    return next(iter(matching.find(phrase, near)), None)


@_method(_HOLDERS, for_visitors=True)
def items(runtime: Runtime, holder: Holder) -> list[Thing]:
    runtime.execution.charge(len(holder.things) // 4)
    return [thing for thing in holder.things if not thing.is_npc]


@_method("room")
def people(runtime: Runtime, room: Room, but: Value) -> list[Actor]:
    runtime.execution.charge(len(room.things) // 4)
    everyone: list[Actor] = [*room.players, *(thing for thing in room.things if thing.is_npc)]
    return [each for each in everyone if not (isinstance(but, EntityProxy) and each is but.owner)]


@_method(_HOLDERS, for_visitors=True)
def count(runtime: Runtime, holder: Holder, id: Value) -> int:
    address, things = full_id(runtime, text_of(id, "count")), list(holder.all_things())
    runtime.execution.charge(2 * len(things))
    return sum(_is_a(thing, address) for thing in things)


@_method(_HOLDERS, for_visitors=True)
def is_a(runtime: Runtime, subject: Holder, id: Value) -> bool:
    return _is_a(subject, full_id(runtime, text_of(id, "is_a")))


def _is_a(subject: Holder, address: str) -> bool:
    return subject.public_id == address or address in subject.behaviour.like


@_method(_ACTORS, for_visitors=True)
def is_called(runtime: Runtime, actor: Actor, words: Value) -> bool:
    phrase = text_of(words, "is_called")
    runtime.execution.charge(20 + len(phrase) // 2)
    return bool(matching.find(phrase, [actor]))


@_method(_HOLDERS)
def vnum(runtime: Runtime, subject: Holder) -> int | None:
    return subject.behaviour.vnum


@_method("room")
def way_to(runtime: Runtime, room: Room, to: Value) -> str | None:
    runtime.execution.charge(len(room.exits))
    beyond = to.owner if isinstance(to, EntityProxy) else None
    return next((name for name, exit in room.exits.items() if exit.to is beyond), None)


@_method("zone", "room")
def room_of_zone(runtime: Runtime, zone: Zone, id: Value) -> Room:
    return room_named(runtime, zone, text_of(id, "room"))


@_method("zone")
def rooms(runtime: Runtime, zone: Zone) -> list[Room]:
    return list(zone.rooms.values())


@_method("room")
def exits(runtime: Runtime, room: Room) -> list[str]:
    return list(room.exits)


@_method("room")
def exit_(runtime: Runtime, room: Room, way: Value) -> Room | None:
    exit = room.exits.get(exit_name(text_of(way, "exit")[:200]))
    return exit.to if exit else None


@_method("room")
def door(runtime: Runtime, room: Room, way: Value) -> Exit | None:
    exit = room.exits.get(exit_name(text_of(way, "door")[:200]))
    return exit if exit and exit.door else None


# Telling


@_method(_OWNERS, for_visitors=True)
def tell(runtime: Runtime, owner: Entity, text: Value, but: Value) -> None:
    audience = players(runtime, owner) if isinstance(owner, Room | Zone) else [owner]
    left_out = [
        each.owner
        for each in (but.items if isinstance(but, List) else [but])
        if isinstance(each, EntityProxy)
    ]
    line = paid_text(runtime, text, len(audience) * (1 + len(left_out) // 16))
    meant = [
        each for each in audience if isinstance(each, Player) and each.is_online and each not in left_out
    ]
    if told := hearers_of(runtime, line, meant):
        runtime.world.journal.tell([each.key for each in told], ((line, "plain"),))


@_method(_ACTORS)
def say(runtime: Runtime, actor: Actor, text: Value) -> None:
    line = paid_text(runtime, text, len(room_in_play(runtime, actor).players))
    with repeating(runtime, line):
        speech.say(runtime.world, actor, line, is_forced=True)


@_method(_ACTORS)
def emote(runtime: Runtime, actor: Actor, text: Value) -> None:
    line = paid_text(runtime, text, len(room_in_play(runtime, actor).players))
    with repeating(runtime, line):
        speech.emote(runtime.world, actor, line, is_forced=True)


# Changing the world


@_method("player npc")
def do(runtime: Runtime, actor: Actor, line: Value) -> bool:
    try:
        perform(runtime, actor, text_of(line, "do"))
    except Refusal as refusal:
        runtime.execution.charge(300)  # it may have looked for a suggestion
        runtime.world.tell(actor, str(refusal), "problem")
        return False
    return True


@_method(_ACTORS, for_visitors=True)
def move(runtime: Runtime, actor: Actor, where: Value) -> None:
    if isinstance(actor, Thing) and not actor.definition.is_npc:
        charge_action(runtime, actor)
        inventory.transfer(runtime.world, actor, destination(runtime, where, Holder, "move"))
        return
    here = room_in_play(runtime, actor)
    there = destination(runtime, where, Room, "move", may_be_remote=isinstance(actor, Player))
    charge_action(runtime, actor, here, there)
    movement.jump(runtime.world, actor, there, is_forced=True)


@_method("player npc")
def give(runtime: Runtime, actor: Actor, item: Value, to: Value) -> None:
    hint = "Write giver.give(item, receiver). receiver.spawn(id) makes a new item."
    thing, receiver = owner_of(item, Thing, "give", hint), owner_of(to, Holder, "give", hint, or_visitor=True)
    if thing.holder is not actor:
        raise Refusal(f"{actor.name} does not have {thing.name}")
    is_person = isinstance(receiver, Player) or (isinstance(receiver, Thing) and receiver.definition.is_npc)
    if not is_person or runtime.world.room_of(receiver) is not room_in_play(runtime, actor):
        raise Refusal("the receiver must be a player or an NPC in the same room")
    charge_action(runtime, thing, actor.room)
    inventory.give(runtime.world, actor, thing, cast(Actor, receiver), is_forced=True)


@_method(_HOLDERS, for_visitors=True)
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
        limits.ACTION_STEPS * things_made_by(runtime, definition) + len(holder.things) // 16
    )
    thing = inventory.spawn(runtime.world, definition, able_to_hold(holder))
    runtime.loader.update([thing], "nested")  # at once, so that its methods can be called
    return thing


@_method(_THINGS)
def destroy(runtime: Runtime, thing: Thing) -> None:
    charge_action(runtime, thing)
    inventory.destroy(runtime.world, thing)


def _add_latch_method(verb: latches.Verb) -> None:
    @_method("item door", verb)
    def operate(runtime: Runtime, target: latches.Latched) -> None:
        runtime.execution.charge(limits.ACTION_STEPS)
        latches.force(runtime.world, verb, target)


for _verb in get_args(latches.Verb):
    _add_latch_method(_verb)


@_method("room")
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


@_method("room")
def unlink(runtime: Runtime, room: Room, way: Value) -> None:
    name = exit_name(checked_line(way, "an exit's name"))
    beyond = room.exits[name].to.exits if name in room.exits else ()
    if name in room.exits:
        require_permission(runtime.world, runtime.run, room.exits[name].to)
    runtime.execution.charge(limits.ACTION_STEPS + _EXIT_STEPS * (len(room.exits) + len(beyond)))
    alterations.set_exit(runtime.world, room, name, None)


@_method("zone")
def reset(runtime: Runtime, zone: Zone) -> None:
    resets.reset(runtime.world, zone, lambda listed: runtime.execution.charge(10 + 20 * listed))


# Tokens and timers


@_method(_OWNERS)
def throw(runtime: Runtime, owner: Entity, name: Value = None, *args: Value) -> None:
    runtime.execution.charge(TOKEN_STEPS)
    runtime.host.throw(runtime.proxies.of(owner), checked_name(name, "a token"), args)


@_method(_OWNERS)
def dispose(runtime: Runtime, owner: Entity, name: Value) -> None:
    runtime.execution.charge(TOKEN_STEPS // 2)
    runtime.host.dispose(runtime.proxies.of(owner), checked_name(name, "a token"))


@_method(_OWNERS)
def exist(runtime: Runtime, owner: Entity, name: Value) -> bool:
    return runtime.host.exists(runtime.proxies.of(owner), checked_name(name, "a token"))


@_method(_OWNERS)
def after(runtime: Runtime, owner: Entity, seconds: Value = None, name: Value = None, *args: Value) -> None:
    set_timer(runtime, owner, seconds, name, args, repeats=False)


@_method(_OWNERS)
def every(runtime: Runtime, owner: Entity, seconds: Value = None, name: Value = None, *args: Value) -> None:
    set_timer(runtime, owner, seconds, name, args, repeats=True)


@_method(_OWNERS)
def cancel(runtime: Runtime, owner: Entity, name: Value) -> None:
    runtime.timers.cancel(owner.id, checked_name(name, "a timer"))


# AP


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


@_method("player")
def save_program(runtime: Runtime, player: Player, program: Value) -> None:
    text = text_of(program, "save_program")
    # Two different programs from one script are both installed; the same one is not installed twice.
    guide = Guide(f"{author(runtime)}~{zlib.crc32(text.encode()):x}", parsed_ap(runtime, parse_program, text))
    machine = _program_to_change(runtime, player).edit()
    work = machine.work
    machine.interrupt(machine.moves.guide_program(guide))
    runtime.execution.charge(3 * (machine.work - work))


@_method("player")
def save_event(runtime: Runtime, player: Player, events: Value) -> None:
    guide = Guide(author(runtime), events=parsed_ap(runtime, parse_events, text_of(events, "save_event")))
    _program_to_change(runtime, player).edit().moves.install_events(guide)


@_method("player")
def ap_value(runtime: Runtime, player: Player, name: Value) -> str:
    runtime.world.subscriptions.read_time()
    machine = _program_of(runtime, player).machine
    text = as_text(machine.memory.read(text_of(name, "ap_value")[:200]))
    runtime.execution.charge(10 + len(text) // 2)
    return text


@_method("player")
def is_driven(runtime: Runtime, player: Player) -> bool:
    return player.is_online and _program_of(runtime, player).is_driving


# VAL


@_method("npc")
def pursue(runtime: Runtime, npc: Thing, goal: Value, seconds: Value) -> None:
    agent = agent_of(runtime, npc)
    if goal is None:
        agent.give_up()
    else:
        text, patience = text_of(goal, "pursue"), seconds_of(seconds, "the patience of pursue()", PATIENCE)
        agent.pursue(text, patience, allowed_zones(runtime.run))


@_method("npc")
def pursuit(runtime: Runtime, npc: Thing) -> str | None:
    return agent_of(runtime, npc).pursuit


# Functions


@_method("")
def refuse(runtime: Runtime, _: None, text: Value) -> None:
    if runtime.execution.purpose not in ("command", "veto"):
        hint = "By the time of any other event, the deed is done."
        raise ScriptError("refuse() is for commands, and for handlers such as before_take", hint=hint)
    raise ScriptRefusal(paid_text(runtime, "You can't do that." if text is None else text, 1))


@_method("")
def block(runtime: Runtime, _: None) -> None:
    _require_veto(runtime, "block")
    if runtime.execution.purpose == "veto":
        raise ScriptBlock


@_method("")
def allow(runtime: Runtime, _: None) -> None:
    _require_veto(runtime, "allow")
    if runtime.execution.purpose == "veto":
        runtime.execution.purpose = "decided"


def _require_veto(runtime: Runtime, name: str) -> None:
    if runtime.execution.purpose in ("command", "loading"):
        raise ScriptError(f"{name}() is for handlers such as before_take")


@_method("")
def is_waiting(runtime: Runtime, _: None) -> bool:
    runtime.world.subscriptions.read_time()
    runner, place = runtime.execution.runner, runtime.run.call_place
    return bool(runner and place and runtime.waits.is_waiting(runner.owner, place.source))


@_method("")
def id_of(runtime: Runtime, _: None, kind: Value, vnum: Value) -> str | None:
    if kind not in ("room", "item", "npc"):
        raise ScriptError('the first argument of id_of() is "room", "item" or "npc"')
    zone = author(runtime).partition("/")[0]
    return known_part(runtime).address_of_vnum(str(kind), paid_text(runtime, vnum, 0), zone)


@_method("")
def locate(runtime: Runtime, _: None, name: Value) -> Actor | None:
    world, phrase, runner = runtime.world, text_of(name, "locate"), runtime.execution.runner
    world.subscriptions.read_time()
    here = world.room_of(runner.owner) if runner else None
    if here and (near := find(runtime, here, phrase)):
        return near
    copies = [each for kind in ("npc", "item") for each in world.things.copies_of(f"{kind}:{phrase}")]
    runtime.execution.charge(10 + len(copies))
    found: list[Actor] = [*copies, *filter(None, [world.online.get(phrase.lower())])]
    if home := runtime.execution.home:
        return next((each for each in found if (room := world.room_of(each)) and room.home == home), None)
    located = next((each for each in found if world.room_of(each) or world.is_remote_or_leaving(each)), None)
    is_defined = any(f"{kind}:{phrase}" in world.things.definitions for kind in ("npc", "item"))
    if located is None and is_defined and world.share.is_remote(zone := phrase.partition("/")[0]):
        raise ScriptError(f"no {quote(phrase)} is on this node, and locate() cannot search that of {zone}")
    return located


@_method("")
def is_remote(runtime: Runtime, _: None, subject: Value) -> bool:
    if not isinstance(subject, Proxy) or runtime.execution.home:
        return False
    runtime.world.subscriptions.read_time()
    return runtime.world.is_remote_or_leaving(subject.subject)


@_method("")
def the(runtime: Runtime, _: None, subject: Value) -> str:
    if subject is None:
        return "someone"
    if not isinstance(subject, EntityProxy):
        raise ScriptError(f"the() needs a thing or a player, not {describe(subject)}")
    return subject.owner.name if isinstance(subject.owner, Thing) else subject.owner.label


@_method("")
def sentence(runtime: Runtime, _: None, text: Value) -> str:
    return english.sentence(paid_text(runtime, text, 0))


@_method("")
def mentions(runtime: Runtime, _: None, text: Value, phrases: Value) -> bool:
    def spaced(value: Value) -> str:
        line = text_of(value, "mentions")
        runtime.execution.charge(4 + len(line) // 8)
        return f" {' '.join(_WORD.findall(colours.without_colour(line).casefold()))} "

    said = spaced(text)
    wanted = map(spaced, phrases.items if isinstance(phrases, List) else [phrases])
    return any(phrase.strip() and phrase in said for phrase in wanted)


@_method("")
def colour(runtime: Runtime, _: None, look: Value, text: Value) -> str:
    names = tuple(dict.fromkeys(text_of(look, "colour")[:200].split()))
    if unknown := [name for name in names if not colours.is_known(name)]:
        known = english.listed((*colours.COLOURS, *colours.EMPHASES))
        raise ScriptError(
            f"there is no colour {quote(unknown[0])}", hint=f"The first argument can be {known}."
        )
    if text is None:
        raise ScriptError("colour() needs a colour and a text", hint='For example: colour("red", "Stop!")')
    result = colours.coloured(paid_text(runtime, text, 0), names)
    check_text(len(result))
    return result


@_method("")
def now(runtime: Runtime, _: None) -> float:
    runtime.world.subscriptions.read_time()
    return runtime.world.clock.now()


@_method("")
def hour(runtime: Runtime, _: None) -> int:
    return runtime.world.hour()
