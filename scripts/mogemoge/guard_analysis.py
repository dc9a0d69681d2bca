"""Finds the comparisons in a handler's guard that let the search for tokens use an index.

A combination of tokens may be skipped only if its guard would be false without doing anything else. So only
the comparisons that open the guard count, up to the first part that could fail or have an effect.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from scripts.mogemoge import syntax as s

_MAX_COMPARISONS = 12
_OPERATORS = ("==", "!=", "<", "<=", ">", ">=")


class Field(NamedTuple):
    """The part of a token that a pattern's variable is bound to."""

    pattern: int
    column: int  # 0 is the owner, and the arguments follow


Term = Field | s.Literal


class Link(NamedTuple):
    """A requirement that a column of a token equals `other`: a constant, or a field of another pattern."""

    column: int
    other: Term


Links = tuple[tuple[Link, ...], ...]  # for each pattern


@dataclass(frozen=True, slots=True)
class Comparison:
    """One of the comparisons that open a guard."""

    operator: str
    left: Term
    right: Term
    links: Links  # all that follows from this comparison and those before it


def plan_guard(join: s.Join) -> tuple[Comparison, ...]:
    """List the guard's opening comparisons of pattern variables and constants, up to the last `==`."""
    fields = {
        name: Field(position, column)
        for position, pattern in enumerate(join.patterns)
        for column, name in enumerate(pattern.variables)
    }

    def term(node: s.Expression) -> Term | None:
        if isinstance(node, s.Name):
            return fields.get(node.name)
        return node if isinstance(node, s.Literal) else None

    comparisons: list[Comparison] = []
    groups: list[list[Term]] = []  # the terms of a group are all equal
    for node in islice(_conjuncts(join.guard), _MAX_COMPARISONS):
        if not isinstance(node, s.Binary) or node.operator not in _OPERATORS:
            break
        left, right = term(node.left), term(node.right)
        if left is None or right is None:
            break
        if node.operator == "==":
            joined = [each for group in groups if left in group or right in group for each in group]
            groups = [group for group in groups if left not in group and right not in group]
            groups.append(list(dict.fromkeys([*joined, left, right])))
        comparisons.append(Comparison(node.operator, left, right, _links(groups, len(join.patterns))))
    while comparisons and comparisons[-1].operator != "==":
        comparisons.pop()
    return tuple(comparisons)


def token_about_self(join: s.Join) -> str | None:
    """If the guard starts with `x == self`, the name of the token that `x` comes from.

    A host can then skip the handler for tokens of that name that do not mention its owner.
    """
    match next(_conjuncts(join.guard), None):
        case (
            s.Binary(operator="==", left=s.Name(name=name), right=s.Self())
            | s.Binary(operator="==", left=s.Self(), right=s.Name(name=name))
        ):
            names = [pattern.token for pattern in join.patterns]
            for pattern in join.patterns:
                if name in pattern.variables and names.count(pattern.token) == 1:
                    return pattern.token
    return None


def _conjuncts(node: s.Expression | None) -> Iterator[s.Expression]:
    """The parts of a guard that `&&` joins, in order."""
    if isinstance(node, s.Binary) and node.operator == "&&":
        yield from _conjuncts(node.left)
        yield from _conjuncts(node.right)
    elif node:
        yield node


def _links(groups: list[list[Term]], patterns: int) -> Links:
    """For each pattern, the links that follow from these groups of equal terms."""
    return tuple(
        tuple(
            Link(field.column, other)
            for group in groups
            for field in group
            if isinstance(field, Field) and field.pattern == position
            for other in group
            if not (isinstance(other, Field) and other.pattern == position)
        )
        for position in range(patterns)
    )
