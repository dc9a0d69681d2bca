"""Warns of files that load, or are passed over, in a way that their builder cannot have meant."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from pydantic import ValidationError

from scripts.errors import quote
from server.content.faults import Fault
from server.content.file_index import FileIndex
from server.content.key_hints import below_a_table
from server.content.reading import COMPILERS, CompiledScript, TomlEntry
from server.content.schema import RoomFile, ZoneFile
from server.content.toml_positions import KeyPath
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


def file_warnings(index: FileIndex) -> list[Fault]:
    """Returns the warnings about files that are not read, keys in the wrong table and misspelt directions."""
    if "world.toml" not in index.files:  # this may not be a world's folder at all
        return []
    found = [
        Fault(stray.path, 1, f"this file is not read. {stray.cure}", is_warning=True)
        for stray in index.hints.strays
        if stray.cure
    ]
    keys = _MisplacedKeys(index)
    for entry in index.entries():
        found += keys.in_file(entry)
    for room in filter(None, index.rooms.values()):
        found += _misspelt_directions(room)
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


class _MisplacedKeys:
    """Finds the keys that were added at the end of a file, and so fell into its last table."""

    def __init__(self, index: FileIndex) -> None:
        self._index = index

    def in_file(self, entry: TomlEntry[Any]) -> Iterator[Fault]:
        table, is_room = entry.table, isinstance(entry.table, RoomFile)
        for name, noun in ("vars", "var"), ("commands", "command"), ("details", "detail"):
            for key, value in getattr(table, name, {}).items():
                if is_room and self._is_an_exit(entry, key, value):
                    cure = "If it is an exit, move it to below the line [exits]."
                elif _suits_the_top(entry, key, value) and (name == "vars" or value.endswith((*COMPILERS,))):
                    cure = below_a_table(entry.document, (name, key), type(table))
                else:
                    continue
                if cure and not (name == "vars" and self._is_used(entry, key)):
                    yield warning_at(entry, (name, key), f"{quote(key)} is only a {noun} here. {cure}")

    def _is_an_exit(self, room: TomlEntry[RoomFile], key: str, value: object) -> bool:
        value = value.get("to") if isinstance(value, dict) else value
        return (
            (way := exit_name(key)) in DIRECTIONS
            and isinstance(value, str)
            and address_in(room.zone, value) in self._index.rooms
            and way not in map(exit_name, room.table.exits)
        )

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
        codes = [code for entry in self._index.entries() for code in _code_in(entry)]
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
    table = entry.table
    code = [*getattr(table, "commands", {}).values(), *getattr(table, "goals", ())]
    if isinstance(table, RoomFile):
        code += (table.ap.program, table.ap.events)
    if isinstance(table, RoomFile | ZoneFile):
        code += (letter.ap or letter.moge for letter in table.ap.commands.values())
    return list(filter(None, code))
