"""Prolog's terms, as Python values.

An atom is a str, a whole number an int, and a compound a tuple of its name and its arguments. A list is one
flat compound, so that a long one is not deep. A plain tuple has no variable in it and is within the limits,
so Python can compare and hash it. Any other compound is `Open`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from scripts.errors import ScriptError
from scripts.val.limits import MAX_NESTING, MAX_PARTS

Term = Any
Fact = tuple[Any, ...]  # a plain compound, also where it has no arguments
Key = tuple[str, int]  # a predicate's name, and how many arguments it takes

# No script can write a name with NUL in it.
LIST = "\0list"
CELL = "\0cell"  # [Head | Tail], only in an Open
EMPTY = (LIST,)


@dataclass(frozen=True, slots=True)
class Real:
    """A number with a fraction. A float would not do, because 1.0 and 1 are different terms."""

    value: float


@dataclass(frozen=True, slots=True)
class Slot:
    """A variable in compiled code, known by its number. Each use of its clause puts a Var in its place."""

    index: int
    name: str = field(default="_", compare=False)

    def __hash__(self) -> int:
        return self.index


class Var:
    """A variable during a proof. Its `value` is None until it is bound."""

    __slots__ = ("value",)

    def __init__(self) -> None:
        self.value: Term = None


class Open(tuple[Any, ...]):
    """A compound that may have variables in it."""

    __slots__ = ()


_OPEN_TYPES = frozenset({Slot, Open})


def key_of(fact: Fact) -> Key:
    return fact[0], len(fact) - 1


def compound(parts: Sequence[Term]) -> Term:
    """Make a compound from its name and arguments: Open if it has a variable, and otherwise plain."""
    return tuple(parts) if _OPEN_TYPES.isdisjoint(map(type, parts)) else Open(parts)


def is_list(term: Term) -> bool:
    return isinstance(term, tuple) and term[0] in (LIST, CELL)


def parts_of(term: Term) -> Iterator[Term]:
    """Yield a term and every term inside it. It must have no Var in it."""
    waiting = [term]
    while waiting:
        yield (term := waiting.pop())
        if isinstance(term, tuple):
            waiting += term[:0:-1]


def slots_in(term: Term) -> list[Slot]:
    return [part for part in parts_of(term) if type(part) is Slot]


def fill(written: Term, variables: Sequence[Term]) -> Term:
    """A copy of a compiled term, with each Slot replaced by its entry in `variables`."""
    if type(written) is Slot:
        return variables[written.index]
    if type(written) is Open:
        return Open([fill(part, variables) for part in written])
    return written


def follow(term: Term) -> Term:
    """The value at the end of a chain of bound variables."""
    while type(term) is Var and term.value is not None:
        term = term.value
    return term


def too_large() -> ScriptError:
    return ScriptError(f"a term may have at most {MAX_PARTS:,} parts, nested {MAX_NESTING} deep")


def make_list(items: Sequence[Term], tail: Term) -> Term:
    """The list `[Items | Tail]`, flat if the tail is a whole list."""
    if isinstance(tail, tuple) and tail[0] == LIST:
        return compound([LIST, *items, *tail[1:]])
    for item in reversed(items):
        tail = compound([CELL, item, tail])
    return tail


Pattern = tuple[Term | None, ...]  # arguments, with None for any that is not known


def pattern_of(fact: Fact) -> Pattern:
    """The arguments of a compiled fact, with None for each that has a variable in it."""
    return tuple([None if type(part) in _OPEN_TYPES else part for part in fact[1:]])


def agree(one: Pattern, other: Pattern) -> bool:
    """Whether two patterns are the same wherever both are known."""
    return all(a is None or b is None or a == b for a, b in zip(one, other, strict=True))
