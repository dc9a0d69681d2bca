"""`interspace check`: lists every fault in a world, using the server's own loader."""

import json
import logging
import re
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from db.rows import Saved
from server.content.definitions import WorldDefinition
from server.content.faults import Fault, FileFaults
from server.content.file_index import FileIndex
from server.content.garbage_collection import collector_paused
from server.content.linking import link_despite_faults
from server.content.reading import read_files
from server.content.text_files import read_text
from server.game import Game
from server.text.english import counted
from server.tools.check import (
    file_warnings,
    language_warnings,
    later_faults,
    layout_warnings,
    script_faults,
    social_and_help_warnings,
)
from server.world.clock import VirtualClock

_WARNINGS_OF_A_KIND = 20  # that are shown, so that an imported world's do not bury the rest


def main(options: Namespace) -> int:
    with collector_paused():
        index = FileIndex(options.folder, read_files(options.folder, {}))
        definition = link_despite_faults(index)
        errors = {*index.faults, *(fault for file in index.files.values() for fault in file.faults)}
        errors = {fault for fault in errors if not fault.is_warning}
        for file in index.scripts.values():
            errors.update(
                later for first in file.faults if first.source for later in later_faults(first.source)
            )
        in_scripts = script_faults(definition, _words_of({fault.file for fault in errors}))
        errors.update(fault for fault in in_scripts if not fault.is_warning)
        warnings = {"doubts about scripts": [fault for fault in in_scripts if fault.is_warning]}
        warnings["faults in socials and help"] = social_and_help_warnings(index, definition)
        warnings["doubts about files"] = file_warnings(index)
        warnings["mistakes in scripts"] = language_warnings(definition)
        if not index.faults:  # or one typo would cause many false warnings
            warnings |= layout_warnings(index, definition)
            places = {(fault.file, fault.line) for fault in errors}
            errors.update(each for each in _load_errors(definition) if (each.file, each.line) not in places)
    counts = {"rooms": len(index.rooms), "items": len(index.items), "npcs": len(index.npcs)}
    every_warning = sorted(fault for faults in warnings.values() for fault in faults)
    if options.json:
        print(
            json.dumps({**counts, "faults": [_as_data(fault) for fault in (*sorted(errors), *every_warning)]})
        )
        return 1 if errors else 0
    for kind, faults in warnings.items():
        print(*(f"{fault}\n" for fault in sorted(faults)[:_WARNINGS_OF_A_KIND]), sep="", end="")
        if (more := len(faults) - _WARNINGS_OF_A_KIND) > 0:
            print(f"and {more:,} more {kind if more > 1 else 'of that kind'}, which --json lists")
    print(*(f"{fault}\n" for fault in sorted(errors)), sep="", end="")
    nouns = {
        "room": counts["rooms"],
        "item": counts["items"],
        "NPC": counts["npcs"],
        "error": len(errors),
        "warning": len(every_warning),
    }
    print(*(counted(number, noun) for noun, number in nouns.items()), sep=", ")
    return 1 if errors else 0


def _words_of(paths: set[str]) -> Iterator[str]:
    """Yields the names that the faulty files may define, so that other scripts are not blamed for them."""
    for path in map(Path, paths):
        yield path.stem.lower()
        with suppress(FileFaults):
            if path.suffix.lower() != ".toml" or "commands" in read_text(path):
                yield from re.findall(r"\w+", read_text(path))


def _load_errors(definition: WorldDefinition) -> set[Fault]:
    """Finds the scripts that fail as they load, by making a game, which runs each script's top level."""
    if not any(
        each.behaviour.scripts
        for definitions in (definition.zones, definition.rooms, definition.things)
        for each in definitions.values()
    ):
        return set()
    logging.disable(logging.WARNING)
    try:
        game = Game(definition, Saved(), VirtualClock(), limits=None, seed=0)
    finally:
        logging.disable(logging.NOTSET)
    return {Fault.from_script(error) for error in game.scripts.reports.load_errors.values()}


def _as_data(fault: Fault) -> dict[str, object]:
    severity, message = "warning" if fault.is_warning else "error", fault.message.partition("\n")[0]
    return {"file": fault.file, "line": fault.line, "severity": severity, "message": message}
