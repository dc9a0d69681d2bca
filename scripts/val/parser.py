"""Parses VAL text into the nodes of syntax.py."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any, cast

from lark import Lark, Token, Transformer, v_args

from scripts.errors import Place, ScriptError, Source, quote
from scripts.grammar import SyntaxFault, build_parser, offset_of, parse_by_tokens
from scripts.val.flat_text import flat_block
from scripts.val.formatting import ESCAPES
from scripts.val.limits import MAX_NAME, MAX_NESTING, MAX_NUMBER, MAX_SOURCE
from scripts.val.syntax import AND, AbilityNode, AgentNode, ClauseNode, Node
from scripts.val.syntax_errors import bad_token, unexpected
from scripts.val.terms import CELL, LIST, Real, Term

STARTS = ["script", "clauses", "goal"]

_ESCAPE = re.compile(r"''|\\x([0-9a-fA-F]+)\\|\\(.)")


def parse_agents(source: Source) -> list[AgentNode]:
    """Parse a file of agents, or raise ScriptError."""
    return cast(list[AgentNode], _parse(source, "script"))


def parse_clauses(source: Source) -> list[ClauseNode]:
    """Parse a file of Prolog facts and rules, or raise ScriptError."""
    return cast(list[ClauseNode], _parse(source, "clauses"))


def parse_term(source: Source) -> Node:
    """Parse one term, which may end with a full stop, or raise ScriptError."""
    flat = flat_block(source.text, 0)
    if flat and flat[1] == len(source.text) <= MAX_SOURCE:
        return flat[0]
    return cast(Node, _parse(source, "goal"))


@cache
def _lark() -> Lark:
    # Nodes are built as the parser reduces, so no depth of source makes it recurse.
    return build_parser("scripts.val", start=STARTS, transformer=_Builder())


def _parse(source: Source, start: str) -> object:
    if len(source.text) > MAX_SOURCE:
        raise ScriptError(f"a script may have at most {MAX_SOURCE:,} characters", Place(source, 0))
    parser: Any = _lark().parse_interactive(source.text, start=start)

    def feed(token: Token, seen: list[Token]) -> None:
        parser.feed_token(token)
        if seen and seen[-1].type in ("PRECONDITIONS", "EFFECTS"):
            inside = offset_of(token) + 1
            if block := flat_block(source.text, inside):
                # The whole block passes through the parser as one word, which carries its node.
                word = token.update("WORD")
                word.value, end = block
                parser.lexer_thread.state.line_ctr.feed(source.text[inside:end])
                parser.feed_token(word)

    return parse_by_tokens(
        source,
        parser,
        feed,
        lambda character, at: unexpected(source.text, at, parser.accepts()),
        lambda token, seen: bad_token(source.text, token, seen, parser.accepts()),
    )


def _node(name: Term, args: Sequence[Node], offset: int, levels: int = 1) -> Node:
    """Make a compound node, or raise if it is nested too deeply."""
    depth = levels + max([arg.depth for arg in args], default=-1)
    if depth > MAX_NESTING:
        raise SyntaxFault(offset, f"terms may be nested {MAX_NESTING} deep, and no deeper")
    return Node(name, tuple(args), offset, depth)


def _unquote(token: Token) -> str:
    def unescape(escape: re.Match[str]) -> str:
        code = int(escape[1][:8], 16) if escape[1] else 0
        if 0 < code < 0xD800 or 0xE000 <= code < 0x110000:
            return chr(code)
        if escape[0][1] not in ESCAPES:
            at = offset_of(token) + 1 + escape.start()
            raise SyntaxFault(at, f"{quote(escape[0])} has no meaning", "Write \\\\ for a backslash.")
        return ESCAPES[escape[0][1]]

    if "\0" in token:
        raise SyntaxFault(offset_of(token), "a name cannot have the invisible character U+0000")
    return _ESCAPE.sub(unescape, token[1:-1])


@v_args(inline=True)
class _Builder(Transformer[Token, object]):
    """Builds the syntax tree, with one method for each rule of the grammar."""

    def script(self, *parts: object) -> list[object]:
        return list(parts)

    clauses = arguments = script

    def goal(self, term: Node) -> Node:
        return term

    def agent(self, name: Node, *blocks: tuple[Token, list[Any]]) -> AgentNode:
        entries: dict[str, list[Any]] = {}
        for word, inside in blocks:
            if entries.setdefault(str(word), inside) is not inside:
                raise SyntaxFault(offset_of(word), f"an agent has one '{word}' block, and this is a second")
        return AgentNode(name, *[entries.get(word, []) for word in ("abilities", "knowledge", "goals")])

    def abilities(self, word: Token, *entries: object) -> tuple[Token, list[object]]:
        return word, list(entries)

    knowledge = goals = abilities

    def ability(self, head: Node, preconditions: Node | None, effects: Node | None) -> AbilityNode:
        return AbilityNode(head, preconditions, effects)

    def clause(self, head: Node, body: Node | None) -> ClauseNode:
        return ClauseNode(head, body)

    def all(self, *parts: Node) -> Node:
        return _node(AND, parts, parts[0].offset)

    def infix(self, left: Node, operator: Token, right: Node) -> Node:
        return _node(str(operator), (left, right), left.offset)

    def either(self, left: Node, right: Node) -> Node:
        return _node(";", (left, right), left.offset)

    def rule(self, head: Node, body: Node) -> Node:
        return _node(":-", (head, body), head.offset)

    def signed_call(self, sign: Token, inside: Node) -> Node:
        is_several = inside.name == AND and not inside.is_bracketed
        return _node(str(sign), inside.args if is_several else (inside,), offset_of(sign))

    def bracketed(self, term: Node) -> Node:
        return term._replace(is_bracketed=True)

    def prefix(self, operator: Token, operand: Node) -> Node:
        return _node(str(operator), (operand,), offset_of(operator))

    def number(self, token: Token) -> Node:
        if len(token) > MAX_NAME or abs(float(token)) > MAX_NUMBER:
            raise SyntaxFault(offset_of(token), f"a number may be at most {MAX_NUMBER:.0e}")
        return Node(int(token) if token.lstrip("-").isdigit() else Real(float(token)), (), offset_of(token))

    def empty(self, bracket: Token) -> Node:
        return Node(LIST, (), offset_of(bracket))

    def items(self, bracket: Token, items: list[Node], tail: Node | None) -> Node:
        if tail is None:
            return _node(LIST, items, offset_of(bracket))
        return _node(CELL, [*items, tail], offset_of(bracket), levels=len(items))

    def callable(self, name: Node, args: list[Node] | None) -> Node:
        if args and name.is_variable:
            hint = "A name starts with a small letter."
            raise SyntaxFault(name.offset, f"{name.name} is a variable, so it takes no arguments", hint)
        return _node(name.name, args, name.offset) if args else name

    def name(self, token: Token) -> Node:
        if isinstance(token.value, Node):
            return token.value
        text = _unquote(token) if token.type == "QUOTED" else str(token)
        if len(text) > MAX_NAME:
            raise SyntaxFault(offset_of(token), f"a name may have at most {MAX_NAME:,} characters")
        return Node(text, (), offset_of(token), is_variable=token[0] == "_" or token[0].isupper())
