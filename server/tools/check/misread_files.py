"""Warns of files that load, or are passed over, in a way that their builder cannot have meant."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from pydantic import ValidationError

from scripts.errors import quote
from server.content.changes import changed_keys
from server.content.compiling import embedded_code
from server.content.faults import Fault
from server.content.file_index import FileIndex
from server.content.key_hints import below_a_table
from server.content.reading import COMPILERS, CompiledScript, TomlEntry
from server.content.schema import RoomFile
from server.content.stray_files import Stray
from server.content.tokens import KeyPath
from server.scripting.interface.members import INTERFACE
from server.text.directions import DIRECTIONS, SHORT_FORMS, exit_name
from server.text.matching import address_in

# Each direction with two letters swapped, and the longer ones with a letter dropped or doubled
_SLIPS = {
    slip: way
    for way in DIRECTIONS
    if len(way) > 2
    for at in range(1, len(way))
    for slip in (
        way[:at] + way[at + 1 : at + 2] + way[at] + way[at + 2 :],
        *((way[:at] + way[at + 1 :], way[: at + 1] + way[at:]) if len(way) > 4 else ()),
    )
    if slip not in ("eats", "wets")
}
_SPELLINGS = _SLIPS | SHORT_FORMS | {way: way for way in DIRECTIONS}
_READ_FROM_ANOTHER = re.compile(r"(?:[\w)]\.|var\([^,\n]{1,80}, *)(\w+)")


def warning_at(entry: TomlEntry[Any] | None, path: KeyPath, message: str) -> Fault:
    assert entry is not None
    return replace(entry.document.fault(path, message), is_warning=True)


class FileChecker:
    """Finds the files that are not read, keys in the wrong table and misspelt directions.

    It remembers the files that gave no cause for doubt, and passes over them until they change.
    """

    def __init__(self) -> None:
        self._sound: dict[str, TomlEntry[Any]] = {}

    def warnings(self, index: FileIndex, strays: Iterable[Stray]) -> list[Fault]:
        if "world.toml" not in index.files:  # this may not be a world's folder at all
            return []
        found = [
            Fault(stray.path, 1, f"this file is not read. {stray.fix}", is_warning=True)
            for stray in strays
            if stray.fix
        ]
        keys = _MisplacedKeys(index)
        for name in changed_keys(self._sound, index.entries):
            self._sound.pop(name, None)
            if entry := index.entries.get(name):
                doubtful = list(_doubtful_keys(entry))
                misspelt = list(_misspelt_directions(entry)) if isinstance(entry.table, RoomFile) else []
                found += [*keys.among(entry, doubtful), *misspelt]
                if not (doubtful or misspelt):
                    self._sound[name] = entry
        return sorted(set(found))


def _direction_meant(name: str) -> str | None:
    return None if name in DIRECTIONS else _SPELLINGS.get(re.sub(r"[\W_]", "", name))


def _misspelt_directions(room: TomlEntry[RoomFile]) -> Iterator[Fault]:
    exits = {exit_name(written): written for written in room.table.exits}
    for name, written in exits.items():
        if (way := _direction_meant(name)) and way not in exits:
            message = f"{quote(written)} is an exit of its own, and not the direction {way}. Write {way}."
            yield warning_at(room, ("exits", written), message)
    for table in ("details", "commands"):
        for written in getattr(room.table, table):
            if (name := exit_name(written)) not in exits and (way := _direction_meant(name)) in exits:
                message = f"{quote(written)} does not go with the exit {way}. Write {way}."
                yield warning_at(room, (table, written), message)


class _Doubt(NamedTuple):
    """A key of an inner table that would also make sense in another place."""

    table: str
    key: str
    fix: str
    room: str = ""  # the address that it would lead to, if it looks like an exit


def _doubtful_keys(entry: TomlEntry[Any]) -> Iterator[_Doubt]:
    """Yields the keys that may have been added at the end of a file, and so be in its last table."""
    table = entry.table
    for name in ("vars", "commands", "details"):
        for key, value in vars(table).get(name, {}).items():
            to = value.get("to") if isinstance(value, dict) else value
            if isinstance(table, RoomFile) and isinstance(to, str) and _is_free_direction(table, key):
                fix = "If it is an exit, move it to below the line [exits]."
                yield _Doubt(name, key, fix, address_in(entry.zone, to))
            elif _suits_the_top(entry, key, value) and (name == "vars" or value.endswith((*COMPILERS,))):
                yield _Doubt(name, key, below_a_table(entry.document, (name, key), type(table)))


def _is_free_direction(room: RoomFile, key: str) -> bool:
    return (way := exit_name(key)) in DIRECTIONS and way not in map(exit_name, room.exits)


class _MisplacedKeys:
    """Decides from the rest of the world which doubtful keys are misplaced."""

    def __init__(self, index: FileIndex) -> None:
        self._index = index

    def among(self, entry: TomlEntry[Any], doubts: Iterable[_Doubt]) -> Iterator[Fault]:
        for table, key, fix, room in doubts:
            is_likely = fix and (not room or room in self._index.rooms)
            if is_likely and not (table == "vars" and self._is_used(entry, key)):
                yield warning_at(entry, (table, key), f"{quote(key)} is only a {table[:-1]} here. {fix}")

    def _is_used(self, entry: TomlEntry[Any], var: str) -> bool:
        """Whether some code seems to use a var, which shows that it was meant as one."""
        files = (self._index.scripts.get(name) for name in entry.scripts)
        own = [file.content.text for file in files if file and isinstance(file.content, CompiledScript)]
        return var in self._shared_vars or any(
            var in re.findall(r"\w+", code) for code in own + _code_in(entry)
        )

    @cached_property
    def _shared_vars(self) -> set[str]:
        """The names that code reads from other things, as in `box.size` or `var(box, size, X)`."""
        codes = [code for entry in self._index.entries.values() for code in _code_in(entry)]
        for file in self._index.files.values():
            if isinstance(file.content, CompiledScript):
                codes.append(file.content.text)
        names = {name for code in codes for name in _READ_FROM_ANOTHER.findall(code)}
        return names.difference(*INTERFACE.values())


def _suits_the_top(entry: TomlEntry[Any], key: str, value: object) -> bool:
    """Whether the file lacks a key of this name at its top, where the value would be valid."""
    model = type(entry.table)
    if key in model.model_fields and key not in entry.table.model_fields_set:
        with suppress(ValidationError):
            required = {name: "x" for name, field in model.model_fields.items() if field.is_required()}
            model.model_validate(required | {key: value})
            return True
    return False


def _code_in(entry: TomlEntry[Any]) -> list[str]:
    """Returns the code that a TOML file holds: its commands, its AP and its goals."""
    return [*embedded_code(entry).values(), *getattr(entry.table, "goals", ())]
