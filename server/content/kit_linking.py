"""Links the kits that a world turns on, and the tables that they own in its files."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from scripts.errors import quote, suggest
from server.content.definitions import Behaviour, ThingDefinition
from server.content.file_index import FileIndex
from server.content.kit_catalog import KitContent, KitFailure, find_kit, kit_names
from server.content.reading import TomlEntry
from server.content.schema import MODELS
from server.content.tokens import KeyPath
from server.content.validation import PLACEHOLDER, Table


@dataclass(frozen=True)
class Reference:
    """Marks a kit's key whose text, or each text of whose list, is the id of a room or an item."""

    kind: str
    is_carried: bool = False  # the file's owner starts with these items


def kits_of(index: FileIndex) -> dict[str, KitContent]:
    """Returns the kits that world.toml turns on, by name."""
    kits, world = {}, index.world
    for at, name in enumerate(world.table.kits if world else ()):
        assert world is not None
        try:
            if any(name in model.model_fields for model in MODELS.values()):
                raise KitFailure(f"{quote(name)} is a key of the world's files, so no kit can have that name")
            if kit := find_kit(name):
                kits[name] = kit
            elif name != PLACEHOLDER:
                hint = suggest(name, kit_names()) or f"These are installed: {', '.join(kit_names())}."
                raise KitFailure(f"there is no kit {quote(name)}. {hint}")
        except KitFailure as failure:
            index.report(world, ("kits", at), str(failure))
    return kits


def things_of(kits: dict[str, KitContent]) -> dict[str, ThingDefinition]:
    """Defines the items that kits make. Each copy gets its name when it is made."""
    return {
        kind.id: ThingDefinition(
            id=kind.id,
            name=f"nameless {kind.keywords[0]}",
            description="",
            keywords=kind.keywords,
            contents=(),
            behaviour=Behaviour(),
            portable=kind.portable,
            container=kind.container,
        )
        for kit in kits.values()
        for kind in kit.items
    }


def kit_tables_of(index: FileIndex, entry: TomlEntry[Any]) -> dict[type, Table]:
    """Returns a file's tables for kits, by their models, with each id in them made whole."""
    tables: dict[type, Table] = {}
    for name in entry.table.kit_names:
        if (table := getattr(entry.table, name)) is None:
            continue
        if index.world and name not in index.world.table.kits:
            index.implicated.add(index.world.document.name)
            fix = f'add "{name}" to the list `kits` in world.toml'
            index.report(entry, (name,), f"[{name}] belongs to the kit {name}, which is off: {fix}")
        else:
            tables[type(table)] = _resolved(index, entry, name, table)
    return tables


def carried_for_kits(behaviour: Behaviour) -> tuple[str, ...]:
    """Returns the definitions of the items that a thing starts with because of its kits' tables."""
    return tuple(f"item:{address}" for reference, address in _named(behaviour) if reference.is_carried)


def items_named_for_kits(behaviour: Behaviour) -> list[str]:
    """Returns the definitions of all the items that its kits' tables name."""
    return [f"item:{address}" for reference, address in _named(behaviour) if reference.kind == "item"]


def rooms_named_for_kits(behaviour: Behaviour) -> list[str]:
    """Returns the addresses of all the rooms that its kits' tables name."""
    return [address for reference, address in _named(behaviour) if reference.kind == "room"]


def rooms_in_kit_keys(behaviour: Behaviour, kits: Mapping[str, KitContent]) -> Iterator[tuple[KeyPath, str]]:
    """Yields each key of its kits' tables that names a room, with that room's address."""
    for name, kit in kits.items():
        for table in filter(None, map(behaviour.kit_tables.get, set(kit.tables.values()))):
            for key, reference in _references(table):
                if reference.kind == "room" and (address := getattr(table, key)):
                    yield (name, key), address


def _named(behaviour: Behaviour) -> Iterator[tuple[Reference, str]]:
    for table in behaviour.kit_tables.values():
        for key, reference in _references(table):
            value = getattr(table, key)
            yield from ((reference, each) for each in (value if isinstance(value, list) else [value]) if each)


def _references(table: Table) -> list[tuple[str, Reference]]:
    fields = type(table).model_fields.items()
    return [(key, mark) for key, field in fields for mark in field.metadata if isinstance(mark, Reference)]


def _resolved(index: FileIndex, entry: TomlEntry[Any], name: str, table: Table) -> Table:
    whole: dict[str, object] = {}
    for key, reference in _references(table):
        if isinstance(written := getattr(table, key), list):
            found = [
                index.resolve(entry, (name, key, at), reference.kind, id) for at, id in enumerate(written)
            ]
            whole[key] = list(filter(None, found))
        elif written:
            whole[key] = index.resolve(entry, (name, key), reference.kind, written) or ""
    return table.model_copy(update=whole) if whole else table
