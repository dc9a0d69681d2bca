"""Checks what a world's files say of each other, and makes their plans."""

import re
import textwrap
from collections.abc import Collection, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any, TypeVar

from server.content.compiling import behaviour_of, guide_of, letters_of
from server.content.definitions import (
    DEEPEST_PACKING,
    Behaviour,
    Detail,
    ExitDefinition,
    Letter,
    RoomDefinition,
    ThingDefinition,
    WorldDefinition,
    ZoneDefinition,
)
from server.content.exit_linking import key_of, latch_of, link_exits
from server.content.faults import FileFaults
from server.content.file_index import Folder
from server.content.reading import Entry, folded
from server.content.schema import ItemFile, NpcFile, RoomFile
from server.text.matching import address_in, words_of

MOST_THINGS_IN_ONE = 1000

Plan = TypeVar("Plan")
AnyEntry = TypeVar("AnyEntry", bound=Entry[Any])


def link(folder: Folder, old: WorldDefinition | None = None, edited: Collection[str] = ()) -> WorldDefinition:
    """Raises FileFaults. With `old`, only what the files named in `edited` can affect is linked again."""
    plan = draft(folder, old, edited)
    if folder.faults:
        raise FileFaults(folder.faults)
    return plan


def draft(
    folder: Folder, old: WorldDefinition | None = None, edited: Collection[str] = ()
) -> WorldDefinition:
    """As much of a plan as the faults allow. What has not changed is the very object that `old` has."""
    affected = _affected(folder, old, edited) if old else None

    def among(entries: Mapping[str, AnyEntry | None]) -> dict[str, AnyEntry]:
        return {
            key: each for key, each in entries.items() if each and (affected is None or each.name in affected)
        }

    def merged(new: dict[str, Plan], before: Mapping[str, Plan]) -> dict[str, Plan]:
        new = (
            {key: before[key] if before.get(key) == plan else plan for key, plan in new.items()}
            if before
            else new
        )
        return new if affected is None else {**before, **new}

    plans = [_item(folder, address, entry) for address, entry in among(folder.items).items()]
    plans += [_thing(folder, f"npc:{address}", entry) for address, entry in among(folder.npcs).items()]
    things = merged({plan.id: plan for plan in plans}, old.things if old else {})
    if plans:
        _check_packing(folder, things)

    entries = among(folder.rooms)
    exits = link_exits(folder, entries)
    letters = {zone: letters_of(folder, entry) for zone, entry in folder.zones.items() if entry}
    rooms = {
        address: _room(folder, address, entry, exits[address], letters.get(entry.zone, {}))
        for address, entry in entries.items()
    }
    rooms = merged(rooms, old.rooms if old else {})
    zones = {zone: _zone(folder, zone) for zone in sorted({*folder.zones, *(r.zone for r in rooms.values())})}
    zones = merged(zones, old.zones if old else {})

    if (world := folder.world) is None:
        return WorldDefinition(str(folder.root), "", "", 0, zones, rooms, things)
    start = folder.resolve(world, ("start",), "room", world.table.start) or ""
    return WorldDefinition(str(folder.root), world.table.name, start, world.table.day, zones, rooms, things)


def _affected(folder: Folder, old: WorldDefinition, edited: Collection[str]) -> set[str] | None:
    """The TOML files to link again. None for all, as when a file that others may name has gone."""
    if any(name not in folder.files for name in edited):
        return None
    names = {name for name in edited if name.endswith(".toml")}
    scripts = {name for name in edited if name not in names}
    for entries in (folder.rooms, folder.items, folder.npcs) if scripts else ():
        names.update(each.name for each in entries.values() if each and not scripts.isdisjoint(each.scripts))
    for name in edited:
        zone, _, id = (address := name.removesuffix(".toml")).partition("/")
        if id == "zone":  # its AP letters are part of each room's plan
            names.update(f"{each}.toml" for each in folder.rooms if each.startswith(f"{zone}/"))
        elif entry := folder.rooms.get(address):  # a door and a way back are shared with the room next door
            names.update(f"{folded(address_in(zone, exit.to))}.toml" for exit in entry.table.exits.values())
            names.update(
                f"{exit.to}.toml"
                for exit in (old.rooms[address].exits.values() if address in old.rooms else ())
            )
    return names


def _zone(folder: Folder, zone: str) -> ZoneDefinition:
    entry = folder.zones.get(zone)
    if entry is None:
        return ZoneDefinition(zone, zone, None, Behaviour())
    table = entry.table
    return ZoneDefinition(
        zone, table.name or zone, table.reset, behaviour_of(folder, entry), _reflowed(table.credits)
    )


