"""Parses ISL text into the nodes of syntax.py."""

from dataclasses import replace
from functools import cache
from typing import Any, cast

from lark import Lark, Token, Transformer, v_args

from scripts.errors import Place, ScriptError, Source, quote
from scripts.grammar import SyntaxFault, build_parser, offset_of, parse_by_tokens
from scripts.isl import syntax as s
from scripts.isl.interval_algebra import RELATIONS
from scripts.isl.limits import MAX_NAME, MAX_SOURCE
from scripts.isl.past_now_future import NOW, TAGS, WORDS
from scripts.isl.relation_names import relation_hint
from scripts.isl.syntax import OWN_STATES
from scripts.isl.syntax_errors import (
    QUOTES_HINT,
    STATE_WORDS,
    bad_character,
    bad_declaration,
    bad_token,
    unknown_state,
)
from scripts.mogemoge.parser import parse_snippet

OPTIONS = {"start": "script", "lexer": "basic"}


@cache
def _lark() -> Lark:
    # Nodes are built as the parser reduces, so no depth of source makes it recurse.
    return build_parser("scripts.isl", transformer=_Builder(), **OPTIONS)


def parse_script(source: Source) -> tuple[s.Declaration, ...]:
    """Parse a script and the Mogemoge embedded in it, or raise ScriptError."""
    if len(source.text) > MAX_SOURCE:
        raise ScriptError(f"a script may have at most {MAX_SOURCE:,} characters", Place(source, 0))
    parser: Any = _lark().parse_interactive(source.text)

    fed: list[Token] = []

    def feed(token: Token, seen: list[Token]) -> None:
        if token.type == "CODE":
            token.value = _code(source, token)
        parser.feed_token(token)
        fed.append(token)

    def explain(token: Token, seen: list[Token]) -> SyntaxFault:
        accepted = _accepted(source, seen)
        fault = token.type != "$END" and bad_declaration(source.text, offset_of(token), seen, accepted)
        return fault or bad_token(token, seen, accepted, _lark().terminals)

    def explain_character(char: str, at: int) -> SyntaxFault:
        return bad_declaration(source.text, at, fed, set()) or bad_character(source.text, at)

    declarations = parse_by_tokens(source, parser, feed, explain_character, explain)
    return cast(tuple[s.Declaration, ...], declarations)


def _code(source: Source, token: Token) -> s.Code:
    """Parse the Mogemoge between [> and <], so that its errors point into the enclosing file."""
    line, column = source.locate(offset_of(token) + 2)
    inner = replace(source, text=token[2:-2], line=line, column=column)
    try:
        return s.Code(offset_of(token), inner, parse_snippet(inner))
    except ScriptError as error:
        if "[>" in inner.text:
            error.hint = f"Is a <] missing from the code that starts on line {line}?"
        raise


def _accepted(source: Source, seen: list[Token]) -> set[str]:
    """The terminals that could have followed the tokens in `seen`.

    It asks a new parser, because the one that failed has already reduced too far to tell.
    """
    parser: Any = _lark().parse_interactive(source.text)
    for token in seen:
        parser.feed_token(token)
    values = parser.parser_state.value_stack
    values[:] = [None] * len(values)  # or accepts() copies them
    return cast(set[str], parser.accepts())


@v_args(inline=True)
class _Builder(Transformer[Token, tuple[s.Declaration, ...]]):
    """Builds the syntax tree, with one method for each rule of the grammar."""

    def block(self, *children: object) -> tuple[object, ...]:
        return children

    script = body = names = relations = block

    def declare(self, code: Token) -> s.Node:
        return s.Declare(offset_of(code), code.value)

    def data(self, word: Token, code: Token) -> s.Node:
        return s.Data(offset_of(word), code.value)

    def duration(self, word: Token, bounds: s.Bounds) -> s.Node:
        return replace(bounds, at=offset_of(word))

    def bounds(self, least: Token, most: Token) -> s.Node:
        return s.Bounds(offset_of(least), least.value, most.value)

    def number(self, token: Token) -> Token:
        if token.type == "NUMBER":
            token.value = float(token)
        return token

    def interval(self, name: Token, display: Token | None, body: tuple[s.Declaration, ...]) -> s.Node:
        return s.Interval(offset_of(name), self.name(name).text, display is not None, body)

    def timer(self, word: Token, bounds: s.Bounds) -> tuple[s.Node]:
        return (self.duration(word, bounds),)

    def cycle(self, word: Token, name: s.Name) -> tuple[s.Node]:
        return (s.Cycle(offset_of(word), name),)

    def sequence(self, word: Token, names: tuple[s.Name, ...]) -> tuple[s.Node]:
        return (s.Sequence(offset_of(word), names),)

    def constraint(self, word: Token, *parts: Any) -> s.Node:
        return s.BetterIf(offset_of(word), *parts)

    def relation(self, word: Token) -> str:
        name = "start" if word.lower() == "sstart" else word.lower()
        if name not in RELATIONS:
            raise SyntaxFault(offset_of(word), f"{quote(word)} is not a relation", relation_hint(word))
        return name

    def when(self, word: Token, condition: s.Condition, *requests: s.Request) -> s.Node:
        return s.When(offset_of(word), condition, requests)

    def request(self, verb: Token, names: tuple[s.Name, ...]) -> s.Node:
        return s.Request(offset_of(verb), verb.lower(), names)

    def function(self, head: Token, steps: tuple[s.Step, ...]) -> s.Node:
        return s.Function(offset_of(head), head[:-1].rstrip().upper(), steps)

    def set_state(self, state: s.State) -> s.Node:
        return s.SetState(state.at, state)

    def set_duration(self, bounds: s.Bounds) -> s.Node:
        return bounds

    def execute(self, code: Token) -> s.Node:
        return cast(s.Code, code.value)

    truth = computed = execute

    def if_(
        self, word: Token, condition: s.Condition, then: tuple[s.Step, ...], other: tuple[s.Step, ...] = ()
    ) -> s.Node:
        return s.If(offset_of(word), condition, then, other)

    def all_(self, *operands: s.Condition) -> s.Node:
        return s.All(operands[0].at, operands)

    def any_(self, *operands: s.Condition) -> s.Node:
        return s.AnyOf(operands[0].at, operands)

    def is_(self, subject: s.State, tag: int | None) -> s.Node:
        return s.Is(subject.at, subject, frozenset([tag or NOW]))

    def contained(self, subject: s.State, tag: int) -> s.Node:
        return s.Is(subject.at, subject, frozenset(state for state in WORDS.values() if not state & ~tag))

    def true(self, word: Token) -> s.Node:
        return s.All(offset_of(word), ())

    def not_(self, word: Token, operand: s.Condition) -> s.Node:
        return s.Not(offset_of(word), operand)

    def state_word(self, word: Token) -> s.Node:
        if word.lower() in OWN_STATES:
            return s.OwnState(offset_of(word), OWN_STATES[word.lower()])
        if word.lower() not in TAGS:
            raise unknown_state(word, STATE_WORDS, QUOTES_HINT)
        return s.Tag(offset_of(word), TAGS[word.lower()])

    def tag(self, word: Token) -> int:
        if word.lower() not in TAGS:
            raise unknown_state(word, otherwise="The states are PAST, NOW and FUTURE.")
        return TAGS[word.lower()]

    def name(self, token: Token) -> s.Name:
        text = token[1:-1]
        if not text.strip() or len(text) > MAX_NAME or not text.isprintable():
            raise SyntaxFault(offset_of(token), f"an interval's name has 1 to {MAX_NAME} visible characters")
        return s.Name(offset_of(token), text)
