"""Parses Mogemoge text into the nodes of syntax.py."""

from collections.abc import Sequence
from functools import cache
from typing import Any, cast

from lark import Lark, Token, v_args

from scripts.errors import Place, ScriptError, Source
from scripts.grammar import SyntaxFault, build_parser, offset_of, parse_by_tokens
from scripts.mogemoge import syntax as s
from scripts.mogemoge.limits import MAX_PATTERNS, MAX_SOURCE, MAX_TOKEN_ARGS
from scripts.mogemoge.shared_rules import SharedRules, check_name, distinct_names
from scripts.mogemoge.syntax import STATEMENT_WORDS
from scripts.mogemoge.syntax_errors import bad_character, bad_token
from scripts.mogemoge.values import parse_number

STARTS = ["script", "snippet"]

_CONSTANTS = {"nil": None, "true": True, "false": False}
_OTHER_WORDS = ("break", "continue", "else", "exist", "ignition", "in", "method", "new", "object", "self")
KEYWORDS = frozenset((*_CONSTANTS, *STATEMENT_WORDS, *_OTHER_WORDS, "where"))


def parse_script(source: Source) -> s.Block:
    """Parse a script, or raise ScriptError."""
    return _parse(source, "script")


def parse_snippet(source: Source) -> s.Block:
    """Parse a piece of code in which the last `;` may be left out, or raise ScriptError."""
    return _parse(source, "snippet")


@cache
def _lark() -> Lark:
    # Nodes are built as the parser reduces, so no depth of source makes it recurse.
    return build_parser("scripts.mogemoge", start=STARTS, transformer=_Builder())


def _parse(source: Source, start: str) -> s.Block:
    if len(source.text) > MAX_SOURCE:
        raise ScriptError(f"a script may have at most {MAX_SOURCE:,} characters", Place(source, 0))
    parser: Any = _lark().parse_interactive(source.text, start=start)

    def feed(token: Token, seen: list[Token]) -> None:
        check_name(token)
        parser.feed_token(token)

    block = parse_by_tokens(
        source, parser, feed, bad_character, lambda token, seen: bad_token(token, seen, parser.accepts())
    )
    return cast(s.Block, block)


def _variable(token: Token) -> str:
    if token in KEYWORDS:
        raise SyntaxFault(offset_of(token), f"'{token}' is a word of the language, and cannot be used here")
    return str(token)


def _variables(tokens: Sequence[Token]) -> tuple[str, ...]:
    for token in tokens:
        _variable(token)
    return distinct_names(tokens)


def _check_token_args(name: Token, count: int) -> None:
    if count > MAX_TOKEN_ARGS:
        raise SyntaxFault(
            offset_of(name), f"a token may have at most {MAX_TOKEN_ARGS} arguments", "Put them in a list."
        )


@v_args(inline=True)
class _Builder(SharedRules):
    """Builds the syntax tree, with one method for each rule of the grammar."""

    def block(self, *children: object) -> tuple[object, ...]:
        return children

    script = snippet = expressions = names = entry = block

    def assign(self, target: s.Expression, equal: Token, value: s.Expression) -> s.Node:
        if not isinstance(target, s.Name | s.Property | s.Index):
            message = "only a variable, a property or an item of a list or a map can be assigned"
            raise SyntaxFault(offset_of(equal), message, "Compare with '=='.")
        return s.Assign(target.at, target, value)

    def my(self, name: Token, value: s.Expression | None) -> s.Node:
        return s.My(offset_of(name), _variable(name), value or s.Literal(offset_of(name), None))

    def print_(self, word: Token, value: s.Expression) -> s.Node:
        return s.Print(offset_of(word), value)

    def throw(self, word: Token, name: Token, args: tuple[s.Expression, ...] | None) -> s.Node:
        _check_token_args(name, len(args or ()))
        return s.Throw(offset_of(word), str(name), args or ())

    def dispose(self, word: Token, name: Token) -> s.Node:
        return s.Dispose(offset_of(word), str(name))

    def ignition(self, word: Token) -> s.Node:
        return s.Ignition(offset_of(word))

    def if_(self, *children: Any) -> s.Node:
        return s.If(children[0].at, children[:-1], children[-1] or ())

    def branch(self, word: Token, condition: s.Expression, body: s.Block) -> s.Node:
        return s.Branch(offset_of(word), condition, body)

    def while_(self, word: Token, condition: s.Expression, body: s.Block) -> s.Node:
        return s.While(offset_of(word), condition, body)

    def for_(self, word: Token, name: Token, items: s.Expression, body: s.Block) -> s.Node:
        return s.For(offset_of(word), _variable(name), items, body)

    def join(self, word: Token, *children: Any) -> s.Node:
        patterns: tuple[s.Pattern, ...] = children[:-2]
        if len(patterns) > MAX_PATTERNS:
            raise SyntaxFault(offset_of(word), f"a join may have at most {MAX_PATTERNS} patterns")
        named: set[str] = set()
        for pattern in patterns:
            if twice := sorted(named.intersection(pattern.variables)):
                hint = f"Use two names, and compare them: where {twice[0]} == {twice[0]}2"
                raise SyntaxFault(pattern.at, f"'{twice[0]}' is named twice in this join", hint)
            named.update(pattern.variables)
        return s.Join(offset_of(word), patterns, *children[-2:])

    def pattern(
        self, star: Token | None, owner: Token, name: Token, args: tuple[Token, ...] | None
    ) -> s.Node:
        _check_token_args(name, len(args or ()))
        return s.Pattern(offset_of(owner), star is not None, str(name), _variables((owner, *(args or ()))))

    def choice(self, condition: s.Expression, mark: Token, then: s.Expression, other: s.Expression) -> s.Node:
        return s.Choice(offset_of(mark), condition, then, other)

    def unary(self, operator: Token, operand: s.Expression) -> s.Node:
        match operand:
            # Folded, so that a guard such as `n == -1` compares with a constant.
            case s.Literal(_, int(value) | float(value)) if operator == "-" and not isinstance(value, bool):
                return s.Literal(offset_of(operator), -value)
        return s.Unary(offset_of(operator), str(operator), operand)

    def exist(self, word: Token, name: Token) -> s.Node:
        return s.Exist(offset_of(word), str(name))

    def property_(self, target: s.Expression, name: Token) -> s.Node:
        return s.Property(offset_of(name), target, str(name))

    def number(self, token: Token) -> s.Node:
        value = parse_number(str(token))
        if value is None:
            raise SyntaxFault(offset_of(token), "this number is too large or too long")
        return s.Literal(offset_of(token), value)

    def constant(self, word: Token) -> s.Node:
        return s.Literal(offset_of(word), _CONSTANTS[word])

    def self_(self, word: Token) -> s.Node:
        return s.Self(offset_of(word))

    def name(self, token: Token) -> s.Node:
        return s.Name(offset_of(token), _variable(token))

    def map_(self, brace: Token, *entries: tuple[s.Expression, s.Expression]) -> s.Node:
        return s.MapLiteral(offset_of(brace), entries)

    def object_(self, word: Token, body: s.Block) -> s.Node:
        return s.ObjectLiteral(offset_of(word), body)

    def method(self, word: Token, parameters: tuple[Token, ...], body: s.Block) -> s.Node:
        return s.MethodLiteral(offset_of(word), _variables(parameters), body)
