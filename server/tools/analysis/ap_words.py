"""Adapts AP in words, whose tokens are whole phrases and come from its compiler, to the other languages."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import cast

from scripts.ap.words import wording
from scripts.ap.words.compiler import Script, inspect_in_slices
from scripts.ap.words.ready_made import LISTED, ready_made
from scripts.errors import Source
from scripts.grammar import result_of
from server.content.tokens import Kind, Token

WORDS = "ap.words"  # the language's name

_KINDS: dict[str, Kind] = {"name": "variable", "command": "string"}


@lru_cache(maxsize=8)
def compiled(text: str) -> Script:
    """Compiles a text, and goes on past its errors."""
    return result_of(inspect_in_slices(Source("", text)))


def word_tokens(text: str) -> Iterator[Token]:
    for kind, start, end in sorted(compiled(text).highlights, key=lambda each: each.start):
        is_macro = kind == "name" and text[text.rfind("\n", 0, start) + 1 : start].strip().lower() == "to"
        yield Token(
            "function" if is_macro else _KINDS.get(kind, cast(Kind, kind)), start, end, text[start:end]
        )


@cache
def phrases() -> list[str]:
    """Returns the keywords of the grammar, and the fixed steps and events."""
    grammar = (files(f"scripts.{WORDS}") / "grammar.lark").read_text(encoding="utf-8")
    keywords = re.findall(r'"([^"\n]+)"', re.sub(r"(?m)^//.*", "", grammar))
    return sorted(
        {*(each for each in keywords if each[0].isalpha()), *wording.COMMANDS, *wording.EVENT_NAMES}
    )


def start_of_phrase(text: str, offset: int) -> int:
    """Returns where the phrase that is being typed at an offset begins."""
    margin = max(text.rfind("\n", 0, offset) + 1, offset - max(map(len, phrases())))
    starts = [word.start() for word in re.compile(r"\b\w").finditer(text, margin, offset)]
    for start in starts:
        if any(each.startswith(text[start:offset].lower()) for each in phrases()):
            return start
    return starts[-1] if starts and text[offset - 1].isalnum() else offset


def ready_made_macros() -> dict[str, str]:
    """Returns the text of each macro that players are offered, by its name."""
    return {name: ready_made()[name] for name in LISTED}
