"""Builds the nodes for the rules that the grammars of Mogemoge and PDL have in common."""

import re
from collections.abc import Iterable, Mapping
from typing import ClassVar

from lark import Token, Transformer, v_args

from scripts.errors import quote
from scripts.grammar import SyntaxFault, offset_of
from scripts.mogemoge import syntax as s
from scripts.mogemoge.limits import MAX_NAME, MAX_TEXT


def check_name(token: Token) -> None:
    if token.type == "NAME" and len(token) > MAX_NAME:
        raise SyntaxFault(offset_of(token), f"a name may have at most {MAX_NAME} characters")


def distinct_names(tokens: Iterable[Token]) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for token in tokens:
        if token in names:
            raise SyntaxFault(offset_of(token), f"'{token}' is named twice")
        names[str(token)] = None
    return tuple(names)


@v_args(inline=True)
class SharedRules(Transformer[Token, s.Block]):
    ESCAPES: ClassVar[Mapping[str, str]] = {"n": "\n", "t": "\t", '"': '"', "\\": "\\"}
    ESCAPE: ClassVar[re.Pattern[str]] = re.compile(r"\\(.)")  # a longer group is `u` and a character's code

    def evaluate(self, value: s.Expression) -> s.Node:
        return s.Evaluate(value.at, value)

    def jump(self, word: Token) -> s.Node:
        return s.Jump(offset_of(word), str(word))

    def result(self, word: Token, value: s.Expression | None) -> s.Node:
        return s.Result(offset_of(word), value or s.Literal(offset_of(word), None))

    def binary(self, left: s.Expression, operator: Token, right: s.Expression) -> s.Node:
        return s.Binary(offset_of(operator), str(operator), left, right)

    def index(self, target: s.Expression, bracket: Token, index: s.Expression) -> s.Node:
        return s.Index(offset_of(bracket), target, index)

    def call(self, callee: s.Expression, args: tuple[s.Expression, ...]) -> s.Node:
        return s.Call(callee.at, callee, args)

    def list_(self, bracket: Token, items: tuple[s.Expression, ...]) -> s.Node:
        return s.ListLiteral(offset_of(bracket), items)

    def text(self, token: Token) -> s.Node:
        def unescaped(escape: re.Match[str]) -> str:
            if len(escape[1]) > 1:
                return chr(int(escape[1][1:], 16))
            if escape[1] not in self.ESCAPES:
                at = offset_of(token) + 1 + escape.start()
                raise SyntaxFault(
                    at, f"{quote(escape[0])} has no meaning in a text", "Write \\\\ for a backslash."
                )
            return self.ESCAPES[escape[1]]

        if len(token) - 2 > MAX_TEXT:
            raise SyntaxFault(offset_of(token), f"a text may have at most {MAX_TEXT:,} characters")
        return s.Literal(offset_of(token), self.ESCAPE.sub(unescaped, token[1:-1]))
