"""Parses one step or one header by the grammar."""

from collections.abc import Generator
from functools import cache
from typing import Any

from lark import Lark, UnexpectedToken

from scripts.ap.words.builder import NO_OFFSET, Builder
from scripts.ap.words.tokens import Highlight, Scanner
from scripts.grammar import SyntaxFault, build_parser

STARTS = ["step", "header"]
_TOKENS_A_PAUSE = 10


class Mismatch(Exception):
    """The grammar has no use for what stands at `offset`, where it could have taken one of `keywords`."""

    def __init__(self, offset: int, keywords: list[str]) -> None:
        self.offset, self.keywords = offset, keywords


def parse(text: str, start: int, end: int, rule: str, seen: list[Highlight]) -> Generator[None, None, Any]:
    """Parse a part of `text` as a "step" or a "header", and add its tokens to `seen`.

    It yields after every few tokens, and returns what the Builder makes. Raises Mismatch or SyntaxFault.
    """
    parser = _parser().parse_interactive(start=rule)
    at, count = start, 0
    try:
        while True:
            while at < end and text[at].isspace():
                at += 1
            scanner = _scanner(frozenset(parser.choices()))  # type: ignore[no-untyped-call]
            if at == end:
                return parser.feed_eof()  # type: ignore[no-untyped-call]
            if not (found := scanner.read(text, at, end)):
                raise Mismatch(at, scanner.keywords)
            parser.feed_token(found[0])
            seen.append(found[1])
            at, count = found[1].end, count + 1
            if count % _TOKENS_A_PAUSE == 0:
                yield
    except UnexpectedToken as error:
        raise Mismatch(at, _scanner(frozenset(error.expected)).keywords) from None
    except SyntaxFault as fault:
        fault.offset = start if fault.offset == NO_OFFSET else fault.offset
        raise


def fits(text: str, rule: str) -> bool:
    """Whether a short text is a whole step or header."""
    try:
        for _ in parse(text, 0, len(text), rule, []):
            pass
    except (Mismatch, SyntaxFault):
        return False
    return True


@cache
def _scanner(accepted: frozenset[str]) -> Scanner:
    return Scanner(accepted, {each.name: each.pattern.value for each in _parser().terminals})


@cache
def _parser() -> Lark:
    return build_parser("scripts.ap.words", start=STARTS, transformer=Builder())
