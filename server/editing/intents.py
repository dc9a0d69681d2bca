"""What builders ask for, such as a new room or a door, as changes to a draft.

Each function says what it did. Give one to `Editor.write` with its other arguments bound.
"""

import re
from collections.abc import Callable, Iterable
from itertools import count

from anyascii import anyascii

from scripts.errors import quote, suggest
from server.content.definitions import ExitDefinition, RoomDefinition
from server.content.file_names import file_of, zone_of
from server.content.file_search import folded
from server.editing.draft import Draft
from server.editing.errors import EditRefused
from server.editing.permissions import DEVICE_NAMES
from server.editing.toml_edits import Keys
from server.text.directions import OPPOSITE, exit_name
from server.text.home_ids import home_in
from server.text.matching import address_in

LONGEST_ID = 40
FIRST_ROOM = "entrance"

_UNDESCRIBED = "It has not been described yet."


def set_key(draft: Draft, file: str, keys: Keys, value: object) -> str:
    """Set a key of a file, or with None remove it."""
    if draft.read(file) is None and not file.endswith("/zone.toml"):
        raise EditRefused(f"There is no file {file} any more.")
    data, keys = draft.data(file), list(keys)
    if (
        len(keys) > 1
        and keys[0] in ("exits", "commands")
        and isinstance(table := data.get(keys[0], {}), dict)
    ):
        keys[1] = next((key for key in table if exit_name(key) == exit_name(keys[1])), keys[1])
        if len(keys) > 2 and keys[0] == "exits" and isinstance(to := table.get(keys[1]), str):
            draft.set(file, keys[:2], {"to": to})  # the short form of an exit has no room for more
    draft.set(file, keys, value)
    return f"{'removed' if value is None else 'set'} {'.'.join(keys)} in {file}"


def dig(draft: Draft, address: str, way: str, name: str) -> str:
    """Make a room in the same zone, with exits both ways."""
    here, way = _room(draft, address), exit_name(way)
    _require_free(draft, here, way)
    id = _free_id(name, "room", lambda id: id == "zone" or draft.read(f"{here.zone}/{id}.toml") is not None)
    there = f"{here.zone}/{id}"
    _create(draft, file_of(there), name)
    _add_exit(draft, there, OPPOSITE.get(way, "back"), address)
    _add_exit(draft, address, way, there)
    return f"dug {there}, {_leading(way)} {address}"


def link(draft: Draft, address: str, way: str, to: str) -> str:
    """Add an exit, and a way back if the other room has none and has its name free."""
    here, way = _room(draft, address), exit_name(way)
    there, back = _room(draft, folded(address_in(here.zone, to))), OPPOSITE.get(way, "back")
    _require_free(draft, here, way)
    _add_exit(draft, address, way, there.address)
    done = f"linked {address} {way} to {there.address}"
    if there is here or any(exit.to == address for exit in there.exits.values()):
        return done
    if back in there.exits:
        return f"{done}, with no way back"
    _add_exit(draft, there.address, back, address)
    return f"{done}, and {back} from there"


def unlink(draft: Draft, address: str, way: str) -> str:
    """Remove an exit, and its way back."""
    exit = _exit(draft, address, way)
    _remove_exit(draft, address, exit.name)
    if back := _other_side(draft, address, exit):
        _remove_exit(draft, exit.to, back.name)
    return f"unlinked {address} {exit.name}" + (f", and {exit.to} {back.name}" if back else "")


def add_door(draft: Draft, address: str, way: str, name: str) -> str:
    """Give an exit a door, or give its door another name."""
    exit = _exit(draft, address, way)
    _require_written(draft, address, exit.name)
    set_key(draft, file_of(address), ["exits", exit.name, "door"], name)
    if exit.door and (back := _other_side(draft, address, exit)):
        written = _written_exits(draft, exit.to).get(back.name)
        if isinstance(written, dict) and "door" in written:
            set_key(draft, file_of(exit.to), ["exits", back.name, "door"], name)
    return f"put a door {_leading(exit.name)} {address}"


def add_thing(draft: Draft, address: str, kind: str, name: str) -> str:
    """Define an "item" or an "npc", and list one in a room."""
    here = _room(draft, address)

    def is_taken(id: str) -> bool:
        return any(draft.read(file_of(f"{each}:{here.zone}/{id}")) is not None for each in ("item", "npc"))

    id = _free_id(name, kind, is_taken)
    _create(draft, file_of(f"{kind}:{here.zone}/{id}"), name)
    set_key(draft, file_of(address), [f"{kind}s"], [*_listed(draft, here, kind), id])
    return f"made the {'NPC' if kind == 'npc' else kind} {here.zone}/{id}, in {address}"


def add_zone(draft: Draft, name: str) -> str:
    """Make a zone with one room, so that there is somewhere to dig from."""
    id = _free_id(name, "zone", lambda id: id in draft.definition.zones or bool(draft.names(id)))
    draft.set(f"{id}/zone.toml", ["name"], name)
    _create(draft, f"{id}/{FIRST_ROOM}.toml", name)
    return f"made the zone {id}, with the room {id}/{FIRST_ROOM}"


