"""Compiles the scripts that world files hold or name. A fault's line is the line in the file."""

import posixpath
from collections.abc import Callable, Container
from typing import Any, TypeVar, cast

from scripts.ap.host import Guide
from scripts.ap.parser import parse_events, parse_program
from scripts.ap.syntax import BASIC_LETTERS, FREE_LETTERS
from scripts.errors import ScriptError, Source, quote, suggest
from scripts.mogemoge import Script, Snippet, compile_command
from server.files.faults import Fault
from server.files.positions import KeyPath
from server.world.directions import exit_name
from server.world.loader.files import Entry, folded
from server.world.loader.folder import Folder
from server.world.loader.schema import RoomFile, Scripted, ZoneFile
from server.world.plans import Behaviour, Letter, ScriptedLetter

Compiled = TypeVar("Compiled")

COMMAND_PARAMETERS = ("player", "room", "args")
LETTER_PARAMETERS = (*COMMAND_PARAMETERS, "reg")

# The guarded commands that every player has. Those of staff start with @, which no verb may.
RESERVED_VERBS = frozenset({"ap", "claim", "logout", "password", "quit"})


def behaviour_of(folder: Folder, entry: Entry[Any], exits: Container[str] = ()) -> Behaviour:
    table: Scripted = entry.table
    commands: dict[str, Snippet] = {}
    for written, code in table.commands.items():
        verb, path = exit_name(written), ("commands", written)
        if verb in RESERVED_VERBS or verb.startswith("@"):
            folder.report(entry, path, f"{quote(verb)} belongs to the server, and cannot be replaced")
        elif not verb or (" " in verb and verb not in exits):
            folder.report(
                entry, path, "a verb is one word, or an exit's name. The rest of the line is in args."
            )
        elif verb in commands:
            folder.report(entry, path, f"there are two commands called {quote(verb)}")
        if snippet := _embedded(folder, entry, path, code, _command):
            commands[verb] = snippet
    return Behaviour(table.vars, _script(folder, entry, table.script) if table.script else None, commands)


def guide_of(folder: Folder, address: str, entry: Entry[RoomFile]) -> Guide | None:
    ap = entry.table.ap
    program = _embedded(folder, entry, ("ap", "program"), ap.program, parse_program) if ap.program else ()
    events = _embedded(folder, entry, ("ap", "events"), ap.events, parse_events) if ap.events else ()
    return Guide(address, program or (), events or ()) if program or events else None


def letters_of(folder: Folder, entry: Entry[RoomFile] | Entry[ZoneFile]) -> dict[str, Letter]:
    letters: dict[str, Letter] = {}
    for letter, table in entry.table.ap.commands.items():
        path = ("ap", "commands", letter)
        if letter not in BASIC_LETTERS:
            free = " ".join(sorted(FREE_LETTERS))
            folder.report(entry, path, f"{quote(letter)} is not a basic AP letter. These are free: {free}")
        if table.moge is None:
            letters[letter] = _embedded(folder, entry, (*path, "ap"), table.ap or "", parse_program) or ()
        elif code := _embedded(folder, entry, (*path, "moge"), table.moge, _letter):
            letters[letter] = ScriptedLetter(code, of_zone=isinstance(entry.table, ZoneFile))
    return letters


def _command(source: Source) -> Snippet:
    return compile_command(source, COMMAND_PARAMETERS)


def _letter(source: Source) -> Snippet:
    return compile_command(source, LETTER_PARAMETERS)


def _script(folder: Folder, entry: Entry[Any], written: str) -> Script | None:
    name = posixpath.normpath(posixpath.join(entry.zone, folded(written).replace("\\", "/")))
    if file := folder.scripts.get(name):
        folder.faults += file.faults
        if file.faults:
            folder.suspects.add(entry.document.name)
        return cast(Script | None, file.content)
    if name.startswith(("/", "../")):
        message = "a script must be inside the world's folder"
    elif not name.endswith(".moge"):
        message = "a script is the name of a file that ends in .moge"
    else:
        folder.missed.add(name)
        hint = suggest(
            written, (posixpath.relpath(f"/{other}", f"/{entry.zone}") for other in folder.scripts)
        )
        message = (
            f"there is no script {quote(written)}. {hint or 'Its path starts at the folder of the zone.'}"
        )
    folder.report(entry, ("script",), message)
    return None


def _embedded(
    folder: Folder, entry: Entry[Any], path: KeyPath, text: str, compile_: Callable[[Source], Compiled]
) -> Compiled | None:
    """Compiled once for each version of the file, so that a reload can tell what has not changed."""
    if path not in entry.compiled:
        try:
            entry.compiled[path] = compile_(entry.document.source(path, text))
        except ScriptError as error:
            entry.compiled[path] = Fault.from_script(error)
    if isinstance(fault := entry.compiled[path], Fault):
        folder.faults.append(fault)
        return None
    return cast(Compiled, entry.compiled[path])
