"""Lists every fault in a world, with the server's own loader."""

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
from server.content.file_index import Folder
from server.content.garbage_collection import collector_paused
from server.content.linking import draft
from server.content.reading import read_files
from server.content.text_files import read_text
from server.game import Game
from server.text.english import counted
from server.tools.check import later_faults, layout_warnings, script_faults
from server.world.clock import VirtualClock

_WARNINGS_OF_A_KIND = 20  # that are shown, so that an imported world's do not bury the rest


def main(options: Namespace) -> int:
    with collector_paused():
        folder = Folder(options.folder, read_files(options.folder, {}))
        plan = draft(folder)
        errors = {*folder.faults, *(fault for file in folder.files.values() for fault in file.faults)}
        for file in folder.scripts.values():
            errors.update(
                later for first in file.faults if first.source for later in later_faults(first.source)
            )
        in_scripts = script_faults(plan, _words_of({fault.file for fault in errors}))
        errors.update(fault for fault in in_scripts if not fault.is_warning)
        warnings = {"doubts about scripts": [fault for fault in in_scripts if fault.is_warning]}
        if not folder.faults:  # or a typo would bring a train of warnings after it
            warnings |= layout_warnings(folder, plan)
            places = {(fault.file, fault.line) for fault in errors}
            errors.update(each for each in _load_errors(plan) if (each.file, each.line) not in places)
    counts = {"rooms": len(folder.rooms), "items": len(folder.items), "npcs": len(folder.npcs)}
    every_warning = sorted(fault for faults in warnings.values() for fault in faults)
    if options.json:
        print(
            json.dumps({**counts, "faults": [_as_data(fault) for fault in (*sorted(errors), *every_warning)]})
        )
        return 1 if errors else 0
    for kind, faults in warnings.items():
        print(*(f"{fault}\n" for fault in sorted(faults)[:_WARNINGS_OF_A_KIND]), sep="", end="")
        if len(faults) > _WARNINGS_OF_A_KIND:
            print(f"and {len(faults) - _WARNINGS_OF_A_KIND:,} more {kind}, which --json lists")
    print(*(f"{fault}\n" for fault in sorted(errors)), sep="", end="")
    nouns = {
        "item": counts["items"],
        "NPC": counts["npcs"],
        "error": len(errors),
        "warning": len(every_warning),
    }
    print(f"{counts['rooms']} rooms", *(counted(number, noun) for noun, number in nouns.items()), sep=", ")
    return 1 if errors else 0


def _words_of(paths: set[str]) -> Iterator[str]:
    for path in map(Path, paths):
        yield path.stem.lower()
        with suppress(FileFaults):
            if path.suffix.lower() != ".toml" or "commands" in read_text(path):
                yield from re.findall(r"\w+", read_text(path))


def _load_errors(plan: WorldDefinition) -> set[Fault]:
    """Making a game runs the top level of every script that is in it."""
    if not any(
        each.behaviour.scripts for plans in (plan.zones, plan.rooms, plan.things) for each in plans.values()
    ):
        return set()
    logging.disable(logging.WARNING)
    try:
        game = Game(plan, Saved(), VirtualClock(), limits=None, seed=0)
    finally:
        logging.disable(logging.NOTSET)
    return {Fault.from_script(error) for error in game.rules.reports.load_errors.values()}


def _as_data(fault: Fault) -> dict[str, object]:
    severity, message = "warning" if fault.is_warning else "error", fault.message.partition("\n")[0]
    return {"file": fault.file, "line": fault.line, "severity": severity, "message": message}
