"""Compiles the scripts that world files hold or name. A fault's line is the line in the file."""

import posixpath
from collections.abc import Callable, Container, Iterator
from dataclasses import replace
from typing import Any, TypeVar, cast

from scripts.ap.host import Guide
from scripts.ap.parser import parse_events, parse_program
from scripts.ap.syntax import BASIC_LETTERS, FREE_LETTERS
from scripts.errors import ScriptError, Source, quote, suggest
from scripts.mogemoge import Snippet, compile_command
from scripts.val import Agent, Goal, check_goal, parse_goal
from scripts.val import Script as ValScript
from server.content.definitions import WORLD_FACTS, Behaviour, Letter, ScriptedLetter
from server.content.faults import Fault
from server.content.file_index import Folder
from server.content.reading import Compiled, Entry, folded
from server.content.schema import NpcFile, RoomFile, Scripted, ZoneFile
from server.content.toml_positions import KeyPath
from server.text.directions import exit_name

Parsed = TypeVar("Parsed")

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
    files = _ScriptFiles(folder, entry)
    scripts = tuple(
        filter(None, (files.named(("script", at), name, ".moge") for at, name in enumerate(table.script)))
    )
    behaviour = Behaviour(
        vars=table.vars,
        scripts=scripts,
        commands=commands,
        isl=files.named(("isl",), table.isl, ".isl"),
        pdl=files.named(("pdl",), table.pdl, ".pdl"),
        pdl_pace=table.pdl_pace / 1000,
    )
    if isinstance(table, NpcFile):
        agent = _agent(folder, entry, files.named(("val",), table.val, ".val"))
        behaviour = replace(behaviour, val=agent, goals=_goals(folder, entry, agent), pace=table.pace / 1000)
    if table.open_source:
        behaviour = replace(behaviour, open_source=(*files.texts, *_embedded_texts(entry)))
    return behaviour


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


def _agent(folder: Folder, entry: Entry[NpcFile], script: ValScript | None) -> Agent | None:
    """The one that the NPC names, else the one named after it, else the first."""
    table, id = entry.table, posixpath.basename(entry.name).removesuffix(".toml")
    for key in sorted(table.model_fields_set & {"agent", "goals"}) if table.val is None else ():
        folder.report(entry, (key,), f"'{key}' needs abilities: add val = \"FILE.val\"")
    try:
        return script.agent(table.agent or (id if id in script.agents else None)) if script else None
    except ScriptError as error:
        folder.report(entry, ("agent",), error.summary().replace("this file", str(table.val)))
        return None


def _goals(folder: Folder, entry: Entry[NpcFile], agent: Agent | None) -> tuple[Goal, ...]:
    """Those of its own file come before the agent's."""
    written = (
        _embedded(folder, entry, ("goals", at), text, parse_goal) for at, text in enumerate(entry.table.goals)
    )
    goals = (*filter(None, written), *(agent.goals if agent else ()))
    if agent is None:
        return ()
    for goal in goals:
        try:
            check_goal(agent, goal, WORLD_FACTS)
        except ScriptError as error:
            folder.faults.append(Fault.from_script(error))
    return goals


class _ScriptFiles:
    """Finds the scripts that one TOML file names."""

    def __init__(self, folder: Folder, entry: Entry[Any]) -> None:
        self._folder, self._entry = folder, entry
        self.texts: list[tuple[str, str]] = []

    def named(self, path: KeyPath, written: str | None, ending: str) -> Any:
        """The compiled script, or None and perhaps a fault."""
        if written is None:
            return None
        folder, entry = self._folder, self._entry
        name = posixpath.normpath(posixpath.join(entry.zone, folded(written).replace("\\", "/")))
        entry.scripts.add(name)
        if name.startswith(("/", "../")):
            message = "a script must be inside the world's folder"
        elif not name.endswith(ending):
            message = f"'{path[0]}' is the name of a file that ends in {ending}"
        elif file := folder.scripts.get(name):
            folder.faults += file.faults
            if not isinstance(file.content, Compiled):
                folder.suspects.add(entry.document.name)
                return None
            self.texts.append((name, file.content.text))
            return file.content.script
        else:
            folder.missed.add(name)
            others = (other for other in folder.scripts if other.endswith(ending))
            hint = suggest(written, (posixpath.relpath(f"/{other}", f"/{entry.zone}") for other in others))
            message = (
                f"there is no script {quote(written)}. {hint or 'Its path starts at the folder of the zone.'}"
            )
        folder.report(entry, path, message)
        return None


def _embedded_texts(entry: Entry[Any]) -> Iterator[tuple[str, str]]:
    """The code in a TOML file, without its other keys, which may hold the answer to a puzzle."""
    table = entry.table
    pieces = {f"command {verb}": code for verb, code in table.commands.items()}
    if isinstance(table, RoomFile):
        pieces |= {"AP program": table.ap.program, "AP events": table.ap.events}
    if isinstance(table, RoomFile | ZoneFile):
        pieces |= {f"AP letter {letter}": each.ap or each.moge for letter, each in table.ap.commands.items()}
    if text := "\n".join(f"# {title}\n{code.strip()}" for title, code in pieces.items() if code):
        yield entry.name, text


def _embedded(
    folder: Folder, entry: Entry[Any], path: KeyPath, text: str, compile_: Callable[[Source], Parsed]
) -> Parsed | None:
    """Compiled once for each version of the file, so that a reload can tell what has not changed."""
    if path not in entry.compiled:
        try:
            entry.compiled[path] = compile_(entry.document.source(path, text))
        except ScriptError as error:
            entry.compiled[path] = Fault.from_script(error)
    if isinstance(fault := entry.compiled[path], Fault):
        folder.faults.append(fault)
        return None
    return cast(Parsed, entry.compiled[path])
