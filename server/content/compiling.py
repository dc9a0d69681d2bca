"""Compiles the scripts that a TOML file embeds or names, and attaches them to its definition.

A fault in embedded code is reported at its line in the TOML file.
"""

import posixpath
from collections.abc import Callable, Container, Iterator
from dataclasses import replace
from typing import Any, TypeVar, cast

from scripts.ap.confining import confined
from scripts.ap.host import Guide
from scripts.ap.parser import parse_events, parse_program
from scripts.ap.syntax import BASIC_LETTERS, FREE_LETTERS, Program
from scripts.errors import ScriptError, Source, quote, suggest
from scripts.mogemoge import Script, Snippet, compile_command
from scripts.val import Agent, Goal, check_goal, parse_goal
from scripts.val import Script as ValScript
from server.content.definitions import WORLD_FACTS, Behaviour, Letter, ScriptedLetter, Verb
from server.content.faults import Fault
from server.content.file_index import FileIndex, misplaced_in
from server.content.file_search import folded
from server.content.reading import CompiledScript, TomlEntry
from server.content.schema import Described, NpcFile, RoomFile, Scripted, ZoneFile
from server.content.tokens import KeyPath
from server.text.colours import from_markup
from server.text.directions import exit_name
from server.text.verb_phrases import verb_and_object

Parsed = TypeVar("Parsed")

COMMAND_PARAMETERS = ("player", "room", "args")
LETTER_PARAMETERS = (*COMMAND_PARAMETERS, "reg")

MOST_WORDS_IN_A_COMMAND = 8

_KEYS_OF_ENDINGS = {".moge": "script", ".isl": "isl", ".pdl": "pdl", ".val": "val"}

# The guarded commands that every player has. Those of staff start with @, which no verb may.
RESERVED_VERBS = frozenset({"ap", "claim", "logout", "password", "quit"})


def behaviour_of(index: FileIndex, entry: TomlEntry[Any], exits: Container[str] = ()) -> Behaviour:
    """Collects the vars, commands and scripts of a zone, room, item or NPC."""
    table: Scripted = entry.table
    files = _ScriptFiles(index, entry)
    commands, verbs = _commands(index, entry, exits)
    behaviour = Behaviour(
        vars={
            name: _as_data(_in_colour(value) if index.has_markup else value)
            for name, value in table.vars.items()
        },
        scripts=files.mogemoge(),
        commands=commands,
        verbs=verbs,
        isl=files.named(("isl",), table.isl, ".isl"),
        pdl=files.named(("pdl",), table.pdl, ".pdl"),
        pdl_pace=table.pdl_pace / 1000,
        vnum=table.vnum if isinstance(table, Described) else None,
    )
    if entry.parent:
        ancestors = list(entry.ancestors())
        zones = files.zones | {each.document.name: each.zone for each in ancestors}
        behaviour = replace(
            behaviour,
            like=tuple(f"{each.zone}/{_id_of(each)}" for each in ancestors),
            foreign_code={file: zone for file, zone in zones.items() if zone != entry.zone},
        )
    if isinstance(table, NpcFile):
        agent = _agent(index, entry, files.named(("val",), table.val, ".val"))
        behaviour = replace(behaviour, val=agent, goals=_goals(index, entry, agent), pace=table.pace / 1000)
    if table.open_source:
        behaviour = replace(behaviour, open_source=(*files.texts, *_embedded_texts(entry)))
    return files.confined(behaviour)


def behaviour_of_world(index: FileIndex) -> Behaviour:
    """Collects the script and the commands of world.toml."""
    if index.world is None:
        return Behaviour()
    commands, verbs = _commands(index, index.world, ())
    files = _ScriptFiles(index, index.world)
    return files.confined(Behaviour(scripts=files.mogemoge(), commands=commands, verbs=verbs))


def within_world(zone: Behaviour, world: Behaviour) -> Behaviour:
    """Gives a zone the world's script before its own, and the world's commands after its own."""
    return replace(
        zone,
        scripts=(*world.scripts, *(script for script in zone.scripts if script not in world.scripts)),
        commands={**zone.commands, **world.commands},
        verbs={
            word: (*zone.verbs.get(word, ()), *world.verbs.get(word, ()))
            for word in (*zone.verbs, *world.verbs)
        },
    )


def guide_of(index: FileIndex, address: str, entry: TomlEntry[RoomFile]) -> Guide | None:
    """Compiles the AP that a room puts before its visitors' programs. None if it has none."""
    ap = entry.table.ap
    program = _embedded(index, entry, ("ap", "program"), ap.program, parse_program) if ap.program else ()
    events = _embedded(index, entry, ("ap", "events"), ap.events, parse_events) if ap.events else ()
    if not (program or events):
        return None
    handlers = (
        replace(each, program=_confined_ap(index, entry, ("ap", "events"), each.program))
        for each in events or ()
    )
    return Guide(address, _confined_ap(index, entry, ("ap", "program"), program or ()), tuple(handlers))


