"""Knows what one file can name: the world's ids and scripts, and the names that code defines."""

import posixpath
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from server.content.compiling import script_named
from server.content.file_names import defined_by, file_of, zone_of
from server.content.file_search import folded, name_in
from server.content.holds import Holds
from server.content.reading import TomlEntry
from server.content.tokens import Token
from server.text.matching import address_in
from server.tools.analysis.defined_names import Defined, defined_in
from server.tools.analysis.locations import Location
from server.tools.analysis.outline import Piece, outline_of
from server.tools.analysis.vocabulary import Completion
from server.tools.analysis.world_analysis import Snapshot
from server.tools.check.script_references import ID_ARGUMENTS

ID_KINDS = ("room", "item", "npc")
_MOST_FILES_SEARCHED = 50  # that have a name in them, for its definition


class Scope:
    def __init__(self, snapshot: Snapshot, name: str, text: str) -> None:
        self.name, self.text, self.outline = name, text, outline_of(name, text)
        self.events = snapshot.definition.events.all
        self.of_kits = [name for kit in snapshot.definition.kits.values() for name in kit.members]
        self._index, self._key = snapshot.index, folded(name)
        self._zone = zone_of(self._key)

    @cached_property
    def kinds(self) -> set[str]:
        """The kinds of thing that `self` can be here."""
        return {
            _kind_of(each) for each in ([self._key] if self.outline.toml else [e.name for e in self._owners])
        }

    def values(self, holds: Holds) -> Iterator[Completion]:
        """Yields the ids or paths that fit, as they are written here. Those of this zone come first."""
        own = f"{self._zone}/"
        if holds.what == "script":
            for name in sorted(self._index.scripts, key=lambda each: not each.startswith(own)):
                if name.endswith(holds.kind):
                    yield Completion(posixpath.relpath(f"/{name}", f"/{self._zone}"), "file")
            return
        entries = self._entries(holds.kind)
        for address in sorted(entries, key=lambda each: not each.startswith(own)):
            yield Completion(
                address.removeprefix(own), "id", entry.table.name if (entry := entries[address]) else ""
            )

    def target(self, holds: Holds, written: str) -> tuple[Location, Completion] | None:
        """Finds the file that an id or a path names, and describes it."""
        entry, address = None, folded(address_in(self._zone, written))
        if holds.what == "script":
            name = script_named(self._zone, written)
        elif address in (entries := self._entries(holds.kind)):
            name, entry = file_of(f"{self._id_kind(holds.kind)}:{address}"), entries[address]
        else:
            return None
        if (file := self._index.files.get(name)) is None:
            return None
        place = Location(name_in(self._index.root, file.path), 0, 0, 0, "")
        if entry is None:
            return place, Completion(written, "file", place.name)
        prose = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", entry.table.description)  # so that it is no Markdown
        return place, Completion(written, "id", f"{entry.table.name} ({place.name})", prose)

    def own_names(self, language: str) -> Iterator[Defined]:
        """Yields what this file defines, then the other code of its owners, and their vars."""
        yield from defined_in(self.name, self.text, self.outline, language)
        related = (name for entry in self._owners[:_MOST_FILES_SEARCHED] for name in _files_of(entry))
        for name in [each for each in dict.fromkeys(related) if each != self._key][:_MOST_FILES_SEARCHED]:
            yield from self._defined_in_file(name, language)

    def names_anywhere(self, word: str) -> Iterator[Defined]:
        """Yields the definitions of a Mogemoge name in the rest of the world, this zone's first."""
        texts = {
            name: file.text()
            for name, file in self._index.files.items()
            if file.content and name != self._key
        }
        whole = re.compile(rf"\b{re.escape(word)}\b(?:\s*=|(?<=throw {re.escape(word)}))")
        names = [name for name, text in texts.items() if word in text and whole.search(text)]
        names.sort(key=lambda each: zone_of(each) != self._zone)
        for name in names[:_MOST_FILES_SEARCHED]:
            yield from (each for each in self._defined_in_file(name, "mogemoge") if each.token.text == word)

    def names_in_zone(self) -> Iterator[Defined]:
        """Yields what the zone's Mogemoge files define."""
        names = [
            name for name in self._index.scripts if name.startswith(f"{self._zone}/") and name != self._key
        ]
        for name in names[:_MOST_FILES_SEARCHED]:
            yield from self._defined_in_file(name, "mogemoge")

    @cached_property
    def _owners(self) -> list[TomlEntry[Any]]:
        return [
            each
            for each in self._index.entries.values()
            if each.name == self._key or self._key in each.scripts
        ]

    def _defined_in_file(self, name: str, language: str) -> Iterator[Defined]:
        if file := self._index.files.get(name):
            text = file.text()
            yield from defined_in(
                name_in(self._index.root, file.path), text, outline_of(name, text), language
            )

    def _id_kind(self, kind: str) -> str:
        return _kind_of(self._key) if kind == "same" else kind

    def _entries(self, kind: str) -> dict[str, Any]:
        return self._index.by_kind.get(self._id_kind(kind), {})


def id_kinds_at(piece: Piece, token: Token) -> tuple[str, ...]:
    """Returns the kinds of id that a Mogemoge call takes, in the place of this argument."""
    for called, (position, kinds) in ID_ARGUMENTS.items():
        if [piece.around(token, -2 * position - back) for back in (2, 1)] == [called, "("]:
            return kinds
    return ()


def _files_of(entry: TomlEntry[Any]) -> list[str]:
    return [*sorted(entry.scripts), entry.name, *(each.name for each in entry.ancestors())]


def _kind_of(name: str) -> str:
    kind = defined_by(name)[0]
    return "zone" if kind == "world" else kind or "room"
