"""Reads a world's folder, and after an edit reads only the files that have changed."""

import os
from collections.abc import Collection
from dataclasses import replace
from itertools import chain
from pathlib import Path

from server.content.faults import Fault, failure
from server.content.file_search import find_files, folded, name_in, stamp_of
from server.content.reading import ENDINGS, File, Files, read_file
from server.content.stray_files import Stray, stray_files


class FolderReader:
    """A folder's files as they were last read. A file that has not changed stays the same object."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self.files: Files = {}
        self._strays: list[Stray] | None = None

    def strays(self) -> list[Stray]:
        """Returns the files in the folder that are not read."""
        if (strays := self._strays) is None:
            strays = self._strays = list(stray_files(self._root))
        return strays

    def read(self, touched: Collection[str] = ()) -> Files:
        """Brings `files` up to date, and returns them. Raises FileFaults if a folder cannot be read.

        If the paths of all that changed are known, give them as `touched`. Those are read again even if they
        look unchanged.
        """
        root = self._root
        if not root.is_dir():
            message = "this is a file. Give the world's folder, which is the one that holds world.toml."
            raise failure(str(root), 1, message if root.exists() else "there is no such folder")
        names = {path: folded(name_in(root, path)) for path in touched}
        names = {path: name for path, name in names.items() if not self._was_temporary(path, name)}
        if not touched or not all(self._is_saved_in_place(path, name) for path, name in names.items()):
            self.files, self._strays = self._scan(names), None
        elif names:
            saved = {name: read_file(root, name, path, stamp_of(path)) for path, name in names.items()}
            self.files = {**self.files, **saved}
        return self.files

    def _was_temporary(self, path: str, name: str) -> bool:
        """Whether a file came and went unseen, as an editor's do when it saves."""
        known = chain(self.files, (stray.name for stray in self._strays or ()))
        return not (os.path.lexists(path) or any(each.startswith(name) for each in known))

    def _is_saved_in_place(self, path: str, name: str) -> bool:
        file = self.files.get(name)
        return bool(file and file.path == path and file.stamp and os.path.isfile(path))  # noqa: PTH113

    def _scan(self, touched: Collection[str]) -> dict[str, File]:
        root = self._root
        files: dict[str, File] = {}
        for name, path, stamp in find_files(str(root), "", ENDINGS):
            old = self.files.get(name)
            if name in files:
                twin = Fault(path, 1, f"this name differs only in case from {files[name].path}")
                files[name] = replace(files[name], stamp=(), faults=(*files[name].faults, twin))
            elif old and old.stamp == stamp and path not in touched:
                again = read_file(root, name, path, stamp) if old.is_unreadable else old
                files[name] = old if again.faults == old.faults else again
            else:
                files[name] = read_file(root, name, path, stamp)
        return files
