"""Resolves the references between a world's files, and makes the world's definitions from them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from server.content.affected_files import affected_by
from server.content.compiling import behaviour_of, behaviour_of_world, guide_of, letters_of, within_world
from server.content.definitions import (
    Behaviour,
    Detail,
    ExitDefinition,
    Letter,
    RoomDefinition,
    ThingDefinition,
    WorldDefinition,
    ZoneDefinition,
)
from server.content.event_names import STANDARD_EVENTS
from server.content.exit_linking import key_of, latch_of, link_exits
from server.content.faults import FileFaults
from server.content.file_index import FileIndex
from server.content.file_names import defined_by
from server.content.help_pages import FOLDER, is_help_page, topic_of
from server.content.kit_linking import carried_for_kits, kit_tables_of, kits_of, things_of
from server.content.nesting import check_nesting
from server.content.reading import TomlEntry
from server.content.schema import ItemFile, NpcFile, RoomFile
from server.content.socials import Social
from server.text.directions import DIRECTIONS, SHORT_FORMS, exit_name
from server.text.matching import words_of

Definition = TypeVar("Definition")
AnyEntry = TypeVar("AnyEntry", bound=TomlEntry[Any])


def link(
    index: FileIndex, old: WorldDefinition | None = None, edited: Collection[str] = ()
) -> WorldDefinition:
    """Makes the world's definition, or raises FileFaults.

    Given the `old` definition, it links again only what the files named in `edited` can affect.
    """
    definition = link_despite_faults(index, old, edited)
    if index.faults:
        raise FileFaults(index.faults)
    return definition


def link_despite_faults(
    index: FileIndex, old: WorldDefinition | None = None, edited: Collection[str] = ()
) -> WorldDefinition:
    """Makes as much of the world's definition as it can, and leaves the faults in `index.faults`.

    A definition that has not changed is the same object as in `old`.
    """
    kits = kits_of(index)
    affected = affected_by(index, old, edited) if old and kits == old.kits else None

    def among(entries: Mapping[str, AnyEntry | None]) -> dict[str, AnyEntry]:
        if affected is None:
            return {key: each for key, each in entries.items() if each}
        keys = (defined_by(name)[1] for name in sorted(affected))
        return {key: each for key in keys if (each := entries.get(key)) and each.name in affected}

    def merged(new: dict[str, Definition], before: Mapping[str, Definition]) -> dict[str, Definition]:
        if before:
            new = {key: before[key] if before.get(key) == each else each for key, each in new.items()}
        return new if affected is None else {**before, **new}

    definitions = [_item(index, address, entry) for address, entry in among(index.items).items()]
    definitions += [_thing(index, f"npc:{address}", entry) for address, entry in among(index.npcs).items()]
    things = {definition.id: definition for definition in definitions} | things_of(kits)
    things = merged(things, old.things if old else {})
    if definitions:
        check_nesting(index, things)

    entries = among(index.rooms)
    exits = link_exits(index, entries)
    letters = {zone: letters_of(index, entry) for zone, entry in index.zones.items() if entry}
    rooms = {
        address: _room(index, address, entry, exits[address], letters.get(entry.zone, {}))
        for address, entry in entries.items()
    }
    unaffected = old.zones if old and affected is not None else ()
    ids = {*index.zones, *unaffected, *(room.zone for room in rooms.values())}
    shared = behaviour_of_world(index)
    rooms = merged(rooms, old.rooms if old else {})
    zones = {zone: _zone(index, zone, shared) for zone in sorted(ids)}
    index.drop_repeated_faults()
    zones = merged(zones, old.zones if old else {})

    if (world := index.world) is None:
        return WorldDefinition(str(index.root), "", "", 0, zones, rooms, things)
    start = index.resolve(world, ("start",), "room", world.table.start) or ""
    if isinstance(recall := world.table.recall, str):
        recall = index.resolve(world, ("recall",), "room", recall) or ""
    return WorldDefinition(
        str(index.root),
        index.name(world.table.name),
        start,
        world.table.day,
        zones,
        rooms,
        things,
        description=index.prose(world.table.description),
        behaviour=shared,
        kits=kits,
        kit_tables=kit_tables_of(index, world),
        events=STANDARD_EVENTS.plus(name for kit in kits.values() for name in kit.actions),
        has_markup=world.table.markup,
        has_homes=world.table.homes,
        asks_which=world.table.questions,
        recall=start if recall is True else recall or "",
        socials=_socials(index, old),
        help_pages=_help_pages(index, old),
    )


def _socials(index: FileIndex, old: WorldDefinition | None) -> Mapping[str, Social]:
    """Returns the world's own socials. A file with a fault keeps its last good version."""
    if (file := index.optional.get("socials.toml")) is None:
        return {}
    if not isinstance(file.content, dict):
        return old.socials if old else {}
    return {word: social.with_lines(index.text) for word, social in file.content.items()}


