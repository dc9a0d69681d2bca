"""Reads the plainest VAL text with regular expressions, which gives what the parser would, far sooner.

A *flat* term is a word, perhaps with words and whole numbers for its arguments. Any other text, and so every
fault, is left to the parser.
"""

import re

from scripts.val.syntax import AND, Node
from scripts.val.terms import Fact

_ATOM, _WHOLE = r"[a-z]\w{0,99}", r"[0-9]{1,18}"
_GAP = r"(?:\s|%[^\n]*+)*+"


def _term(argument: str) -> str:
    return rf"({_ATOM})(?:\(((?:{argument})(?:, ?(?:{argument})){{0,20}})\))?"


_FACT = re.compile(rf"{_GAP}(?:{_term(f'{_ATOM}|{_WHOLE}')}\.|\Z)")
_STATEMENT = re.compile(
    rf"{_GAP}(?:(\\?[+-]) *)?" + _term(rf"[A-Za-z_]\w{{0,99}}|{_WHOLE}") + rf"{_GAP}(?:(,)|(?=\}})|\Z)"
)
_ARGUMENT = re.compile(r"\w+")


def flat_facts(text: str) -> list[Fact] | None:
    """The facts of a file, or None if it has anything but flat ones."""
    facts: list[Fact] = []
    at = 0
    while found := _FACT.match(text, at):
        name, args = found.groups()
        if name is None:
            return facts
        parts = args.replace(" ", "").split(",") if args else []
        facts.append((name, *[int(part) if part[0] <= "9" else part for part in parts]))
        at = found.end()
    return None


def flat_block(text: str, at: int) -> tuple[Node, int] | None:
    """The statements from `at` to the next `}` or the end, and where they stop. None unless all are flat."""
    statements = []
    while found := _STATEMENT.match(text, at):
        sign, name, args, comma = found.groups()
        leaves = [_leaf(word) for word in _ARGUMENT.finditer(text, *found.span(3))] if args else []
        node = Node(name, tuple(leaves), found.start(2), 1 if args else 0)
        statements.append(Node(sign, (node,), found.start(1), node.depth + 1) if sign else node)
        at = found.end()
        if not comma:
            depth = 1 + max([each.depth for each in statements])
            whole = Node(AND, tuple(statements), statements[0].offset, depth)
            return whole if len(statements) > 1 else statements[0], at
    return None


def _leaf(found: re.Match[str]) -> Node:
    word = found[0]
    if word[0] <= "9":
        return Node(int(word), (), found.start())
    return Node(word, (), found.start(), 0, word[0] < "a")
