"""Parses AP text into the nodes of syntax.py."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, NamedTuple, cast

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken, v_args
from pydantic import TypeAdapter

from scripts.ap import limits, operators
from scripts.ap.syntax import (
    FREE_LETTERS,
    REFERENCE,
    TAKES_VALUE,
    Basic,
    Choice,
    Events,
    Extension,
    Formula,
    Group,
    GuideEnd,
    Handler,
    Loop,
    Node,
    Parameter,
    Program,
    Reference,
    Repeat,
    Scope,
    ScopeKind,
    Span,
    literal,
)
from scripts.ap.syntax_errors import diagnose
from scripts.ap.values import Value
from scripts.ap.words.wording import MACRO_NAME
from scripts.errors import Place, ScriptError, Source
from scripts.grammar import SyntaxFault, build_parser, offset_of, result_of

STARTS = ["program", "events"]
TOKENS_A_SLICE = 100

_ESCAPE_OR_REFERENCE = re.compile(rf"\\([\s\S])|{REFERENCE.pattern}")
_ESCAPE = re.compile(r"\\([\s\S])")

_NAMES = {
    "|": re.compile(rf"(?!(?i:end)$){MACRO_NAME}"),
    "%": re.compile(r"(?!(?i:end)$|(?:reg|cnt|pace|e?program)$)[^\W\d]\w{0,63}"),
}
_Texts = tuple[str, ...]
_SCOPE = TypeAdapter(tuple[ScopeKind, str, dict[str, Value], _Texts, _Texts])

Branches = tuple[Group | None, Group | None]


def parse_program(source: Source) -> Program:
    """Parse a program such as `3f?r(r)`, or raise ScriptError."""
    return cast(Program, _parse(source, "program"))


def parse_events(source: Source) -> Events:
    """Parse an event program such as `i^t(Hello)`, or raise ScriptError."""
    return cast(Events, _parse(source, "events"))


def parse_stored(text: str) -> Program:
    """Parse a program that a machine saved.

    It may hold the marks that players cannot type. Its size is not checked, since that was done as it grew.
    """
    return cast(Program, _parse(Source("saved program", text), "program", stored=True)) if text else ()


def _parse(source: Source, start: str, stored: bool = False) -> Any:
    return result_of(parse_in_slices(source, start, stored))


def parse_in_slices(source: Source, start: str, stored: bool = False) -> Iterator[Any]:
    """Parse a little at a time, so that a long text does not hold up the server.

    Yields None after each slice, and finally the result. `start` is "program" or "events".
    """
    text = source.text
    if len(text) > limits.TEXT_LENGTH and not stored:
        message = f"a program can be {limits.TEXT_LENGTH:,} characters long, and this one is {len(text):,}"
        raise ScriptError(message, Place(source, limits.TEXT_LENGTH))
    try:
        parser = _parser(stored).parse_interactive(text, start=start)
        for count, _ in enumerate(parser.iter_parse(), 1):
            if count % TOKENS_A_SLICE == 0:
                yield None
        yield parser.feed_eof()  # type: ignore[no-untyped-call]
        return
    except SyntaxFault as fault:
        raise fault.error_in(source) from None
    except UnexpectedCharacters as error:
        offset, expected = error.pos_in_stream or 0, error.allowed
    except UnexpectedToken as error:
        offset = len(text.rstrip()) if error.token.type == "$END" else offset_of(error.token)
        expected = error.expected
    offset, message, hint = diagnose(text, offset, set(expected), start)
    raise ScriptError(message, Place(source, offset), hint)


def _parameter(raw: str, in_words: bool = False) -> Parameter:
    """Split a parameter into text and references. Only with `in_words` can it have both."""
    if not in_words:
        if whole := REFERENCE.fullmatch(raw):
            return (Reference(whole[1]),)
        return (_ESCAPE.sub(r"\1", raw),) if raw else ()
    parts: list[str | Reference] = []
    text, done = "", 0
    for match in _ESCAPE_OR_REFERENCE.finditer(raw):
        text += raw[done : match.start()] + (match[1] or "")
        done = match.end()
        if match[2]:
            parts += [text, Reference(match[2])]
            text = ""
    return tuple(part for part in (*parts, text + raw[done:]) if part)


class _Placed(NamedTuple):
    """A formula, with its offset in case it stands where another kind belongs."""

    formula: Formula
    offset: int

    def of_kind(self, kind: operators.Kind) -> Formula:
        if (found := operators.OPERATORS[self.formula.operator].gives) != kind:
            raise SyntaxFault(
                self.offset, f"this gives {operators.KINDS[found]}, not {operators.KINDS[kind]}"
            )
        return self.formula


def _operand(operand: str | _Placed, kind: operators.Kind) -> Parameter:
    return _parameter(operand) if isinstance(operand, str) else (operand.of_kind(kind),)


@lru_cache(maxsize=64)
def _plain(letter: str) -> Basic:
    return Basic(letter)


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    """Builds a node for each rule of the grammar.

    The parser calls it as it reduces, so deep nesting never becomes deep recursion.
    """

    def __init__(self, stored: bool) -> None:
        super().__init__()
        self._stored = stored

    def program(self, *commands: Node) -> Program:
        return commands

    def events(self, *handlers: Handler | None) -> Events:
        return tuple(filter(None, handlers))

    def handler(self, event: "Token | _Placed", program: Program) -> Handler:
        if isinstance(event, Token):
            return Handler(str(event), program)
        return Handler.of(event.of_kind("event"), program)

    def plain(self, letter: Token) -> Basic:
        return _plain(str(letter))

    def basic(self, letter: Token, raw: str) -> Basic:
        return Basic(letter[0], _parameter(raw, in_words=letter == "M"))

    def text(self, *pieces: str) -> str:
        return "".join(pieces)

    def nested(self, *pieces: str) -> str:
        return f"({''.join(pieces)})"

    def group(self, opening: Token, body: Program) -> Node:
        return _shallow(opening, Group(body))

    otherwise = group

    def repeat(self, count: Token, body: Node) -> Node:
        if len(count) > limits.COUNT_DIGITS:
            raise SyntaxFault(
                offset_of(count), f"a count has at most {limits.COUNT_DIGITS} digits", "* repeats for ever."
            )
        if int(count) == 0:
            raise SyntaxFault(offset_of(count), "a count must be 1 or more")
        return _shallow(count, Repeat(int(count), body))

    def forever(self, star: Token, body: Node) -> Node:
        return _shallow(star, Repeat(None, body))

    def loop(self, body: Group) -> Loop:
        return Loop(body)

    def if_way(self, way: Token, branches: Branches) -> Choice:
        return Choice(f"?{way}", (), *branches)

    def if_equal(self, raw: str, branches: Branches) -> Choice:
        return Choice("?", _parameter(raw), *branches)

    def if_positive(self, branches: Branches) -> Choice:
        return Choice("p", (), *branches)

    def ask(self, question: "str | _Placed", branches: Branches) -> Choice:
        return Choice("@", _operand(question, "value"), *branches)

    def computed(self, letter: Token, formula: "_Placed") -> Basic:
        if letter not in TAKES_VALUE | FREE_LETTERS:
            raise SyntaxFault(formula.offset, f"{letter} takes no parameter")
        if letter == "s" and formula.formula.operator == "get":  # words have one way to say both
            return Basic("G", formula.formula.operands[0])
        return Basic(str(letter), _operand(formula, "value"))

    def simple(self, sign: Token, *operands: "str | _Placed") -> Extension:
        parameters = tuple(_operand(each, "value") for each in operands)
        # Whatever parses can be explained, and words have no way to say these.
        if sign in _NAMES and not self._stored and not _NAMES[sign].fullmatch(literal(parameters[0])):
            raise SyntaxFault(offset_of(sign), f"{sign} takes a plain name")
        if sign == ">" and not operators.is_text(parameters[0]):
            raise SyntaxFault(offset_of(sign), "> takes a text or a name")
        return Extension(str(sign), parameters)

    def block(self, sign: Token, *parts: Any) -> Extension:
        return replace(self.simple(sign, *parts[:-1]), body=parts[-1])

    def when(self, sign: Token, event: "_Placed", body: Group) -> Extension:
        return Extension(str(sign), (_operand(event, "event"),), body)

    def while_test(self, test: "_Placed", body: Group) -> Extension:
        return Extension("!", (_operand(test, "test"),), body)

    def if_test(self, test: "_Placed", branches: Branches) -> Extension:
        return Extension("?", (_operand(test, "test"),), *branches)

    def attempt(self, sign: Token, branches: Branches) -> Extension:
        return Extension(str(sign), (), *branches)

    def operand(self, operand: "str | _Placed") -> "str | _Placed":
        return operand

    def formula(self, opening: Token, *operands: "str | _Placed") -> "_Placed":
        name, offset = opening[1:].strip(), offset_of(opening)
        kind = operators.signature(name, offset).operands
        formula = Formula(name, tuple(_operand(each, kind) for each in operands))
        return _Placed(operators.checked(formula, offset), offset)

    def then_only(self, then: Group) -> Branches:
        return then, None

    def else_only(self, otherwise: Group) -> Branches:
        return None, otherwise

    def both(self, then: Group, otherwise: Group) -> Branches:
        return then, otherwise

    def standard(self, mark: Token, command: Basic) -> Basic:
        self._only_if_stored(mark)
        return Basic(command.letter, command.parameter, standard=True)

    def guide_end(self, mark: Token) -> GuideEnd:
        self._only_if_stored(mark)
        return GuideEnd(mark[1:-1])

    def spanned(self, mark: Token, command: Node) -> Node:
        self._only_if_stored(mark)
        return replace(command, span=Span.parse(mark))

    def scope(self, mark: Token, raw: str, body: Group) -> Scope:
        self._only_if_stored(mark)
        return Scope(*_SCOPE.validate_json(literal(_parameter(raw))), body)

    def _only_if_stored(self, mark: Token) -> None:
        if not self._stored:
            raise SyntaxFault(offset_of(mark), f"{mark[0]!r} is not an AP command")


def _shallow(start: Token, node: Node) -> Node:
    """Return `node`, or raise if it is nested too deeply."""
    if node.depth > limits.NESTING:
        raise SyntaxFault(offset_of(start), f"a program can nest {limits.NESTING} deep, and this goes deeper")
    return node


@cache
def _parser(stored: bool) -> Lark:
    return build_parser("scripts.ap", start=STARTS, transformer=_Builder(stored))
