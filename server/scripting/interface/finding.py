"""The methods and functions that find and recognise things, players, rooms and doors."""

from scripts.errors import ScriptError, quote
from scripts.mogemoge import Value
from server.scripting.interface.arguments import paid_text, text_of
from server.scripting.interface.ids import author, full_id, known_part, room_named
from server.scripting.interface.table import ACTORS, HOLDERS, method
from server.scripting.mogemoge.proxies import EntityProxy, Proxy
from server.scripting.runtime import Runtime
from server.text import matching
from server.text.directions import exit_name
from server.world.entities import Actor, Exit, Holder, Player, Room, Thing, Zone


@method(HOLDERS, for_visitors=True)
def contents(runtime: Runtime, holder: Holder) -> list[Thing]:
    return holder.things


@method("room zone")
def players(runtime: Runtime, place: Room | Zone) -> list[Player]:
    if isinstance(place, Room):
        return list(place.players)
    runtime.execution.charge(len(runtime.world.online) // 4)
    return [player for player in runtime.world.online.values() if player.room.zone is place]


@method(HOLDERS, for_visitors=True)
def find(runtime: Runtime, holder: Holder, words: Value) -> Actor | None:
    phrase = text_of(words, "find")
    near: list[Actor] = [*holder.things, *(holder.players if isinstance(holder, Room) else ())]
    runtime.execution.charge(len(phrase) // 8 + (6 + len(near)) * (3 + min(len(phrase), 200) // 8))
    if "/" in phrase:
        return next((thing for thing in holder.things if thing.public_id == phrase), None)
    return next(iter(matching.find(phrase, near)), None)


@method(HOLDERS, for_visitors=True)
def items(runtime: Runtime, holder: Holder) -> list[Thing]:
    runtime.execution.charge(len(holder.things) // 4)
    return [thing for thing in holder.things if not thing.is_npc]


@method("room")
def people(runtime: Runtime, room: Room, but: Value) -> list[Actor]:
    runtime.execution.charge(len(room.things) // 4)
    everyone: list[Actor] = [*room.players, *(thing for thing in room.things if thing.is_npc)]
    return [each for each in everyone if not (isinstance(but, EntityProxy) and each is but.owner)]


@method(HOLDERS, for_visitors=True)
def count(runtime: Runtime, holder: Holder, id: Value) -> int:
    address, things = full_id(runtime, text_of(id, "count")), list(holder.all_things())
    runtime.execution.charge(2 * len(things))
    return sum(_is_a(thing, address) for thing in things)


@method(HOLDERS, for_visitors=True)
def is_a(runtime: Runtime, subject: Holder, id: Value) -> bool:
    return _is_a(subject, full_id(runtime, text_of(id, "is_a")))


def _is_a(subject: Holder, address: str) -> bool:
    return subject.public_id == address or address in subject.behaviour.like


@method(ACTORS, for_visitors=True)
def is_called(runtime: Runtime, actor: Actor, words: Value) -> bool:
    phrase = text_of(words, "is_called")
    runtime.execution.charge(20 + len(phrase) // 2)
    return bool(matching.find(phrase, [actor]))


@method(HOLDERS)
def vnum(runtime: Runtime, subject: Holder) -> int | None:
    return subject.behaviour.vnum


@method("room")
def way_to(runtime: Runtime, room: Room, to: Value) -> str | None:
    runtime.execution.charge(len(room.exits))
    beyond = to.owner if isinstance(to, EntityProxy) else None
    return next((name for name, exit in room.exits.items() if exit.to is beyond), None)


@method("zone", "room")
def room_of_zone(runtime: Runtime, zone: Zone, id: Value) -> Room:
    return room_named(runtime, zone, text_of(id, "room"))


@method("zone")
def rooms(runtime: Runtime, zone: Zone) -> list[Room]:
    return list(zone.rooms.values())


@method("room")
def exits(runtime: Runtime, room: Room) -> list[str]:
    return list(room.exits)


@method("room")
def exit_(runtime: Runtime, room: Room, way: Value) -> Room | None:
    exit = room.exits.get(exit_name(text_of(way, "exit")[:200]))
    return exit.to if exit else None


@method("room")
def door(runtime: Runtime, room: Room, way: Value) -> Exit | None:
    exit = room.exits.get(exit_name(text_of(way, "door")[:200]))
    return exit if exit and exit.door else None


@method("")
def id_of(runtime: Runtime, _: None, kind: Value, vnum: Value) -> str | None:
    if kind not in ("room", "item", "npc"):
        raise ScriptError('the first argument of id_of() is "room", "item" or "npc"')
    zone = author(runtime).partition("/")[0]
    return known_part(runtime).address_of_vnum(str(kind), paid_text(runtime, vnum, 0), zone)


@method("")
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


@method("")
def is_remote(runtime: Runtime, _: None, subject: Value) -> bool:
    if not isinstance(subject, Proxy) or runtime.execution.home:
        return False
    runtime.world.subscriptions.read_time()
    return runtime.world.is_remote_or_leaving(subject.subject)
