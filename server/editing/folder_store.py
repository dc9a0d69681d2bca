"""Keeps a world's files in a folder. A crash during a write leaves each file as it was or as it was to be."""

import os
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from server.content.faults import FileFaults
from server.content.file_search import find_files, folded
from server.content.text_files import LARGEST_FILE, read_bytes
from server.editing.errors import EditRefused, Forbidden
from server.editing.file_store import FileChange, require_unchanged
from server.editing.permissions import EDITABLE_ENDINGS


class FolderStore:
    """A FileStore. It follows no symbolic link below its root, since one could lead out of a zone."""

    def __init__(self, root: Path) -> None:
        self._root = root

    def names(self, zone: str = "") -> list[str]:
        folder, prefix = (self._path(zone), f"{zone}/") if zone else (self._root, "")
        try:
            found = find_files(str(folder), prefix, EDITABLE_ENDINGS) if folder.is_dir() else ()
            return sorted(name for name, _, _ in found)
        except FileFaults as failed:
            raise EditRefused(f"The files cannot be listed: {failed.faults[0].message}.") from None

    def read(self, name: str) -> bytes | None:
        path = self._path(name)
        try:
            return read_bytes(path, LARGEST_FILE) if os.path.lexists(path) else None
        except FileFaults as failed:
            raise EditRefused(f"{name}: {failed.faults[0].message}.") from None

    def write(self, changes: Sequence[FileChange]) -> None:
        """All the new bytes reach the disk before any file is replaced, so a full disk changes nothing."""
        paths = [self._path(change.name) for change in changes]
        done: list[tuple[Path, bytes | None]] = []
        try:
            for path, change in zip(paths, changes, strict=True):
                self._prepare(path, change.after)
            require_unchanged(self, changes)
            for path, change in zip(paths, changes, strict=True):
                _commit(path, change.after)
                done.append((path, change.before))
                _sync(path.parent)
        except OSError as error:
            with suppress(OSError):
                for path, before in reversed(done):
                    self._prepare(path, before)
                    _commit(path, before)
            raise EditRefused(f"The server could not write {change.name}: {error.strerror}.") from None
        finally:
            for path in paths:
                self._tidy(path)

    def _path(self, name: str) -> Path:
        """Find a file or a folder however its name is capitalised on the disk."""
        path = self._root
        for part in name.split("/"):
            if not os.path.lexists(path / part):
                with suppress(OSError):
                    part = next((each.name for each in path.iterdir() if folded(each.name) == part), part)
            path /= part
            if os.path.islink(path):  # noqa: PTH114 (it never raises)
                raise Forbidden(f"{name} is reached through a link, so it can be edited only on the server.")
        return path

    def _prepare(self, path: Path, data: bytes | None) -> None:
        # Renaming over it would succeed, and root has access to any file.
        if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
            raise PermissionError(0, "it is read-only")
        if data is None:
            return
        for folder in reversed(path.relative_to(self._root).parents):
            if not (made := self._root / folder).exists():
                made.mkdir()
                _sync(made.parent)
        temporary = _temporary(path)
        temporary.unlink(missing_ok=True)  # left by a crash
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            if path.exists():
                shutil.copymode(path, temporary)
            os.fsync(file.fileno())

    def _tidy(self, path: Path) -> None:
        """Remove a file's temporary copy, and the folders that it has left empty."""
        with suppress(OSError):
            _temporary(path).unlink(missing_ok=True)
            for folder in path.relative_to(self._root).parents[:-1]:
                (self._root / folder).rmdir()


def _temporary(path: Path) -> Path:
    return path.with_name(f".{path.name}.new")  # the loader passes over hidden files


def _commit(path: Path, data: bytes | None) -> None:
    if data is None:
        path.unlink()
    else:
        _temporary(path).replace(path)


def _sync(folder: Path) -> None:
    """Make a folder's list of files durable. Windows has no call for that."""
    if sys.platform != "win32":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
