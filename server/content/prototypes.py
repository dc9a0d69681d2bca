"""Gives a room, an item or an NPC the keys of the file that it names with `like`.

That file is its parent, and it is that file's heir. The keys are merged before they are validated, so any
key can be inherited. Each value remembers which file wrote it, which gives its faults their line and its
ids their zone.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from scripts.errors import Source
from server.content.faults import Fault
from server.content.reading import TomlEntry
from server.content.tokens import KeyPath
from server.content.toml_document import Document
from server.content.validation import validate
from server.text.directions import exit_name
from server.text.matching import words_of

MOST_ANCESTORS = 20

# The tables in which one key has several spellings
_SPELLINGS: dict[KeyPath, Callable[[str], object]] = {
    ("exits",): exit_name,
    ("commands",): exit_name,
    ("details",): lambda key: words_of(exit_name(key)),
}
# The tables whose entries are replaced whole: half of one exit and half of another would make no sense.
_OF_WHOLE_ENTRIES = (("exits",), ("ap", "commands"))


class _MergedDocument(Document):
    """An heir's file, with its parent's keys. A question about an inherited value goes to the parent."""

    def __init__(self, own: Document, parent: Document) -> None:
        self.name, self.text = own.name, own.text
        self._parent = parent
        self._inherited: set[KeyPath] = set()
        self.data = self._merged(parent.data, own.data, ())

    def is_inherited(self, path: KeyPath) -> bool:
        return any(path[: depth + 1] in self._inherited for depth in range(len(path)))

    def fault(self, path: KeyPath, message: str) -> Fault:
        return self._parent.fault(path, message) if self.is_inherited(path) else super().fault(path, message)

    def source(self, path: KeyPath, code: str) -> Source:
        return self._parent.source(path, code) if self.is_inherited(path) else super().source(path, code)

    def line_of(self, path: KeyPath) -> str:
        return self._parent.line_of(path) if self.is_inherited(path) else super().line_of(path)

    def has_header(self, path: KeyPath) -> bool:
        return self._parent.has_header(path) if self.is_inherited(path) else super().has_header(path)

    def _merged(self, parents: dict[str, Any], own: dict[str, Any], path: KeyPath) -> dict[str, Any]:
        spelling = _SPELLINGS.get(path, str)
        replaced = set(map(spelling, own))
        merged = {key: value for key, value in parents.items() if key in own or spelling(key) not in replaced}
        self._inherited.update((*path, key) for key in merged if key not in own)
        for key, value in own.items():
            are_tables = isinstance(value, dict) and isinstance(merged.get(key), dict)
            is_merged = are_tables and path not in _OF_WHOLE_ENTRIES
            merged[key] = self._merged(merged[key], value, (*path, key)) if is_merged else value
        return merged


def inherit(heir: TomlEntry[Any], parent: TomlEntry[Any]) -> tuple[TomlEntry[Any], list[Fault]]:
    """Returns an heir with its parent's keys, and the faults in them.

    While neither file changes it returns the same entry, so that a reload can tell what has not changed.
    """
    if not (heir.merged and heir.merged[0][0].parent is parent):
        faults: list[Fault] = []
        document = _MergedDocument(heir.document, parent.document)
        table = validate(document, type(heir.table), faults)
        # It shares `scripts` with the heir, because an entry that is made again may not be linked again.
        entry = replace(heir, document=document, table=table, parent=parent, compiled={}, merged=[])
        heir.merged[:] = [(entry, faults)]
    return heir.merged[0]
