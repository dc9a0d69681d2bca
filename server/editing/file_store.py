"""Wherever a world's files are kept. A file's name is its path from the root, in lower case."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from server.editing.errors import Conflict


class FileChange(NamedTuple):
    """None stands for no file."""

    name: str
    before: bytes | None
    after: bytes | None


class FileStore(Protocol):
    """Names have been checked by permissions.py. Any method may raise EditRefused."""

    def names(self, zone: str = "") -> list[str]:
        """List the files of one zone, or of the whole world."""

    def read(self, name: str) -> bytes | None:
        """Return a file's bytes, or None if there is no such file."""

    def write(self, changes: Sequence[FileChange]) -> None:
        """Make the changes durably and in order, or raise Conflict if any file is not as `before` says."""


def version_of(data: bytes | None) -> str:
    """Return a short text that differs whenever a file does. It is empty for no file."""
    return "" if data is None else hashlib.blake2s(data, digest_size=16).hexdigest()


class OverlayStore:
    """Keeps changes in memory over another store, which it only reads. Transcripts build in one."""

    def __init__(self, base: FileStore) -> None:
        self._base = base
        self._changed: dict[str, bytes | None] = {}

    def names(self, zone: str = "") -> list[str]:
        own = (name for name in self._changed if not zone or name.startswith(f"{zone}/"))
        return sorted(
            name for name in {*self._base.names(zone), *own} if self._changed.get(name, b"") is not None
        )

    def read(self, name: str) -> bytes | None:
        return self._changed[name] if name in self._changed else self._base.read(name)

    def write(self, changes: Sequence[FileChange]) -> None:
        require_unchanged(self, changes)
        self._changed |= {change.name: change.after for change in changes}


def require_unchanged(store: FileStore, changes: Sequence[FileChange]) -> None:
    for change in changes:
        if store.read(change.name) != change.before:
            raise Conflict(change.name)
