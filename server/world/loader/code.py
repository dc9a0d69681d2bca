"""Compiles the scripts that world files hold. A fault's line is the line in the file."""

from collections.abc import Callable
from typing import Any, TypeVar

from scripts.ap.host import Guide
from scripts.ap.parser import parse_events, parse_program
from scripts.ap.syntax import BASIC_LETTERS, FREE_LETTERS, Program
from scripts.errors import ScriptError, Source, quote
from server.files.faults import Fault
from server.files.positions import KeyPath
from server.world.loader.folder import Entry, Folder
from server.world.loader.schema import RoomFile, ZoneFile

Compiled = TypeVar("Compiled")


def guide_of(folder: Folder, address: str, entry: Entry[RoomFile]) -> Guide | None:
    ap = entry.table.ap
    program = _embedded(folder, entry, ("ap", "program"), ap.program, parse_program)
    events = _embedded(folder, entry, ("ap", "events"), ap.events, parse_events)
    return Guide(address, program or (), events or ()) if program or events else None


def letters_of(folder: Folder, entry: Entry[RoomFile] | Entry[ZoneFile]) -> dict[str, Program]:
    letters = {}
    for letter, text in entry.table.ap.commands.items():
        path = ("ap", "commands", letter)
        if letter not in BASIC_LETTERS:
            free = " ".join(sorted(FREE_LETTERS))
            folder.report(entry, path, f"{quote(letter)} is not a basic AP letter. These are free: {free}")
        letters[letter] = _embedded(folder, entry, path, text, parse_program) or ()
    return letters


def _embedded(
    folder: Folder, entry: Entry[Any], path: KeyPath, text: str, compile_: Callable[[Source], Compiled]
) -> Compiled | None:
    if not text:
        return None
    try:
        return compile_(entry.document.source(path, text))
    except ScriptError as error:
        folder.faults.append(Fault.from_script(error))
        return None
