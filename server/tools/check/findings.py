"""Runs every check on a linked world: first those that are quick enough to follow typing, then the rest."""

import logging
import re
import threading
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from db.rows import Saved
from server.content.definitions import WorldDefinition
from server.content.faults import Fault
from server.content.file_index import FileIndex
from server.content.file_search import folded, name_in
from server.content.live_folder import LiveFolder
from server.game import Game
from server.scripting import reports
from server.tools.check.language_mistakes import language_warnings
from server.tools.check.misread_files import FileChecker
from server.tools.check.script_checker import ScriptChecker
from server.tools.check.socials import social_and_help_warnings
from server.tools.check.syntax_recovery import later_faults
from server.tools.check.world_layout import layout_warnings
from server.world.clock import VirtualClock
from server.world.share import Share

_OF_FILES = "doubts about files"


class Findings(NamedTuple):
    errors: set[Fault]
    warnings: dict[str, list[Fault]]  # by kind, in the order in which they are shown

    def plus(self, more: "Findings") -> "Findings":
        return Findings(self.errors | more.errors, self.warnings | more.warnings)

    def faults(self) -> list[Fault]:
        """Returns the errors and the warnings together."""
        return [*self.errors, *chain.from_iterable(self.warnings.values())]


class Checker:
    """Checks one world, again after each edit, and passes over most of what has not changed."""

    def __init__(self) -> None:
        self._scripts, self._files = ScriptChecker(), FileChecker()

    def quick(self, index: FileIndex, definition: WorldDefinition) -> Findings:
        """Returns the faults of reading and linking, and those in scripts."""
        files = chain(index.scripts.values(), index.optional.values())  # the index has the faults of the rest
        errors = {*index.faults, *(fault for file in files for fault in file.faults if not fault.is_warning)}
        for file in index.scripts.values():
            errors.update(
                later for first in file.faults if first.source for later in later_faults(first.source)
            )
        in_scripts = self._scripts.faults(definition, _words_of(index, {fault.file for fault in errors}))
        errors.update(fault for fault in in_scripts if not fault.is_warning)
        warnings = {"doubts about scripts": [fault for fault in in_scripts if fault.is_warning]}
        warnings["faults in socials and help"] = social_and_help_warnings(index, definition)
        warnings[_OF_FILES] = []
        warnings["mistakes in scripts"] = language_warnings(self._scripts.scripts)
        return Findings(errors, warnings)

    def slow(self, index: FileIndex, definition: WorldDefinition, quick: Findings) -> Iterator[Findings]:
        """Yields the findings of each of the other checks. A caller may stop between them.

        It can run in one thread while `quick` runs in another.
        """
        yield Findings(set(), {_OF_FILES: self._files.warnings(index, index.hints.strays)})
        if not index.faults:  # or one typo would cause many false warnings
            yield Findings(set(), layout_warnings(index, definition))
            places = {(fault.file, fault.line) for fault in quick.errors}
            yield Findings(
                {each for each in load_errors(definition) if (each.file, each.line) not in places}, {}
            )

    def advice(self, folder: LiveFolder) -> list[Fault]:
        """Returns what builders in the game are told of the files that are in play."""
        of_files = self._files.warnings(folder.index_of(folder.files), folder.strays())
        return [*self._scripts.faults(folder.definition), *of_files]


def _words_of(index: FileIndex, paths: set[str]) -> Iterator[str]:
    """Yields the names that the faulty files may define, so that other scripts are not blamed for them."""
    for path in map(Path, paths):
        yield path.stem.lower()
        file = index.files.get(name := folded(name_in(index.root, str(path))))
        if file and ("commands" in (text := file.text()) or not name.endswith(".toml")):
            yield from re.findall(r"\w+", text)


def load_errors(definition: WorldDefinition, share: Share | None = None) -> set[Fault]:
    """Finds the scripts that fail as they load, by making a game, which runs each script's top level."""
    if not any(behaviour.scripts for behaviour in definition.behaviours()):
        return set()
    thread = threading.get_ident()

    def is_of_another_game(record: logging.LogRecord) -> bool:  # a real one may be running in this process
        return record.thread != thread

    reports.log.addFilter(is_of_another_game)
    try:
        game = Game(definition, Saved(), VirtualClock(), limits=None, seed=0, share=share)
    finally:
        reports.log.removeFilter(is_of_another_game)
    return {Fault.from_script(error) for error in game.scripts.reports.load_errors.values()}
