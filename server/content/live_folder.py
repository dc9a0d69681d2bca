"""Follows a world's folder as it is edited, and always has a whole world to offer."""

from collections.abc import Collection
from pathlib import Path

from server.content.faults import Fault, FileFaults
from server.content.file_index import Folder
from server.content.garbage_collection import collector_paused
from server.content.linking import link
from server.content.reading import Files, read_files


class LiveFolder:
    """A file with a fault keeps its last good version, while the edits to all others go in."""

    def __init__(self, root: Path) -> None:
        """Raises FileFaults: the first edition must be whole."""
        self.root = root
        with collector_paused():
            self._on_disk = self._in_play = read_files(root, {})
            self.definition = link(Folder(root, self._in_play))
        self.faults: list[Fault] = []

    def refresh(self, touched: Collection[str] = ()) -> list[str]:
        """Bring `plan` and `faults` up to date, and give the names of the files that went in.

        The plans that did not change stay the very same objects. This touches no game, so it can run
        in a thread.
        """
        try:
            self._on_disk = read_files(self.root, self._on_disk, touched)
        except FileFaults as unreadable:
            self.faults = unreadable.faults
            return []
        on_disk, in_play = self._on_disk, self._in_play
        edited = {
            name for name in on_disk.keys() | in_play.keys() if on_disk.get(name) is not in_play.get(name)
        }
        waiting = edited.copy()
        faults: list[Fault] = []
        while edited:
            files = {name: file for name, file in in_play.items() if name not in edited}
            files |= {name: on_disk[name] for name in edited if name in on_disk}
            folder = Folder(self.root, files)
            try:
                self.definition, self._in_play = link(folder, self.definition, edited), files
                break
            except FileFaults as failed:
                faults = faults or failed.faults  # later ones may only follow from holding a file back
                edited -= _to_blame(edited, on_disk, folder)
        # A script is often written before anything names it.
        faults = sorted({*faults, *(fault for file in on_disk.values() for fault in file.faults)})
        faulty = {fault.file for fault in faults}
        paths = [(on_disk.get(name) or in_play[name]).path for name in sorted(waiting - edited)]
        self.faults = faults + [
            Fault(path, 1, "this change waits for the above") for path in paths if path not in faulty
        ]
        return sorted(name for name in edited if name not in on_disk or on_disk[name].path not in faulty)


def _to_blame(edited: set[str], on_disk: Files, folder: Folder) -> set[str]:
    """The likeliest culprits first. Never none, so that the search ends."""

    def among(paths: set[str]) -> set[str]:
        return {name for name in edited if name in on_disk and on_disk[name].path in paths}

    faulty = among({fault.file for fault in folder.faults})
    return (edited & folder.missed) or faulty or among(folder.suspects) or edited
