"""Cuts a file into its TOML and its pieces of code, which may lie inside TOML's strings or inside ISL."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PurePosixPath

from server.content.compiling import COMMAND_PARAMETERS, LETTER_PARAMETERS
from server.content.faults import FileFaults
from server.content.file_search import folded
from server.content.kit_catalog import kit_names, with_kit_tables
from server.content.reading import model_of
from server.content.socials import SocialsFile
from server.content.text_files import LARGEST_FILE
from server.content.tokens import Token
from server.content.toml_tokens import content_of, toml_tokens
from server.tools.analysis.ap_words import WORDS
from server.tools.analysis.code_tokens import ISL_CODE, code_tokens
from server.tools.analysis.schema_lookup import Slot

_LANGUAGES = {".moge": "mogemoge", ".isl": "isl", ".val": "val", ".pdl": "pdl", ".ap": "ap", ".do": WORDS}
_PARAMETERS = {"command": COMMAND_PARAMETERS, "letter": LETTER_PARAMETERS}


@dataclass(frozen=True)
class Piece:
    """A stretch of code in one language. Its offsets, and those of its tokens, are the file's."""

    language: str
    start: int
    end: int
    tokens: list[Token]
    parameters: tuple[str, ...] = ()  # the names that are bound for it

    def around(self, token: Token, distance: int) -> str:
        """Returns the text of the token that is so far after this one, or before it. Empty if none is."""
        at = self.tokens.index(token) + distance
        return self.tokens[at].text if 0 <= at < len(self.tokens) else ""


@dataclass(frozen=True)
class Outline:
    schema: Slot
    toml: list[Token]
    pieces: list[Piece]  # an inner one comes after the one around it

    def at(self, offset: int) -> tuple[Piece | None, Token | None]:
        """Returns the token that has the character at an offset, with its piece if it is code."""
        piece = next((each for each in reversed(self.pieces) if each.start <= offset < each.end), None)
        tokens = piece.tokens if piece else self.toml
        return piece, next((token for token in tokens if token.start <= offset < token.end), None)


@lru_cache(maxsize=64)
def outline_of(name: str, text: str) -> Outline:
    """Outlines a file. The outline is empty if the file is too large, or of no kind that is known."""
    ending = PurePosixPath(name := folded(name)).suffix
    if len(text) > LARGEST_FILE or ending not in (".toml", *_LANGUAGES):
        return Outline(Slot(), [], [])
    if ending != ".toml":
        return Outline(Slot(), [], list(_pieces(_LANGUAGES[ending], text, range(len(text) + 1))))
    schema, pieces = _schema_of(name), list[Piece]()
    tokens = [token for token in toml_tokens(text) if token.kind != "operator"]
    for token in tokens:
        if token.kind == "string" and (holds := schema.at(token.path).holds) and holds.what == "code":
            language = "mogemoge" if holds.kind in _PARAMETERS else holds.kind
            pieces += _pieces(language, *content_of(token), _PARAMETERS.get(holds.kind, ()))
    return Outline(schema, tokens, pieces)


def _schema_of(name: str) -> Slot:
    if name == "socials.toml":
        return Slot((SocialsFile,))
    with suppress(FileFaults):
        model = model_of(name, Path(name), is_given=True)
        return Slot((with_kit_tables(model, model.file_kind, kit_names()),))
    return Slot()


def _pieces(
    language: str, code: str, offsets: Sequence[int], parameters: tuple[str, ...] = ()
) -> Iterator[Piece]:
    tokens = code_tokens(language, code)
    placed = [token._replace(start=offsets[token.start], end=offsets[token.end]) for token in tokens]
    yield Piece(language, offsets[0], offsets[-1], placed, parameters)
    for token in tokens if language == "isl" else ():
        if token.text.startswith(ISL_CODE):
            start, inner = token.start + len(ISL_CODE), token.text.removeprefix(ISL_CODE).removesuffix("<]")
            yield from _pieces("mogemoge", inner, offsets[start : start + len(inner) + 1])
