"""Parses PDL text into a syntax tree, supplying the semicolons that JavaScript lets an author omit."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any, ClassVar, cast

from lark import Lark, Token, UnexpectedToken, v_args

from scripts.errors import Place, ScriptError, Source, quote
from scripts.grammar import SyntaxFault, build_parser, offset_of, parse_by_tokens
from scripts.mogemoge import syntax as s
from scripts.mogemoge.limits import MAX_NUMBER, MAX_SOURCE
from scripts.mogemoge.shared_rules import SharedRules, check_name, distinct_names
from scripts.pdl import syntax as p
from scripts.pdl.operators import COMPARISONS
from scripts.pdl.syntax_errors import UNSUPPORTED, bad_character, bad_token

_CONSTANTS = {"null": None, "undefined": None, "true": True, "false": False}
_NAMESPACES = ("Math", "console")
_ENDED_BY_A_LINE = ("RETURN", "BREAK", "CONTINUE")


def parse_program(source: Source) -> s.Block:
    """Parse a program, or raise ScriptError."""
    if len(source.text) > MAX_SOURCE:
        raise ScriptError(f"a program may have at most {MAX_SOURCE:,} characters", Place(source, 0))
    parser: Any = _lark().parse_interactive(source.text)

    def feed(token: Token, seen: list[Token]) -> None:
        check_name(token)
        if token.type == "NAME" and token in UNSUPPORTED:
            raise SyntaxFault(offset_of(token), f"PDL has no '{token}'", UNSUPPORTED[token])
        _feed(parser, token, seen[-1] if seen else token)

    def explain(token: Token, seen: list[Token]) -> SyntaxFault:
        return bad_token(token, seen, parser.accepts())

    return cast(
        s.Block, parse_by_tokens(source, parser, feed, bad_character, explain, lambda: _end_statement(parser))
    )


@cache
def _lark() -> Lark:
    # The lexer is not contextual, because a token may come where only a missing semicolon lets it.
    callbacks = {"COMMENT": _check_comment}
    return build_parser(
        "scripts.pdl", start="program", lexer="basic", lexer_callbacks=callbacks, transformer=_Builder()
    )


def _check_comment(comment: Token) -> Token:
    if not comment[2:].endswith("*/"):
        raise SyntaxFault(offset_of(comment), "this comment is never closed", "End it with */")
    return comment


def _feed(parser: Any, token: Token, last: Token) -> None:
    """Pass a token to the parser, after a semicolon if JavaScript would insert one here."""
    starts_line = token.line != last.line
    if starts_line and (last.type in _ENDED_BY_A_LINE or token.type == "STEP"):
        _end_statement(parser)
    try:
        parser.feed_token(token)
    except UnexpectedToken:
        if not ((starts_line or token == "}") and _end_statement(parser)):
            raise
        parser.feed_token(token)


def _end_statement(parser: Any) -> bool:
    """Supply a semicolon, if a statement could end here."""
    try:
        parser.feed_token(Token("_LEFT_OUT", ""))
    except UnexpectedToken:
        return False
    return True


def _condition(node: s.Expression) -> s.Expression:
    """Make a condition give true or false, because Mogemoge's `if` would take 0 and '' as true."""
    match node:
        case s.Binary(operator=operator) | s.Unary(operator=operator) if operator in (*COMPARISONS, "!"):
            return node
    return s.Unary(node.at, "!!", node)


def _body(statement: s.Statement) -> s.Block:
    """The statements of a body, whether or not it is in braces."""
    match statement:
        case s.If(branches=(), otherwise=statements):
            return statements
    return (statement,)


def _change(target: s.Expression, sign: Token, operator: str, value: s.Expression, old: bool) -> s.Node:
    if isinstance(target, s.Name | s.Index):
        return p.Change(offset_of(sign), target, operator or None, value, old)
    hint = "Compare with '=='. A quantity is changed by add_value." if isinstance(target, s.Call) else ""
    raise SyntaxFault(offset_of(sign), "only a variable or an item of an array can be assigned", hint)


