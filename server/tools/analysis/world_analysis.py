"""Keeps a world's faults up to date while its files are typed into, and relinks only what an edit affects."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from server.content.changes import changed_keys
from server.content.definitions import WorldDefinition
from server.content.faults import Fault
from server.content.file_index import FileIndex
from server.content.file_search import folded, name_in, would_be_found
from server.content.folder_reader import FolderReader
from server.content.garbage_collection import collector_paused
from server.content.linking import link_despite_faults
from server.content.reading import ENDINGS, File, Files, file_from_text
from server.content.stray_files import Stray
from server.text.home_ids import home_in
from server.tools.check.findings import Checker, Findings


@dataclass
class Snapshot:
    """One version of a world's files, checked. Later edits do not change it."""

    index: FileIndex
    definition: WorldDefinition
    checker: Checker
    quick: Findings
    slow: list[Fault]  # until `finish` is done, those of an earlier version whose lines are unchanged
    is_finished: bool = False

    def faults(self) -> list[Fault]:
        return sorted({*self.quick.faults(), *self.slow})

    def finish(self, is_outdated: Callable[[], bool] = lambda: False) -> "Snapshot":
        """Runs the slow checks, after which `faults` is all that `interspace check` would list.

        It can run in a thread of its own while edits go on, and gives up once `is_outdated` says so.
        """
        if not self.is_finished:
            found: list[Fault] = []
            for more in self.checker.slow(self.index, self.definition, self.quick):
                if is_outdated():
                    return self
                found += more.faults()
            self.slow, self.is_finished = found, True
        return self


class WorldAnalysis:
    """A world's saved files, with the drafts that an editor has over them.

    Files are named by their path from the root, with forward slashes. Only `read_folder` reads the disk.
    Use it from one thread at a time.
    """

    def __init__(self, root: Path, texts: Mapping[str, str] | None = None) -> None:
        """Starts with `texts` as the saved files. `root` starts the paths in faults, and need not exist."""
        self.root = root
        self._saved: Files = {}
        self._drafts: dict[str, File] = {}
        self._folder, self._checker = FolderReader(root), Checker()
        self._strays: Sequence[Stray] = ()
        self._linked: WorldDefinition | None = None  # it keeps the last definition of an unreadable file
        self._latest: Snapshot | None = None
        self.set_saved(texts or {})

    def read_folder(self, touched: Collection[str] = ()) -> None:
        """Takes the saved files from the root folder, reading only those that changed. Raises FileFaults.

        If the paths of all that changed are known, give them as `touched`.
        """
        with collector_paused():
            self._saved = self._folder.read(touched)
        self._strays = self._folder.strays()

    def set_saved(self, texts: Mapping[str, str | None]) -> None:
        """Sets the saved texts of some files. None deletes one."""
        names = set(map(folded, texts))
        self._saved = {key: file for key, file in self._saved.items() if key not in names} | {
            folded(name): self._file(name, text)
            for name, text in texts.items()
            if text is not None and is_read(name)
        }

    def set_draft(self, name: str, text: str | None) -> None:
        """Sets the unsaved text of a file, which may be a new one. None goes back to the saved file."""
        if text is None:
            self._drafts.pop(folded(name), None)
        elif is_read(name):
            self._drafts[folded(name)] = self._file(name, text)

    def check(self) -> Snapshot:
        """Runs the quick checks on what has changed. Call `finish` on the result for the others."""
        files, last = {**self._saved, **self._drafts}, self._latest
        edited = set(changed_keys(last.index.files if last else {}, files))
        if last and not edited and last.index.hints.strays == self._strays:
            return last
        with collector_paused():
            index = FileIndex(self.root, files, self._strays, last.index if last else None)
            # Linking reports only on what it links, so the files that had faults are linked again.
            again = edited | (self._faulty(last.index) & files.keys()) if last else ()
            self._linked = link_despite_faults(index, self._linked, again)
            definition = _without_unreadable(self._linked, index)
            slow = self._still_in_place(last, files, edited) if last else []
            quick = self._checker.quick(index, definition)
            self._latest = Snapshot(index, definition, self._checker, quick, slow)
        return self._latest

    def _file(self, name: str, text: str) -> File:
        return file_from_text(self.root, folded(name), str(self.root / name), text)

    def _faulty(self, index: FileIndex) -> set[str]:
        paths = {fault.file for fault in index.faults} | index.implicated
        return {folded(name_in(self.root, path)) for path in paths}

    def _still_in_place(self, last: Snapshot, files: Files, edited: set[str]) -> list[Fault]:
        """Keeps the slow checks' faults on unchanged lines, so that they do not flicker during typing."""
        lines = {
            old.path: (old.text().split("\n"), files[name].text().split("\n") if name in files else [])
            for name in edited
            if (old := last.index.files.get(name))
        }
        return [
            replace(fault, offset=None) if fault.file in lines else fault
            for fault in last.slow
            for old, new in [lines.get(fault.file, ([], []))]
            if old[fault.line - 1 : fault.line] == new[fault.line - 1 : fault.line]
        ]


def is_read(name: str) -> bool:
    """Whether the server would read a file of this name, as part of the world."""
    # On a disk, a name that starts as a home's does is some tool's leftover.
    return would_be_found(folded(name.removeprefix("~") if home_in(name) else name), ENDINGS)


def _without_unreadable(world: WorldDefinition, index: FileIndex) -> WorldDefinition:
    rooms = {address for address, entry in index.rooms.items() if entry is None}
    things = {f"item:{address}" for address, entry in index.items.items() if entry is None}
    things |= {f"npc:{address}" for address, entry in index.npcs.items() if entry is None}
    if rooms:
        world = replace(world, rooms={key: room for key, room in world.rooms.items() if key not in rooms})
    if things:
        world = replace(world, things={key: each for key, each in world.things.items() if key not in things})
    return world