def delete_room(draft: Draft, address: str) -> str:
    """Delete a room, and the exits that lead to it."""
    _room(draft, address)
    if address == draft.definition.start and not home_in(address):  # a home's files have their own reason
        raise EditRefused("New players start here. Change 'start' in world.toml first.")
    draft.put(file_of(address), None)
    for room in draft.definition.rooms.values():
        for exit in room.exits.values():
            is_own = exit.to == address != room.address and exit.name in _written_exits(draft, room.address)
            if is_own:  # an heir's goes with its parent's
                _remove_exit(draft, room.address, exit.name)
    return f"deleted the room {address}"


def delete_thing(draft: Draft, address: str, id: str) -> str:
    """Take one of a thing off a room's list, and delete its file if no other file names it."""
    world, here = draft.definition, _room(draft, address)
    kind, _, thing = id.partition(":")
    if id in here.contents:
        listed = _listed(draft, here, kind)
        places = [at for at, each in enumerate(listed) if folded(address_in(here.zone, str(each))) == thing]
        if places:
            del listed[places[-1]]
        set_key(draft, file_of(address), [f"{kind}s"], listed if listed or here.behaviour.like else None)
        uses = sum(
            each.contents.count(id) for table in (world.rooms, world.things) for each in table.values()
        )
        exits = (exit for room in world.rooms.values() for exit in room.exits.values())
        if (
            uses > 1
            or zone_of(thing) != here.zone
            or any(exit.door and exit.door.key == id for exit in exits)
            or any(each.key == id or thing in each.behaviour.like for each in world.things.values())
        ):
            return f"took one {thing} out of {address}, and kept its file"
    return delete_file(draft, file_of(id))


def delete_zone(draft: Draft, zone: str) -> str:
    """Delete a zone that is down to one room."""
    rooms = [room.address for room in draft.definition.rooms.values() if room.zone == zone][:1]
    if others := sorted({*draft.names(zone)} - {f"{zone}/zone.toml", *map(file_of, rooms)}):
        raise EditRefused(f"A zone can be deleted once it has only one room. It still has {others[0]}.")
    for address in rooms:
        delete_room(draft, address)
    draft.put(f"{zone}/zone.toml", None)
    return f"deleted the zone {zone}"


def delete_file(draft: Draft, file: str) -> str:
    if draft.read(file) is None:
        raise EditRefused(f"There is no file {file}.")
    draft.put(file, None)
    return f"deleted {file}"


def _free_id(name: str, kind: str, is_taken: Callable[[str], bool]) -> str:
    words = re.findall(r"[a-z0-9]+", anyascii(name).lower().replace("'", ""))
    stem = "_".join(words)[:LONGEST_ID].rstrip("_")
    ids: Iterable[str] = (stem if stem and number == 1 else f"{stem or kind}_{number}" for number in count(1))
    return next(id for id in ids if id not in DEVICE_NAMES and not is_taken(id))


def _create(draft: Draft, file: str, name: str) -> None:
    draft.set(file, ["name"], name)
    draft.set(file, ["description"], _UNDESCRIBED)


def _room(draft: Draft, address: str) -> RoomDefinition:
    rooms = draft.definition.rooms
    if address not in rooms:
        near = (each for each in rooms if zone_of(each) == zone_of(address))
        raise EditRefused(f"There is no room {quote(address)}. {suggest(address, near)}".rstrip())
    return rooms[address]


def _exit(draft: Draft, address: str, way: str) -> ExitDefinition:
    exits = _room(draft, address).exits
    if exit_name(way) not in exits:
        raise EditRefused(f"This room's file has no exit {quote(way)}. {suggest(way, exits)}".rstrip())
    return exits[exit_name(way)]


def _other_side(draft: Draft, address: str, exit: ExitDefinition) -> ExitDefinition | None:
    back = draft.definition.rooms[exit.to].exits.get(exit.back or "")
    return back if back and back is not exit and back.back == exit.name else None


def _written_exits(draft: Draft, address: str) -> dict[str, object]:
    exits = draft.data(file_of(address)).get("exits")
    return {exit_name(key): each for key, each in exits.items()} if isinstance(exits, dict) else {}


def _require_free(draft: Draft, room: RoomDefinition, way: str) -> None:
    if way in _written_exits(draft, room.address) or way in room.exits:
        raise EditRefused(f"There is already an exit {quote(way)} here. '@unlink {way}' removes it.")


def _require_written(draft: Draft, address: str, way: str) -> None:
    if way not in _written_exits(draft, address):
        raise EditRefused(f"The exit {quote(way)} of {address} comes from the room that it is like.")


def _add_exit(draft: Draft, address: str, way: str, to: str) -> None:
    if way in _written_exits(draft, address):
        raise EditRefused(f"There is already an exit {quote(way)} in {address}.")
    set_key(draft, file_of(address), ["exits", way], to.removeprefix(f"{zone_of(address)}/"))


def _remove_exit(draft: Draft, address: str, way: str) -> None:
    _require_written(draft, address, way)
    set_key(draft, file_of(address), ["exits", way], None)


def _listed(draft: Draft, room: RoomDefinition, kind: str) -> list[object]:
    """Return a room's list of items or of NPCs, which it may have inherited."""
    written = draft.data(file_of(room.address)).get(f"{kind}s")
    if isinstance(written, list):
        return written
    inherited = (id.partition(":")[2] for id in room.contents if id.startswith(f"{kind}:"))
    return [each.removeprefix(f"{room.zone}/") for each in inherited if room.behaviour.like]


def _leading(way: str) -> str:
    return f"{way} from" if way in OPPOSITE else f"by the {way} from"