def letters_of(index: FileIndex, entry: TomlEntry[RoomFile] | TomlEntry[ZoneFile]) -> dict[str, Letter]:
    """Compiles the meanings that a room or a zone gives to AP letters."""
    letters: dict[str, Letter] = {}
    for letter, table in entry.table.ap.commands.items():
        path = ("ap", "commands", letter)
        if letter not in BASIC_LETTERS:
            free = " ".join(sorted(FREE_LETTERS))
            index.report(entry, path, f"{quote(letter)} is not a basic AP letter. These are free: {free}")
        if table.moge is None:
            program = _embedded(index, entry, (*path, "ap"), table.ap or "", parse_program)
            letters[letter] = _confined_ap(index, entry, path, program or ())
        elif code := _embedded(index, entry, (*path, "moge"), table.moge, _letter):
            letters[letter] = ScriptedLetter(code, of_zone=isinstance(entry.table, ZoneFile))
    return letters


def _confined_ap(index: FileIndex, entry: TomlEntry[Any], path: KeyPath, program: Program) -> Program:
    zones = index.confinement(each.zone for each in (entry, *entry.ancestors()))
    try:
        return program if zones is None else confined(program, zones)
    except ScriptError as error:
        index.report(entry, path, error.message)
        return ()


def _commands(
    index: FileIndex, entry: TomlEntry[Any], exits: Container[str]
) -> tuple[dict[str, Snippet], dict[str, tuple[Verb, ...]]]:
    """Compiles a [commands] table, and returns it by name and by first word."""
    is_of_world = entry is index.world
    commands: dict[str, Snippet] = {}
    verbs: dict[str, tuple[Verb, ...]] = {}
    for written, code in entry.table.commands.items():
        name, path = exit_name(written), ("commands", written)
        word, parts = (name, ()) if name in exits else verb_and_object(name)
        if word in RESERVED_VERBS or word.startswith("@"):
            index.report(entry, path, f"{quote(word)} belongs to the server, and cannot be replaced")
        elif not word or (parts and len(name.split()) > MOST_WORDS_IN_A_COMMAND):
            message = (
                f"a command's name is a verb and perhaps its object, in 1 to {MOST_WORDS_IN_A_COMMAND} words"
            )
            index.report(entry, path, message)
        elif any(other.object == parts for other in verbs.get(word, ())):
            index.report(entry, path, f"there are two commands called {quote(name)}")
        if snippet := _embedded(index, entry, path, code, _command):
            verb = Verb(f"{name} (of the world)" if is_of_world else name, snippet, parts, is_of_world)
            commands[verb.name] = snippet
            verbs[word] = (*verbs.get(word, ()), verb)
            if name != word:  # it may also be the name of an exit, somewhere or some day
                verbs[name] = (replace(verb, object=()),)
    return commands, verbs


def _in_colour(value: Any) -> Any:
    """Reads the markup in each text of a var."""
    if isinstance(value, dict):
        return {name: _in_colour(each) for name, each in value.items()}
    if isinstance(value, list):
        return [_in_colour(each) for each in value]
    return from_markup(value) if isinstance(value, str) else value


def script_named(zone: str, written: str) -> str:
    """Returns the name of the script file that a path means, when it is written in a zone."""
    return posixpath.normpath(posixpath.join(zone, folded(written).replace("\\", "/")))


def _id_of(entry: TomlEntry[Any]) -> str:
    return posixpath.basename(entry.name).removesuffix(".toml")


def _as_data(var: object) -> object:
    """Puts a table into the form in which a var holds a map."""
    return {"map": [list(entry) for entry in var.items()]} if isinstance(var, dict) else var


def _command(source: Source) -> Snippet:
    return compile_command(source, COMMAND_PARAMETERS)


def _letter(source: Source) -> Snippet:
    return compile_command(source, LETTER_PARAMETERS)


def _agent(index: FileIndex, entry: TomlEntry[NpcFile], script: ValScript | None) -> Agent | None:
    """Chooses an NPC's VAL agent: the one it names, else one named after it or a parent, or the first."""
    table, ids = entry.table, map(_id_of, (entry, *entry.ancestors()))
    for key in sorted(table.model_fields_set & {"agent", "goals"}) if table.val is None else ():
        index.report(entry, (key,), f"'{key}' needs abilities: add val = \"FILE.val\"")
    try:
        namesake = next((id for id in ids if script and id in script.agents), None)
        return script.agent(table.agent or namesake) if script else None
    except ScriptError as error:
        index.report(entry, ("agent",), error.summary().replace("this file", str(table.val)))
        return None


