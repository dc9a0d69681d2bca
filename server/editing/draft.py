"""Gathers one write's changes in memory. Every read and change of a file is checked here."""

from typing import Any

from server.content.definitions import WorldDefinition
from server.content.text_files import LARGEST_FILE, clean_text
from server.content.toml_document import parse_toml
from server.editing.errors import Conflict, EditRefused
from server.editing.file_store import FileChange, FileStore, version_of
from server.editing.permissions import Author, checked_name
from server.editing.saved_text import encode_like
from server.editing.toml_edits import Keys, with_value


class Draft:
    """The files as they will be. Each is read from the store once, so an edit to it meanwhile is noticed."""

    def __init__(self, store: FileStore, author: Author, definition: WorldDefinition) -> None:
        self.author = author
        self.definition = definition  # the world before this write
        self._store = store
        self._before: dict[str, bytes | None] = {}
        self._after: dict[str, bytes | None] = {}

    def names(self, zone: str) -> list[str]:
        """List a zone's files as they were before this write."""
        return list(filter(self.author.may_use, self._store.names(zone)))

    def original(self, name: str) -> bytes | None:
        name = checked_name(self.author, name)
        if name not in self._before:
            self._before[name] = self._store.read(name)
        return self._before[name]

    def read(self, name: str) -> bytes | None:
        return self._after.get(checked_name(self.author, name), self.original(name))

    def text(self, name: str) -> str:
        """Return a file's text with LF line ends. It is empty if there is no such file."""
        return clean_text(self.read(name) or b"", name)

    def data(self, name: str) -> dict[str, Any]:
        """Return the keys that a TOML file has of its own."""
        return parse_toml(name, self.text(name))

    def require_version(self, name: str, version: str) -> None:
        if version_of(self.original(name)) != version:
            raise Conflict(name)

    def put(self, name: str, data: bytes | None) -> None:
        """Replace a file's bytes, or with None delete it."""
        if data and len(data) > LARGEST_FILE:
            raise EditRefused(f"A file can have {LARGEST_FILE:,} bytes, and {name} would have more.")
        self.original(name)
        self._after[checked_name(self.author, name)] = data

    def put_text(self, name: str, text: str) -> None:
        self.put(name, encode_like(self.original(name), text, name))

    def set(self, name: str, keys: Keys, value: object) -> None:
        """Set a key of a TOML file, or with None remove it."""
        self.put_text(name, with_value(name, self.text(name), keys, value))

    def changes(self) -> list[FileChange]:
        """List what differs, in such an order that a crash between two files leaves a world that loads.

        A zone's file comes first, since it confines the code in the others. New files come before the files
        that name them, and deletions come last.
        """

        def turn(change: FileChange) -> tuple[int, bool]:
            is_of_zone = change.name.partition("/")[2] == "zone.toml"
            if change.after is None:
                return 2, is_of_zone
            return int(not is_of_zone), change.before is not None

        changes = (FileChange(name, self._before[name], after) for name, after in self._after.items())
        return sorted((each for each in changes if each.before != each.after), key=turn)
