"""Keeps a world's definition up to date while its files are edited."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from server.content.changes import changed_keys
from server.content.faults import Fault, FileFaults
from server.content.file_index import FileIndex
from server.content.file_search import stamp_of
from server.content.folder_reader import FolderReader
from server.content.garbage_collection import collector_paused
from server.content.linked_files import LinkedFiles, Trial
from server.content.linking import link
from server.content.reading import File, Files
from server.content.split import doors_across
from server.content.stray_files import Stray
from server.content.text_files import LARGEST_FILE, read_bytes


class LiveFolder(LinkedFiles):
    """A world's folder and its latest valid definition.

    A file with a fault keeps its last good version, while the edits to all other files are applied.
    """

    def __init__(self, root: Path) -> None:
        """Loads the world. Raises FileFaults on any fault, since there is no good version to keep yet."""
        self._disk = FolderReader(root)
        with collector_paused():
            index = FileIndex(root, self._disk.read())
            super().__init__(root, index.files, link(index))
        self._index = index
        self._adopted: dict[str, tuple[int, ...]] = {}  # the stamps of files that were saved from in the game
        self.faults: list[Fault] = []
        self._is_unreadable = self._may_be_mended = False
        self._unusual: dict[str, File] = {}  # links and faulty files, which every refresh goes through
        self._note_unusual(self.files)
        self.needs_polling = _may_change_unnoticed(self._unusual)  # True if no notification may come

    def keep_to(self, zones: Collection[str]) -> None:
        """Hold back edits that do not fit a node with these zones. Raises FileFaults if the files do not."""
        if faults := doors_across(self.index_of(self.files), self.definition, zones):
            raise FileFaults(faults)
        self.own_zones = zones

    def strays(self) -> list[Stray]:
        """Returns the files in the folder that are not read."""
        return self._disk.strays()

    def adopt(self, trial: Trial) -> None:
        """Take an edit that has been saved, so that the watcher's news of it loads nothing again."""
        saved = {
            name: replace(file, stamp=_stamp_if_still(file.path, data), given_text=None)
            for name, data in trial.edited.items()
            if (file := trial.files.get(name))
        }
        super().adopt(trial._replace(files={**trial.files, **saved}))
        self._disk.files = _with_versions(self._disk.files, saved, trial.edited)
        self._note_unusual(trial.edited)
        self._adopted |= {file.path: file.stamp for file in saved.values()}
        self._may_be_mended = bool(self.faults)

    def refresh(self, touched: Collection[str] = ()) -> list[str]:
        """Brings `definition` and `faults` up to date, and returns the names of the files that were applied.

        Definitions that did not change stay the same objects. This touches no game, so it can run in a
        thread.
        """
        with self.lock:
            return self._refresh(touched)

    def _refresh(self, touched: Collection[str]) -> list[str]:
        before, was_unreadable = self._disk.files, self._is_unreadable
        news = [path for path in touched if self._adopted.get(path) != stamp_of(path)]
        try:
            on_disk = self._disk.read(news) if news or not touched else before
        except FileFaults as unreadable:
            self.faults = unreadable.faults
            self._is_unreadable = self.needs_polling = True
            return []
        in_use, self._is_unreadable = self.files, False
        self._note_unusual(changed := changed_keys(before, on_disk))
        # A folder that was unreadable needs one more scan, of every file.
        self.needs_polling = was_unreadable or _may_change_unnoticed(self._unusual)
        is_mended, self._may_be_mended = self._may_be_mended, False
        if not (changed or was_unreadable or is_mended):
            return []
        edited = set(changed_keys(in_use, on_disk))
        waiting = edited.copy()
        faults: list[Fault] = []
        while edited:
            index = self.index_of(files := _with_versions(in_use, on_disk, edited))
            try:
                self.definition, self.files, self._index = self._link_edit(index, edited), files, index
                break
            except FileFaults as failed:
                faults = faults or failed.faults  # later ones may only follow from holding a file back
                edited -= _files_to_hold_back(edited, on_disk, index)
        # A script is often written before anything names it.
        faults = sorted({*faults, *(fault for file in self._unusual.values() for fault in file.faults)})
        faulty = {fault.file for fault in faults}
        paths = [(on_disk.get(name) or in_use[name]).path for name in sorted(waiting - edited)]
        self.faults = faults + [
            Fault(path, 1, "this change waits for the above") for path in paths if path not in faulty
        ]
        return sorted(name for name in edited if name not in on_disk or on_disk[name].path not in faulty)

    def _note_unusual(self, names: Iterable[str]) -> None:
        for name in names:
            if (file := self._disk.files.get(name)) and (file.faults or file.is_link):
                self._unusual[name] = file
            else:
                self._unusual.pop(name, None)


def _with_versions(files: Files, versions: Files, names: Iterable[str]) -> Files:
    """Returns `files` with the named ones as they are in `versions`, and without those that it lacks."""
    result = dict(files)
    for name in names:
        if name in versions:
            result[name] = versions[name]
        else:
            result.pop(name, None)
    return result


def _stamp_if_still(path: str, data: bytes | None) -> tuple[int, ...]:
    """Returns a file's stamp, or if someone has already saved over those bytes, one that fits no file."""
    stamp = stamp_of(path)
    try:
        return stamp if read_bytes(Path(path), LARGEST_FILE) == data else ()
    except FileFaults:
        return ()


def _may_change_unnoticed(files: Files) -> bool:
    return any(file.is_link or file.is_unreadable for file in files.values())


def _files_to_hold_back(edited: set[str], on_disk: Files, index: FileIndex) -> set[str]:
    """Chooses the edited files that most likely caused the faults. Never empty, so that retrying ends."""

    def among(paths: set[str]) -> set[str]:
        return {name for name in edited if name in on_disk and on_disk[name].path in paths}

    faulty = among({fault.file for fault in index.faults})
    return (edited & index.missing) or faulty or among(index.implicated) or edited
