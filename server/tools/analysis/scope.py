"""Knows what one file can name: the world's ids and scripts, and the names that code defines."""

import posixpath
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from scripts.pdl.quantity_functions import DECLARES
from server.content.compiling import script_named
from server.content.file_search import folded, name_in
from server.content.holds import Holds
from server.content.id_hints import file_of
from server.content.reading import TomlEntry
from server.text.matching import address_in
from server.tools.analysis.ap_words import WORDS
from server.tools.analysis.outline import Outline, Piece, outline_of
from server.tools.analysis.tokens import NAMES, Token
from server.tools.analysis.vocabulary import Completion
from server.tools.analysis.world_analysis import Snapshot
from server.tools.check.script_references import ID_ARGUMENTS

ID_KINDS = ("room", "item", "npc")
DECLARING = ("my", "var", "let", "const", "function", "agent")
_MOST_FILES_SEARCHED = 50  # that have a name in them, for its definition


class Location(NamedTuple):
    """A stretch of one line of a file. Lines and columns count from 0."""

    name: str
    line: int
    start: int
    end: int
    text: str  # of the whole line


def locate(name: str, text: str, start: int, end: int) -> Location:
    """Returns the location of the text between two offsets, as far as the end of its first line."""
    margin = text.rfind("\n", 0, start) + 1
    line = text[margin:].partition("\n")[0]
    return Location(name, text.count("\n", 0, start), start - margin, min(end - margin, len(line)), line)


class Defined(NamedTuple):
    """A name, at a place that gives it a meaning."""

    token: Token
    file: str
    text: str  # of the file
    is_method: bool = False

    def location(self) -> Location:
        return locate(self.file, self.text, self.token.start, self.token.end)


class Scope:
    def __init__(self, snapshot: Snapshot, name: str, text: str) -> None:
        self.name, self.text, self.outline = name, text, outline_of(name, text)
        self.events = snapshot.definition.events.all
        self.of_kits = [name for kit in snapshot.definition.kits.values() for name in kit.members]
        self._index, self._key = snapshot.index, folded(name)
        self._zone = self._key.rpartition("/")[0].partition("/")[0]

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
            name, entry = file_of(self._id_kind(holds.kind), address), entries[address]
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
        yield from _defined_in(self.name, self.text, self.outline, language)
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
        for name in sorted(names, key=lambda each: not each.startswith(f"{self._zone}/"))[
            :_MOST_FILES_SEARCHED
        ]:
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
            yield from _defined_in(
                name_in(self._index.root, file.path), text, outline_of(name, text), language
            )

    def _id_kind(self, kind: str) -> str:
        return _kind_of(self._key) if kind == "same" else kind

    def _entries(self, kind: str) -> dict[str, Any]:
        by_kind: dict[str, dict[str, Any]] = {
            "room": self._index.rooms,
            "item": self._index.items,
            "npc": self._index.npcs,
        }
        return by_kind.get(self._id_kind(kind), {})


def id_kinds_at(piece: Piece, token: Token) -> tuple[str, ...]:
    """Returns the kinds of id that a Mogemoge call takes, in the place of this argument."""
    for called, (position, kinds) in ID_ARGUMENTS.items():
        if [piece.around(token, -2 * position - back) for back in (2, 1)] == [called, "("]:
            return kinds
    return ()


def _files_of(entry: TomlEntry[Any]) -> list[str]:
    return [*sorted(entry.scripts), entry.name, *(each.name for each in entry.ancestors())]


def _kind_of(name: str) -> str:
    if name == "world.toml" or name.endswith("/zone.toml"):
        return "zone"
    return name.split("/")[1].removesuffix("s") if name.count("/") == 2 else "room"


def _defined_in(name: str, text: str, outline: Outline, language: str) -> Iterator[Defined]:
    for token in outline.toml if language == "mogemoge" else ():
        if token.kind == "property" and len(token.path) == 2 and token.path[0] == "vars":
            yield Defined(token._replace(text=str(token.path[1])), name, text)
    for piece in outline.pieces:
        if piece.language == language:
            yield from (Defined(token, name, text, is_method) for token, is_method in _definitions(piece))


def _definitions(piece: Piece) -> Iterator[tuple[Token, bool]]:
    """Yields the tokens that look like definitions, and whether each is of something that can be called."""
    tokens = [token for token in piece.tokens if token.kind != "comment"]
    words = ["", "", *(token.text for token in tokens), "", ""]
    for at, token in enumerate(tokens):
        earlier, before, _, after, later = words[at : at + 5]
        if token.kind == "string":
            if (piece.language == "isl" and after == "=") or (
                piece.language == "pdl" and earlier in DECLARES
            ):
                yield token, False
        elif token.kind not in NAMES:
            continue
        elif piece.language == WORDS:
            if token.kind == "function" or before.lower() in ("set", "for each"):
                yield token, token.kind == "function"
        elif piece.language == "val":
            if before in ("{", "}", ".") and earlier not in ("preconditions", "effects", "goals"):
                yield token, True
        elif after == "=" or before in (*DECLARING, "throw"):
            yield token, later == "method" or before == "function"
