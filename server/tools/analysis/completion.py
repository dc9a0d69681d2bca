"""Lists what can be written at the cursor."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from scripts.errors import line_around
from scripts.pdl.quantity_functions import USES
from server.content.holds import Holds
from server.content.pdl_paths import BUILT_IN as PDL_PATHS
from server.content.tokens import NAMES, Token
from server.scripting.interface.members import INTERFACE
from server.text.directions import DIRECTIONS
from server.tools.analysis import vocabulary
from server.tools.analysis.ap_words import WORDS, start_of_phrase
from server.tools.analysis.defined_names import Defined
from server.tools.analysis.outline import Piece
from server.tools.analysis.scope import Scope, id_kinds_at
from server.tools.analysis.vocabulary import Completion
from server.tools.analysis.world_analysis import Snapshot

MOST_COMPLETIONS = 500


class Completions(NamedTuple):
    start: int  # an item replaces the text from here to the cursor
    items: list[Completion]
    is_cut_short: bool = False  # so ask again as more is typed


def completions(snapshot: Snapshot, name: str, text: str, offset: int) -> Completions:
    """Returns what can be written at an offset. The editor filters the items by what has been typed."""
    if name.lower().endswith(".do"):  # a half-typed step has no tokens
        own = _named(Scope(snapshot, name, text).own_names(WORDS))
        words = {each.label: each for each in (*vocabulary.built_in(WORDS), *own)}
        return Completions(start_of_phrase(text, offset), list(words.values()))
    # With a letter put at the cursor, there is a token there even if nothing has been typed yet.
    scope = Scope(snapshot, name, f"{text[:offset]}x{text[offset:]}")
    piece, token = scope.outline.at(offset)
    if token is None or token.kind == "comment":
        return Completions(offset, [])
    start = token.start
    if piece and piece.language == "ap":
        start = offset
    elif token.text[0] in "\"'" and (quotes := re.match(r"""\\?["']+""", text[start:offset])):
        start += quotes.end()
    items: dict[str, Completion] = {}
    for item in words_for(scope, piece, token) if piece else _in_toml(scope, token):
        items.setdefault(item.label, item)
    if len(items) <= MOST_COMPLETIONS:
        return Completions(start, list(items.values()))
    typed = text[start:offset].lower().lstrip('"')
    return Completions(
        start, [each for each in items.values() if typed in each.label][:MOST_COMPLETIONS], True
    )


def _in_toml(scope: Scope, token: Token) -> Iterator[Completion]:
    schema = scope.outline.schema
    if token.kind == "property":
        table = token.path[:-1]
        written = {each.path for each in scope.outline.toml if each.kind == "property"}
        keys = [
            Completion(key, "property", "", field.description or "")
            for key, field in schema.at(table).keys.items()
        ]
        keys += (Completion(way, "property") for way in DIRECTIONS if table == ("exits",))
        is_last = not scope.text[token.end :].lstrip(" \t").startswith(("]", "."))
        is_header = line_around(scope.text, token.start).lstrip().startswith("[")
        yield from (each for each in keys if is_header or not is_last or (*table, each.label) not in written)
        return
    slot = schema.at(token.path)
    values = scope.values(slot.holds) if slot.holds and slot.holds.what != "code" else ()
    if token.kind == "string":
        yield from values
        yield from (Completion(each, "constant") for each in slot.choices if isinstance(each, str))
    else:
        yield from (Completion(json.dumps(each), "constant") for each in slot.choices)
        yield from (
            each._replace(label=f'"{each.label}"') for each in values if str in slot.types or slot.keys
        )


def words_for(scope: Scope, piece: Piece, token: Token) -> Iterator[Completion]:
    """Yields the words that could stand in a token's place in code."""
    language, owner = piece.language, piece.around(token, -2)
    own = (each for each in scope.own_names(language) if (each.file, each.token) != (scope.name, token))
    if token.kind == "string":
        yield from _in_string(scope, piece, token, own)
    elif language == "ap":
        yield from vocabulary.built_in(language)
    elif token.kind == "event":
        yield from vocabulary.events(scope.events if piece.around(token, -1) == "." else ())
        yield from _named(each for each in (*own, *scope.names_in_zone()) if each.token.kind == "event")
    elif piece.around(token, -1) == "." and language == "pdl":
        yield from vocabulary.pdl_members(owner)
    elif piece.around(token, -1) == "." and language == "mogemoge":
        yield from vocabulary.members(
            scope.kinds if owner == "self" else [owner] * (owner in INTERFACE), scope.of_kits
        )
        yield from _named(each for each in own if each.token.kind in ("variable", "property"))
        yield from _named(each for each in scope.names_in_zone() if each.is_method)
    elif token.kind in (*NAMES, "keyword"):
        yield from (Completion(name, "variable") for name in piece.parameters)
        yield from _named(each for each in own if each.token.kind not in ("string", "event"))
        yield from vocabulary.built_in(language)
        if language == "mogemoge":
            yield from vocabulary.in_isl_code() if scope.name.lower().endswith(".isl") else ()
            yield from vocabulary.members(scope.kinds, scope.of_kits) if scope.kinds else ()
        # Parameters, and the variables of patterns and loops
        yield from (
            Completion(each.text, "variable")
            for each in piece.tokens
            if each.kind == "variable" and each != token
        )
    if language == "val" and owner == "at" and token.kind != "keyword":
        rooms = scope.values(Holds("id", "room"))
        yield from (each for each in rooms if token.kind == "string" or each.label.isidentifier())


def _in_string(scope: Scope, piece: Piece, token: Token, own: Iterable[Defined]) -> Iterator[Completion]:
    called = piece.around(token, -2) if piece.around(token, -1) == "(" else ""
    if piece.language == "mogemoge":
        for kind in id_kinds_at(piece, token):
            yield from scope.values(Holds("id", kind))
    elif piece.language == "isl" or called in USES:
        yield from _named(each for each in own if each.token.kind == "string")
    elif piece.language == "pdl" and called:
        yield from _named(each for each in own if each.is_method or each.token.kind == "string")
    elif piece.language == "pdl" and piece.around(token, -4).startswith("connect_"):
        yield from (Completion(path, "constant") for path in PDL_PATHS)


def _named(definitions: Iterable[Defined]) -> Iterator[Completion]:
    for each in definitions:
        sort: vocabulary.Sort = (
            "function" if each.is_method else "event" if each.token.kind == "event" else "variable"
        )
        yield Completion(each.token.value, sort, each.file)