def _room(
    folder: Folder,
    address: str,
    entry: Entry[RoomFile],
    exits: dict[str, ExitDefinition],
    zone_letters: dict[str, Letter],
) -> RoomDefinition:
    table = entry.table
    return RoomDefinition(
        address=address,
        zone=entry.zone,
        name=table.name,
        keywords=words_of(table.name),
        description=_reflowed(table.description),
        size=(table.size[0], table.size[1]),
        landmark=table.landmark,
        contents=_listed(folder, entry, "item", table.items) + _listed(folder, entry, "npc", table.npcs),
        exits=exits,
        details=tuple(Detail(words_of(words), _reflowed(text)) for words, text in table.details.items()),
        behaviour=behaviour_of(folder, entry, exits),
        guide=guide_of(folder, address, entry),
        letters=zone_letters | letters_of(folder, entry),
    )


def _thing(folder: Folder, definition: str, entry: Entry[NpcFile] | Entry[ItemFile]) -> ThingDefinition:
    table = entry.table
    return ThingDefinition(
        id=definition,
        name=table.name,
        description=_reflowed(table.description),
        keywords=tuple(word for phrase in table.keywords or [table.name] for word in words_of(phrase)),
        contents=_listed(folder, entry, "item", table.items),
        behaviour=behaviour_of(folder, entry),
        is_npc=definition.startswith("npc:"),
    )


def _item(folder: Folder, address: str, entry: Entry[ItemFile]) -> ThingDefinition:
    table = entry.table
    has_lid = table.container and table.lid
    for key in sorted(table.model_fields_set & {"items", "lid", "closed", "locked", "key"}):
        if not table.container:
            folder.report(entry, (key,), f"'{key}' is for containers: add container = true")
        elif not has_lid and key not in ("items", "lid"):
            folder.report(entry, (key,), f"'{key}' needs a lid: remove lid = false")
    return replace(
        _thing(folder, f"item:{address}", entry),
        portable=table.portable,
        container=table.container,
        latch=(latch_of(table) or "open") if has_lid else None,
        key=key_of(folder, entry, (), table),
        use=_reflowed(table.use),
    )


def _listed(folder: Folder, entry: Entry[Any], kind: str, ids: list[str]) -> tuple[str, ...]:
    found = (folder.resolve(entry, (f"{kind}s", index), kind, each) for index, each in enumerate(ids))
    return tuple(f"{kind}:{address}" for address in found if address)


def _check_packing(folder: Folder, things: dict[str, ThingDefinition]) -> None:
    """A few files that list each other could otherwise ask for more things than memory holds."""

    def report(definition: str, message: str) -> None:
        kind, _, address = definition.partition(":")
        entry = folder.items[address] if kind == "item" else folder.npcs[address]
        assert entry is not None
        folder.report(entry, ("items",), message)

    holders = {name: plan for name, plan in things.items() if plan.contents}
    inside = {name: [each for each in plan.contents if each in things] for name, plan in holders.items()}
    while True:
        try:
            innermost_first = list(TopologicalSorter(inside).static_order())
            break
        except CycleError as error:
            ring = [definition.partition(":")[2] for definition in reversed(error.args[1])]
            report(error.args[1][0], f"this container holds itself: {' holds '.join(ring)}")
            inside[error.args[1][0]] = []
    count: dict[str, int] = {}
    depth: dict[str, int] = {}
    for name in innermost_first:
        count[name] = sum(1 + count[each] for each in inside.get(name, ()))
        depth[name] = max((1 + depth[each] for each in inside.get(name, ())), default=0)
        if count[name] > MOST_THINGS_IN_ONE or depth[name] > DEEPEST_PACKING:
            report(name, f"one thing can hold {MOST_THINGS_IN_ONE:,} in all, packed {DEEPEST_PACKING} deep")
            count[name] = depth[name] = 0


def _reflowed(prose: str) -> str:
    """Joins the lines that an editor wrapped. Blank lines and indented lines stay as they are."""
    if (
        "\t" not in prose
        and "\n " not in prose
        and " \n" not in prose
        and "\n\n" not in prose
        and prose[:1].strip()
    ):
        return prose.rstrip().replace("\n", " ")  # as nearly always
    text = re.sub(r"[ \t]+\n", "\n", textwrap.dedent(prose.expandtabs(4))).strip("\n").rstrip()
    lines: list[str] = []
    for line in text.split("\n"):
        if line[:1].strip() and lines and lines[-1][:1].strip():
            lines[-1] += f" {line}"
        else:
            lines.append(line)
    return "\n".join(lines)
