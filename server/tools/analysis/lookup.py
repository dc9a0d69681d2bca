"""Says what the word at the cursor means, and where it is defined."""

import json
from itertools import chain
from typing import NamedTuple

from server.content.holds import Holds
from server.content.tokens import NAMES, Token
from server.tools.analysis.completion import words_for
from server.tools.analysis.defined_names import DECLARING, Defined
from server.tools.analysis.locations import Location
from server.tools.analysis.outline import Piece
from server.tools.analysis.scope import ID_KINDS, Scope, id_kinds_at
from server.tools.analysis.vocabulary import Completion
from server.tools.analysis.world_analysis import Snapshot

_LONGEST_LINE_SHOWN = 200
_BINDING = ("method", "function", "join", "for")  # the names between these and their block are its locals


class Hover(NamedTuple):
    start: int
    end: int
    title: str  # one line of plain text
    about: str  # Markdown


class _Meaning(NamedTuple):
    location: Location | None
    word: Completion


def hover(snapshot: Snapshot, name: str, text: str, offset: int) -> Hover | None:
    """Describes the word at an offset."""
    token, meaning = _look_up(Scope(snapshot, name, text), offset)
    return (
        Hover(token.start, token.end, meaning.word.detail, meaning.word.about) if token and meaning else None
    )


def definition(snapshot: Snapshot, name: str, text: str, offset: int) -> Location | None:
    """Finds where the id, path or name at an offset is defined."""
    _, meaning = _look_up(Scope(snapshot, name, text), offset)
    return meaning.location if meaning else None


def _look_up(scope: Scope, offset: int) -> tuple[Token | None, _Meaning | None]:
    piece, token = scope.outline.at(offset)
    if token is None or token.kind == "operator":  # the cursor may be just after a word
        piece, token = scope.outline.at(offset - 1)
    if token is None:
        return None, None
    return token, _in_code(scope, piece, token) if piece else _in_toml(scope, token)


def _in_toml(scope: Scope, token: Token) -> _Meaning | None:
    slot = scope.outline.schema.at(token.path)
    if token.kind == "property" and slot.field and slot.field.description:
        title, default = ".".join(key for key in token.path if isinstance(key, str)), slot.field.default
        if isinstance(default, int | float):
            title += f" (by default, {json.dumps(default)})"
        return _Meaning(None, Completion(token.text, "property", title, slot.field.description))
    if token.kind == "string" and slot.holds and (target := scope.target(slot.holds, token.value)):
        return _Meaning(*target)
    return None


def _in_code(scope: Scope, piece: Piece, token: Token) -> _Meaning | None:
    is_member = piece.language == "mogemoge" and piece.around(token, -1) == "."
    if not is_member and token.kind != "event" and (local := _local(piece, token)):
        return _shown(Defined(local, scope.name, scope.text))
    if token.kind in (*NAMES, "string") and (found := _own(scope, piece, token)) and not is_member:
        return _shown(found)
    if token.kind in (*NAMES, "keyword"):
        word = token.text.lower() if piece.language == "isl" else token.text
        for each in words_for(scope, piece, token):
            is_built_in = each.about or (each.detail and (piece.language == "ap" or "(" in each.detail))
            if is_built_in and each.sort != "id" and each.label in (word, token.text):
                return _Meaning(None, each)
    if token.kind in NAMES and (is_member or token.kind == "event"):
        others = chain(filter(None, [_own(scope, piece, token)]), scope.names_anywhere(token.text))
        found = next(others, None)
        return _shown(found) if found else None
    if token.kind == "string" or piece.language == "val":
        for kind in id_kinds_at(piece, token) or ID_KINDS:
            if target := scope.target(Holds("id", kind), token.value):
                return _Meaning(*target)
    return None


def _local(piece: Piece, token: Token) -> Token | None:
    """Finds the nearest parameter or local of a token's name, in the blocks around the token."""
    if piece.language not in ("mogemoge", "pdl") or token.kind not in NAMES:
        return None
    blocks: list[Token | None] = [None]  # the definition that holds in each open block
    in_header, is_header, before = None, False, ""
    for each in piece.tokens[: piece.tokens.index(token) + 1]:
        if each.text == "{":
            blocks.append(in_header or blocks[-1])
            in_header, is_header = None, False
        elif each.text == "}" and len(blocks) > 1:
            blocks.pop()
        elif each.text in ("where", "in", "of", ";") or (each.kind == "keyword" and each.text in _BINDING):
            is_header = each.text in _BINDING
        elif each.text == token.text and before in DECLARING:
            blocks[-1] = each
        elif each.text == token.text and is_header and before != ".":
            in_header = each
        before = each.text
    return in_header or blocks[-1]


def _own(scope: Scope, piece: Piece, token: Token) -> Defined | None:
    if token.kind == "string" and piece.language == "mogemoge":
        return None
    fitting = (each for each in scope.own_names(piece.language) if each.token.value == token.value)
    found = [each for each in fitting if (each.token.kind == "event") == (token.kind == "event")]
    # A var is defined by its file, whatever assigns to it.
    return min(found, key=lambda each: not each.token.path, default=None)


def _shown(found: Defined) -> _Meaning:
    place = found.location()
    title = place.text.strip()[:_LONGEST_LINE_SHOWN]
    return _Meaning(
        place, Completion(found.token.text, "variable", title, f"`{place.name}`, line {place.line + 1}")
    )
