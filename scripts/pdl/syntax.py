"""The nodes that PDL adds to Mogemoge's syntax tree."""

from collections.abc import Iterator
from dataclasses import dataclass

from scripts.mogemoge.syntax import Block, Expression, If, Index, Name, Node, Statement


@dataclass(frozen=True, slots=True)
class Change(Expression):
    """An assignment, which has a value. `n++` is `n += 1` with `gives_old` set."""

    target: Name | Index
    operator: str | None
    value: Expression
    gives_old: bool = False


@dataclass(frozen=True, slots=True)
class Declare(Statement):
    word: str  # var, let or const
    variables: tuple[tuple[Name, Expression | None], ...]


@dataclass(frozen=True, slots=True)
class Function(Statement):
    name: str
    parameters: tuple[str, ...]
    body: Block


@dataclass(frozen=True, slots=True)
class Loop(Statement):
    """A `while`, a `do` or a three-part `for`."""

    start: Block
    condition: Expression
    step: Block
    body: Block
    tests_first: bool = True


@dataclass(frozen=True, slots=True)
class Each(Statement):
    """A `for ... of` loop."""

    variable: Declare
    items: Expression
    body: Block


@dataclass(frozen=True, slots=True)
class Case(Node):
    value: Expression | None  # None for `default`
    body: Block


@dataclass(frozen=True, slots=True)
class Switch(Statement):
    subject: Expression
    cases: tuple[Case, ...]


def hoisted(body: Block) -> Iterator[str]:
    """The names that `var` declares anywhere in a body.

    It does not recurse, because the body's depth has not been checked yet.
    """
    waiting = list(body)
    while waiting:
        match waiting.pop():
            case Declare(word="var", variables=variables):
                yield from (name.name for name, _ in variables)
            case If(branches=branches, otherwise=otherwise):
                waiting += [*otherwise, *(inner for branch in branches for inner in branch.body)]
            case Loop(start=start, body=body):
                waiting += start + body
            case Each(variable=variable, body=body):
                waiting += (variable, *body)
            case Switch(cases=cases):
                waiting += [inner for case in cases for inner in case.body]