def _help_pages(index: FileIndex, old: WorldDefinition | None) -> dict[str, str]:
    """Returns the world's own help by topic. A file with a fault keeps its last good version."""
    before, pages = old.help_pages if old else {}, {}
    for name in filter(is_help_page, index.optional):
        topic, text = topic_of(name.removeprefix(FOLDER).removesuffix(".md")), index.optional[name].content
        pages[topic] = index.text(text) if isinstance(text, str) else before.get(topic, "")
    return {topic: text for topic, text in pages.items() if topic and text}


def _zone(index: FileIndex, zone: str, shared: Behaviour) -> ZoneDefinition:
    entry = index.zones.get(zone)
    if entry is None:
        return ZoneDefinition(zone, zone, None, shared)
    table = entry.table
    behaviour = _with_kit_tables(index, entry, within_world(behaviour_of(index, entry), shared))
    return ZoneDefinition(
        zone,
        index.name(table.name or zone),
        table.reset,
        behaviour,
        index.prose(table.credits),
        index.confinement([zone]),
    )


def _room(
    index: FileIndex,
    address: str,
    entry: TomlEntry[RoomFile],
    exits: dict[str, ExitDefinition],
    zone_letters: dict[str, Letter],
) -> RoomDefinition:
    table = entry.table
    return RoomDefinition(
        address=address,
        zone=entry.zone,
        name=index.name(table.name),
        coloured_name=index.coloured_name(table.name),
        keywords=words_of(index.name(table.name)),
        description=index.prose(table.description),
        size=(table.size[0], table.size[1]),
        landmark=table.landmark,
        contents=_listed(index, entry, "item", table.items) + _listed(index, entry, "npc", table.npcs),
        exits=exits,
        details=_details(index, table.details, exits),
        behaviour=_with_kit_tables(index, entry, behaviour_of(index, entry, exits)),
        guide=guide_of(index, address, entry),
        letters=zone_letters | letters_of(index, entry),
    )


def _details(index: FileIndex, written: Mapping[str, str], exits: Collection[str]) -> tuple[Detail, ...]:
    """Defines a room's details. As among the exits, `n` means `north`, unless a detail has that name."""
    names = [words_of(words) for words in written]
    for at, words in enumerate(names):
        if words and words[0] in (*SHORT_FORMS, *DIRECTIONS):
            way, *others = dict.fromkeys(map(exit_name, words))
            if not others and way in exits and (way,) not in names:
                names[at] = (way,)
    return tuple(
        Detail(words, index.prose(text)) for words, text in zip(names, written.values(), strict=True)
    )


def _thing(index: FileIndex, id: str, entry: TomlEntry[NpcFile] | TomlEntry[ItemFile]) -> ThingDefinition:
    table, behaviour = entry.table, _with_kit_tables(index, entry, behaviour_of(index, entry))
    return ThingDefinition(
        id=id,
        name=index.name(table.name),
        coloured_name=index.coloured_name(table.name),
        description=index.prose(table.description),
        keywords=tuple(
            word for phrase in table.keywords or [index.name(table.name)] for word in words_of(phrase)
        ),
        contents=_listed(index, entry, "item", table.items) + carried_for_kits(behaviour),
        behaviour=behaviour,
        is_npc=id.startswith("npc:"),
        here=index.prose(table.here),
    )


def _item(index: FileIndex, address: str, entry: TomlEntry[ItemFile]) -> ThingDefinition:
    table = entry.table
    has_lid = table.container and table.lid
    for key in sorted(table.model_fields_set & {"items", "lid", "closed", "locked", "key"}):
        if not table.container:
            index.report(entry, (key,), f"'{key}' is for containers: add container = true")
        elif not has_lid and key not in ("items", "lid"):
            index.report(entry, (key,), f"'{key}' needs a lid: remove lid = false")
    return replace(
        _thing(index, f"item:{address}", entry),
        portable=table.portable,
        container=table.container,
        latch=(latch_of(table) or "open") if has_lid else None,
        key=key_of(index, entry, (), table),
        use=index.prose(table.use),
    )


def _with_kit_tables(index: FileIndex, entry: TomlEntry[Any], behaviour: Behaviour) -> Behaviour:
    return replace(behaviour, kit_tables=kit_tables_of(index, entry)) if entry.table.kit_names else behaviour


def _listed(index: FileIndex, entry: TomlEntry[Any], kind: str, ids: list[str]) -> tuple[str, ...]:
    found = (index.resolve(entry, (f"{kind}s", at), kind, each) for at, each in enumerate(ids))
    return tuple(f"{kind}:{address}" for address in found if address)
