"""Helpers for the five parsers, which Lark builds from each package's `grammar.lark`, and their trees."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import fields
from importlib.resources import files
from typing import Any, TypeVar, cast

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from scripts.errors import Place, ScriptError, Source, quote

Result = TypeVar("Result")


class SyntaxFault(Exception):
    """A syntax error that knows only its offset, for code that does not have the source at hand."""

    def __init__(self, offset: int, message: str, hint: str = "") -> None:
        self.offset, self.message, self.hint = offset, message, hint

    def error_in(self, source: Source) -> ScriptError:
        """The ScriptError to raise for this fault in `source`."""
        return ScriptError(self.message, Place(source, self.offset), self.hint)


def offset_of(token: Token) -> int:
    return token.start_pos or 0


def parse_by_tokens(
    source: Source,
    parser: Any,
    feed: Callable[[Token, list[Token]], object],
    bad_character: Callable[[str, int], SyntaxFault],
    bad_token: Callable[[Token, list[Token]], SyntaxFault],
    finish: Callable[[], object] = lambda: None,
) -> Any:
    """Parse one token at a time, so that an error message can look at the tokens before the fault.

    `parser` is one of Lark's interactive parsers, and `feed` must pass each token on to it. `finish` is
    called after the last token. `bad_character` and `bad_token` word the two kinds of error.
    """
    seen: list[Token] = []
    try:
        for token in parser.lexer_thread.lex(parser.parser_state):
            feed(token, seen)
            seen.append(token)
        finish()
        return parser.feed_eof()
    except UnexpectedCharacters as error:
        fault = bad_character(error.char, error.pos_in_stream or 0)
    except UnexpectedToken as error:
        fault = bad_token(error.token, seen)
    except SyntaxFault as error:
        fault = error
    raise fault.error_in(source)


def last_unclosed(seen: list[Token], closers: Mapping[str, str]) -> Token | None:
    """The innermost bracket that is still open. `closers` maps each opening bracket to its partner."""
    openers = []
    for token in seen:
        if token in closers:
            openers.append(token)
        elif token in closers.values():
            openers.pop()
    return openers[-1] if openers else None


def never_closed(opener: Token, closers: Mapping[str, str]) -> SyntaxFault:
    return SyntaxFault(offset_of(opener), f"this '{opener}' is never closed", f"Add a '{closers[opener]}'.")


def meaningless(char: str, at: int, hints: Mapping[str, str]) -> SyntaxFault:
    """The error for a character that starts no token. `hints` has advice for some characters."""
    shown = quote(char) if char.isprintable() else f"the invisible character U+{ord(char):04X}"
    return SyntaxFault(at, f"{shown} has no meaning here", hints.get(char, ""))


def end_of(seen: list[Token]) -> int:
    """The offset just after the last of these tokens."""
    return offset_of(seen[-1]) + len(seen[-1]) if seen else 0


def result_of(slices: Iterator[Result | None]) -> Result:
    """Do at one go some work that yields None after each slice, and finally its result."""
    return cast(Result, deque(slices, maxlen=1).pop())


def nodes_in(tree: object, kind: type[Result]) -> Iterator[Result]:
    """Yield a syntax tree's nodes, in no order. Only those of the base class `kind` are looked into."""
    waiting = [tree]
    while waiting:  # without recursion, since the tree's depth may not have been checked yet
        node: Any = waiting.pop()
        if isinstance(node, tuple):
            waiting += node
        elif isinstance(node, kind):
            waiting += (getattr(node, part.name) for part in fields(cast(Any, node)))
            yield node


def build_parser(package: str, **options: Any) -> Lark:
    """Build the parser for a package's `grammar.lark`, and cache its tables on disk.

    The tests pass `strict=True`, which refuses any conflict in the grammar but is too slow for every start.
    """
    folder: Any = files(package)
    if not options.get("strict"):
        # The tables take up to half a second to make. Loading them runs code, so they are kept beside
        # the bytecode, which is trusted in the same way.
        with suppress(OSError, AttributeError):
            (folder / "__pycache__").mkdir(exist_ok=True)
            options["cache"] = str(folder / "__pycache__" / "grammar.tables")
    return Lark((folder / "grammar.lark").read_text(encoding="utf-8"), parser="lalr", **options)