@v_args(inline=True)
class _Builder(SharedRules):
    """Builds the syntax tree, with one method for each rule of the grammar."""

    ESCAPES: ClassVar[Mapping[str, str]] = {**SharedRules.ESCAPES, "'": "'"}
    ESCAPE = re.compile(r"\\(u(?![dD][89a-fA-F])[0-9a-fA-F]{4}|.)")

    def statements(self, *children: object) -> tuple[object, ...]:
        return children

    program = effects = expressions = names = statements

    def group(self, brace: Token, body: s.Block = ()) -> s.Node:
        return s.If(offset_of(brace), (), body)  # with no branch, an `if` is a plain block

    empty = group

    def if_(
        self, word: Token, test: s.Expression, then: s.Statement, other: s.Statement | None = None
    ) -> s.Node:
        branch = s.Branch(offset_of(word), _condition(test), _body(then))
        if isinstance(other, s.If):
            return s.If(branch.at, (branch, *other.branches), other.otherwise)
        return s.If(branch.at, (branch,), (other,) if other else ())

    if_else = if_

    def while_(self, word: Token, test: s.Expression, body: s.Statement) -> s.Node:
        return p.Loop(offset_of(word), (), test, (), _body(body))

    def do(self, word: Token, body: s.Statement, _: Token, test: s.Expression) -> s.Node:
        return p.Loop(offset_of(word), (), test, (), _body(body), tests_first=False)

    def for_(
        self,
        word: Token,
        start: p.Declare | s.Block | None,
        test: s.Expression | None,
        step: s.Block | None,
        body: s.Statement,
    ) -> s.Node:
        at, first = offset_of(word), (start,) if isinstance(start, p.Declare) else start
        return p.Loop(at, first or (), test or s.Literal(at, True), step or (), _body(body))

    def for_of(
        self, word: Token, kind: Token, name: Token, of: Token, items: s.Expression, body: s.Statement
    ) -> s.Node:
        if of != "of":
            raise SyntaxFault(offset_of(of), f"expected 'of' or '=' but found {quote(of)}")
        variable = p.Declare(offset_of(kind), str(kind), ((self.name(name), None),))
        return p.Each(offset_of(word), variable, items, _body(body))

    def switch(self, word: Token, subject: s.Expression, *cases: p.Case) -> s.Node:
        if extra := [case for case in cases if case.value is None][1:]:
            raise SyntaxFault(extra[0].at, "this switch already has a 'default'")
        return p.Switch(offset_of(word), subject, cases)

    def case(self, word: Token, *rest: Any) -> s.Node:
        return p.Case(offset_of(word), rest[0] if word == "case" else None, rest[-1])

    def function(self, name: Token, parameters: tuple[Token, ...], body: s.Block) -> s.Node:
        return p.Function(offset_of(name), str(name), distinct_names(parameters), body)

    def declarations(self, word: Token, *variables: tuple[s.Name, s.Expression | None]) -> s.Node:
        return p.Declare(offset_of(word), str(word), variables)

    def declaration(self, name: Token, value: s.Expression | None) -> tuple[s.Name, s.Expression | None]:
        return self.name(name), value

    def assign(self, target: s.Expression, sign: Token, value: s.Expression) -> s.Node:
        return _change(target, sign, sign[:-1], value, old=False)

    def step_before(self, sign: Token, target: s.Expression) -> s.Node:
        return _change(target, sign, str(sign), s.Literal(target.at, 1.0), old=False)

    def step_after(self, target: s.Expression, sign: Token) -> s.Node:
        return _change(target, sign, str(sign), s.Literal(target.at, 1.0), old=True)

    def choice(self, test: s.Expression, mark: Token, then: s.Expression, other: s.Expression) -> s.Node:
        return s.Choice(offset_of(mark), _condition(test), then, other)

    def unary(self, operator: Token, operand: s.Expression) -> s.Node:
        if operator == "-" and isinstance(operand, s.Literal) and isinstance(operand.value, float):
            return s.Literal(offset_of(operator), -operand.value)
        return s.Unary(offset_of(operator), str(operator), operand)

    def new(self, name: Token, args: tuple[s.Expression, ...] = ()) -> s.Node:
        if name != "Array":
            raise SyntaxFault(offset_of(name), "'new' makes nothing but an Array in PDL")
        return self.call(self.name(name), args)

    def property_(self, target: s.Expression, name: Token) -> s.Node:
        if isinstance(target, s.Name) and target.name in _NAMESPACES:
            return s.Name(target.at, f"{target.name}.{name}")
        return s.Property(offset_of(name), target, str(name))

    def number(self, token: Token) -> s.Node:
        value = int(token, 16) if token[:2].lower() == "0x" else float(token)
        if value > MAX_NUMBER:
            raise SyntaxFault(
                offset_of(token), "this number is too large", f"Numbers go up to {MAX_NUMBER:g}."
            )
        return s.Literal(offset_of(token), float(value))

    def constant(self, word: Token) -> s.Node:
        return s.Literal(offset_of(word), _CONSTANTS[word])

    def name(self, token: Token) -> s.Name:
        return s.Name(offset_of(token), str(token))
