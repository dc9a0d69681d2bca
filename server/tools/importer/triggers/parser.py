"""Reads the body of a DG trigger.

Expressions have a grammar. Blocks are matched line by line, because the game forgives a missing or a
spare `end`, and real triggers rely on that.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from lark import Lark, LarkError, Token, Tree

from scripts.grammar import build_parser

MOST_LINES = 2000
LONGEST_LINE = 1000
DEEPEST = 40  # blocks within blocks
MOST_OPERATORS = 60  # in one expression

VARIABLE = re.compile(r"%([\w\[\]]+)((?:\.\w*(?:\([^()]*\))?)*)%")
_KEYWORD = re.compile(r"(?i)(if |elseif |else|end|while |switch |case|default|done|break|halt)\s*(.*)")


class Untranslatable(Exception):
    """Its text names the construct that has no translation."""


@dataclass(frozen=True)
class TriggerText:
    """A trigger, or a MOBprogram that has been rewritten as one."""

    events: tuple[str, ...]
    number: int
    argument: str
    body: str
    tests: tuple[str, ...] = ()  # more for the guard, in Mogemoge


@dataclass(frozen=True)
class Operation:
    operator: str
    left: "Expression"
    right: "Expression"


Expression = Operation | str  # a text may have %variables% in it


@dataclass(frozen=True)
class Line:
    word: str  # in lower case, and "*" for a comment
    rest: str = ""


@dataclass(frozen=True)
class If:
    branches: tuple[tuple[Expression, "Block"], ...]
    otherwise: "Block" = ()


@dataclass(frozen=True)
class While:
    test: Expression
    body: "Block"


Statement = Line | If | While
Block = tuple[Statement, ...]


def lines_in(block: Sequence[Statement]) -> Iterator[Line]:
    """Yields every line of a block, at any depth."""
    for each in block:
        if isinstance(each, Line):
            yield each
        elif isinstance(each, While):
            yield from lines_in(each.body)
        else:
            for inner in (*(body for _, body in each.branches), each.otherwise):
                yield from lines_in(inner)


def returns_zero(block: Sequence[Statement]) -> bool:
    return any(line.word == "return" and line.rest[:1] == "0" for line in lines_in(block))


def names_after(block: Sequence[Statement], *words: str) -> frozenset[str]:
    return frozenset(split_word(line.rest)[0].lower() for line in lines_in(block) if line.word in words)


def split_word(text: str) -> tuple[str, str]:
    """Returns the first word and the rest. A variable is part of one word, even if it has spaces in it."""
    found = re.match(rf"\s*((?:{VARIABLE.pattern}|\S)*)\s*", text)
    assert found
    return found[1], text[found.end() :]


@cache
def _parser() -> Lark:
    return build_parser(__package__)


@lru_cache(maxsize=4096)
def parse_expression(text: str) -> Expression:
    if len(re.findall(r"[-+*/<>!(]|==|&&|\|\|", text)) > MOST_OPERATORS:
        raise Untranslatable(f"an expression with more than {MOST_OPERATORS} operators")
    try:
        return _expression(_parser().parse(text + ")" * (text.count("(") - text.count(")"))))
    except LarkError:
        raise Untranslatable(f"the expression {text}") from None


def _expression(tree: Tree[Token] | Token) -> Expression:
    assert isinstance(tree, Tree)
    match tree.data, tree.children:
        case "operation", [left, operator, right]:
            return Operation(str(operator), _expression(left), _expression(right))
        case "negation", [operand]:
            return Operation("!", "", _expression(operand))
    return "".join(map(str, tree.children)).strip()


@lru_cache(maxsize=64)
def parse_body(body: str) -> Block:
    lines = [line.strip() for line in body.splitlines() if line.strip()]
    if len(lines) > MOST_LINES or any(len(line) > LONGEST_LINE for line in lines):
        raise Untranslatable(
            f"more than {MOST_LINES:,} lines, or more than {LONGEST_LINE:,} characters in one"
        )
    return _Blocks([_line(line) for line in reversed(lines)]).until(())


def _line(text: str) -> Line:
    if text.startswith("*"):
        return Line("*", text.strip("* "))
    if found := _KEYWORD.match(text):
        return Line(found[1].strip().lower(), found[2])
    word, rest = split_word(text)
    return Line(word.lower(), rest)


class _Blocks:
    def __init__(self, unread: list[Line]) -> None:
        self._unread, self._depth = unread, 0  # the next line is the last

    def until(self, closers: tuple[str, ...]) -> Block:
        """Reads statements up to a line that starts with one of those words, which is left unread."""
        self._depth += 1
        if self._depth > DEEPEST:
            raise Untranslatable(f"blocks more than {DEEPEST} deep")
        block: list[Statement] = []
        outer = tuple(word for word in closers if word in ("done", "case", "default"))
        while self._unread and self._unread[-1].word not in closers:
            match line := self._unread.pop():
                case Line("if", test):
                    block.append(self._if(test, outer))
                case Line("while", test):
                    block.append(While(parse_expression(test), self.until(("done",))))
                    self._take("done")
                case Line("switch", subject):
                    block += self._switch(subject)
                case Line("end" | "done" | "else" | "elseif" | "case" | "default"):
                    pass  # it belongs to no block, and the game passes over it
                case _:
                    block.append(line)
        self._depth -= 1
        return tuple(block)

    def _take(self, *words: str) -> Line | None:
        return self._unread.pop() if self._unread and self._unread[-1].word in words else None

    def _if(self, test: str, outer: tuple[str, ...]) -> If:
        closers = ("elseif", "else", "end", *outer)
        branches = [(parse_expression(test), self.until(closers))]
        while line := self._take("elseif"):
            branches.append((parse_expression(line.rest), self.until(closers)))
        otherwise = self.until(closers) if self._take("else") else ()
        while self._take("else", "elseif"):  # which can never be reached
            self.until(closers)
        self._take("end")
        return If(tuple(branches), otherwise)

    def _switch(self, written: str) -> list[Statement]:
        """Reads a switch as an `if`, in which each case has a copy of those that it falls into."""
        closers, subject = ("case", "default", "done"), parse_expression(written)
        before: list[Statement] = [line for line in lines_in(self.until(closers)) if line.word == "*"]
        if not isinstance(subject, str) or "%random." in subject.lower():
            before.append(Line("eval", f"choice_ {written}"))
            subject = "%choice_%"
        cases = []
        while label := self._take("case", "default"):
            cases.append((label, self.until(closers)))
        self._take("done")
        groups: list[tuple[list[str], Block]] = []
        otherwise: Block = ()
        for at, (label, _) in enumerate(cases):
            body = _until_break([each for _, later in cases[at:] for each in later])
            if label.word == "default":
                otherwise = body
                break
            if groups and not cases[at - 1][1] and len(groups[-1][0]) < MOST_OPERATORS // 3:
                groups[-1][0].append(label.rest)
            else:
                groups.append(([label.rest], body))
        return [*before, If(tuple((_any_of(subject, labels), body) for labels, body in groups), otherwise)]


def _any_of(subject: str, labels: Sequence[str]) -> Expression:
    first = Operation("==", subject, labels[0])
    return Operation("||", first, _any_of(subject, labels[1:])) if labels[1:] else first


def _until_break(block: Sequence[Statement], depth: int = 0) -> Block:
    """Returns a case's statements without their `break`. What follows an `if` with one moves into it."""
    for at, each in enumerate(block):
        if isinstance(each, Line) and each.word == "break":
            return tuple(block[:at])
        if isinstance(each, If) and any(line.word == "break" for line in lines_in([each])):
            if depth > 3:
                raise Untranslatable("a case with many a break inside an if")
            rest = block[at + 1 :]
            branches = tuple((test, _until_break([*body, *rest], depth + 1)) for test, body in each.branches)
            return *block[:at], If(branches, _until_break([*each.otherwise, *rest], depth + 1))
    return tuple(block)
