"""Gives each fault the stretch of text that an editor should underline."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from scripts.ap.parser import parse_program
from scripts.errors import ScriptError, Source
from server.content.faults import Fault, FileFaults, printable
from server.content.file_search import folded, name_in
from server.content.reading import COMPILERS, file_from_text
from server.content.toml_tokens import content_of, toml_tokens
from server.tools.analysis.ap_words import compiled
from server.tools.analysis.locations import Location, locate
from server.tools.analysis.world_analysis import Snapshot
from server.tools.check.syntax_recovery import later_faults
from server.tools.transcripts import parser as transcripts

_WORD = re.compile(r"""\w+|\\?"[^"\n]*"|'[^'\n]*'|.?""")
_UNKNOWN_KEY = re.compile(r"unknown key '(?:[^']*\.)?([^'.]+)'")


class Problem(NamedTuple):
    location: Location
    message: str
    is_warning: bool


def problems(snapshot: Snapshot, names: Iterable[str] | None = None) -> dict[str, list[Problem]]:
    """Returns the faults by file, for the named files or for all. A file without any is left out."""
    root, wanted = snapshot.index.root, None if names is None else set(map(folded, names))
    by_file: dict[str, list[Fault]] = {}
    for fault in snapshot.faults():
        by_file.setdefault(name_in(root, fault.file), []).append(fault)
    found = {}
    for name, faults in by_file.items():
        if wanted is None or folded(name) in wanted:
            text = file.text() if (file := snapshot.index.files.get(folded(name))) else ""
            found[name] = [_problem(name, text, fault) for fault in faults]
    return found


def problems_alone(name: str, text: str) -> list[Problem]:
    """Returns the faults of a file that no world reads: a transcript, AP, or a script by itself."""
    faults: list[Fault] = []
    try:
        if (ending := Path(name).suffix.lower()) == ".play":
            transcripts.parse(name, text)
        elif ending == ".do":
            faults += map(Fault.from_script, compiled(text).errors)
        elif ending == ".ap":
            parse_program(Source(name, text))
        elif ending in COMPILERS:
            faults += file_from_text(Path(), folded(name), name, text).faults
            faults += [later for first in faults if first.source for later in later_faults(first.source)]
    except FileFaults as failed:
        faults += failed.faults
    except ScriptError as error:
        faults.append(Fault.from_script(error))
    return [_problem(name, text, fault) for fault in faults]


def _problem(name: str, text: str, fault: Fault) -> Problem:
    lines = text.split("\n")
    number = min(fault.line, len(lines)) - 1
    line = lines[number]
    place = Location(name, number, len(line) - len(line.lstrip()), len(line), line)
    if (key := _UNKNOWN_KEY.match(fault.message)) and (at := line.find(key[1])) >= 0:
        place = place._replace(start=at, end=at + len(key[1]))
    elif (offset := _offset_of(name, text, fault)) is not None and (word := _WORD.match(text, offset)):
        place = locate(name, text, offset, word.end())
        if place.start == place.end:  # something is missing at the end of a line
            place = place._replace(start=max(place.start - 1, 0))
    return Problem(place, printable(fault.message.partition("\n")[0]), fault.is_warning)


def _offset_of(name: str, text: str, fault: Fault) -> int | None:
    source = fault.source
    if fault.offset is None or source is None:
        return fault.offset
    start = sum(len(line) + 1 for line in text.split("\n", source.line - 1)[:-1]) + source.column - 1
    if not name.lower().endswith(".toml"):
        return min(start + fault.offset, len(text))
    # Escapes make a string's text longer than the code in it.
    for token in toml_tokens(text):
        if token.start < start <= token.end and token.kind == "string":
            offsets = content_of(token)[1]
            return offsets[min(fault.offset, len(offsets) - 1)]
    return None