def _goals(index: FileIndex, entry: TomlEntry[NpcFile], agent: Agent | None) -> tuple[Goal, ...]:
    """Compiles and checks an NPC's goals. The goals in its own file come before its agent's."""
    written = (
        _embedded(index, entry, ("goals", at), text, parse_goal) for at, text in enumerate(entry.table.goals)
    )
    goals = (*filter(None, written), *(agent.goals if agent else ()))
    if agent is None:
        return ()
    for goal in goals:
        try:
            check_goal(agent, goal, WORLD_FACTS)
        except ScriptError as error:
            index.faults.append(Fault.from_script(error))
    return goals


class _ScriptFiles:
    """Finds the scripts that one TOML file names."""

    def __init__(self, index: FileIndex, entry: TomlEntry[Any]) -> None:
        self._index, self._entry = index, entry
        self.texts: list[tuple[str, str]] = []
        self.zones: dict[str, str] = {}  # by a script's path, the zone of the file that named it

    def mogemoge(self) -> tuple[Script, ...]:
        names = enumerate(self._entry.table.script)
        return tuple(filter(None, (self.named(("script", at), name, ".moge") for at, name in names)))

    def confined(self, behaviour: Behaviour) -> Behaviour:
        """Holds a behaviour to the record of each zone that wrote its file, a parent's or a script of it."""
        entry, names = self._entry, tuple(name for name, _ in self.texts)
        zones = (each.partition("/")[0] for each in (entry.name, *names, *behaviour.like))
        confined_to = self._index.confinement(zones)
        if confined_to is None and not names:
            return behaviour
        return replace(behaviour, script_files=names, confined_to=confined_to)

    def named(self, path: KeyPath, written: str | None, ending: str) -> Any:
        """Returns the named script, compiled. If it is missing or faulty, reports that and returns None."""
        if written is None:
            return None
        index, entry, zone = self._index, self._entry, self._entry.zone_at(path)
        name = script_named(zone, written)
        entry.scripts.add(name)
        if name.startswith(("/", "../")):
            message = "a script must be inside the world's folder"
        elif not name.endswith(ending):
            message = f"'{path[0]}' is the name of a file that ends in {ending}"
            if key := _KEYS_OF_ENDINGS.get(posixpath.splitext(name)[1]):
                message += f". Name this one with {key} = ..."
        elif file := index.scripts.get(name):
            index.faults += file.faults
            if not isinstance(file.content, CompiledScript):
                index.implicated.add(entry.document.name)
                return None
            self.texts.append((name, file.content.text))
            self.zones[file.path] = zone
            return file.content.script
        else:
            index.missing.add(name)
            others = (other for other in index.scripts if other.endswith(ending))
            paths = (posixpath.relpath(f"/{other}", f"/{zone}") for other in others)
            hint = index.hints.for_file(name) or suggest(written, paths)
            hint = hint or f"Its path starts at the folder of the {'zone' if zone else 'world'}."
            message = f"there is no script {quote(written)}. {hint}"
        index.report(entry, path, message)
        return None


def embedded_code(entry: TomlEntry[Any]) -> dict[str, str]:
    """Returns a TOML file's commands and AP, each under a title."""
    table = entry.table
    pieces = {f"command {verb}": code for verb, code in table.commands.items()}
    if isinstance(table, RoomFile):
        pieces |= {"AP program": table.ap.program, "AP events": table.ap.events}
    if isinstance(table, RoomFile | ZoneFile):
        pieces |= {f"AP letter {letter}": each.ap or each.moge for letter, each in table.ap.commands.items()}
    return {title: code for title, code in pieces.items() if code}


def _embedded_texts(entry: TomlEntry[Any]) -> Iterator[tuple[str, str]]:
    """Yields a TOML file's code for players to read, without the other keys, which may solve a puzzle."""
    if text := "\n".join(f"# {title}\n{code.strip()}" for title, code in embedded_code(entry).items()):
        yield entry.name, text


def _embedded(
    index: FileIndex, entry: TomlEntry[Any], path: KeyPath, text: str, compile_: Callable[[Source], Parsed]
) -> Parsed | None:
    """Compiles code that is embedded in a TOML file, or reports its fault and returns None.

    It is compiled once for each version of the file, so that a reload can tell what has not changed.
    """
    if path not in entry.compiled:
        try:
            entry.compiled[path] = compile_(entry.document.source(path, text))
        except ScriptError as error:
            if not any(sign in text for sign in "(;="):  # prose, such as an item's `use`, and no code
                error.hint = misplaced_in(entry, path) or error.hint
            entry.compiled[path] = Fault.from_script(error)
    if isinstance(fault := entry.compiled[path], Fault):
        index.faults.append(fault)
        return None
    return cast(Parsed, entry.compiled[path])
