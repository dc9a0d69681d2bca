"""VAL's built-in predicates: unification, comparison, `is` and the relations on lists."""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count

from scripts.errors import ScriptError
from scripts.val.arithmetic import Number, evaluate
from scripts.val.limits import MAX_PARTS
from scripts.val.statements import Call, Rule
from scripts.val.terms import (
    CELL,
    EMPTY,
    LIST,
    Fact,
    Key,
    Open,
    Real,
    Slot,
    Term,
    Var,
    is_list,
    key_of,
    too_large,
)
from scripts.val.unification import Bindings


def _is(bindings: Bindings, result: Term, expression: Term) -> bool:
    number = evaluate(bindings.freeze(expression))
    return bindings.unify((result,), (Real(number) if isinstance(number, float) else number,))


def _comparison(compare: Callable[[Number, Number], bool]) -> Callable[..., bool]:
    return lambda bindings, *sides: compare(*[evaluate(bindings.freeze(side)) for side in sides])


def _same(bindings: Bindings, left: Term, right: Term) -> bool:
    """Prolog's `==`: whether two terms are equal without binding any variable."""
    mark = len(bindings.trail)
    same = bindings.unify((left,), (right,)) and len(bindings.trail) == mark
    bindings.undo(mark)
    return same


_ORDERS = {
    "<": operator.lt,
    ">": operator.gt,
    "=<": operator.le,
    ">=": operator.ge,
    "=:=": operator.eq,
    "=\\=": operator.ne,
}
COMPARISONS = frozenset((name, 2) for name in _ORDERS)

# These succeed at most once.
TESTS: dict[Key, Callable[..., bool]] = {
    ("true", 0): lambda bindings: True,
    ("fail", 0): lambda bindings: False,
    ("false", 0): lambda bindings: False,
    ("=", 2): lambda bindings, left, right: bindings.unify((left,), (right,)),
    ("\\=", 2): Bindings.differ,
    ("==", 2): _same,
    ("\\==", 2): lambda bindings, left, right: not _same(bindings, left, right),
    ("is", 2): _is,
    **{(name, 2): _comparison(compare) for name, compare in _ORDERS.items()},
}


def _rule(head: Sequence[Term], *body: Sequence[Term]) -> Rule:
    return Rule(Open(head), tuple(Call(Open(call), None, key_of(tuple(call))) for call in body), 4, 4)


def _cell(head: Term, tail: Term) -> Term:
    return Open((CELL, head, tail))


_X, _Y, _T, _U = map(Slot, range(4))
_MEMBER = [
    _rule(("member", _X, _cell(_X, _T))),
    _rule(("member", _X, _cell(_Y, _T)), ("member", _X, _T)),
]
_SELECT = [
    _rule(("select", _X, _cell(_X, _T), _T)),
    _rule(("select", _X, _cell(_Y, _T), _cell(_Y, _U)), ("select", _X, _T, _U)),
]
_APPEND = [
    _rule(("append", EMPTY, _Y, _Y)),
    _rule(("append", _cell(_X, _T), _Y, _cell(_X, _U)), ("append", _T, _Y, _U)),
]


def _member(bindings: Bindings, item: Term, whole: Term) -> Iterable[Fact | Rule]:
    items, tail = bindings.items(whole)
    return (("member", each, whole) for each in items) if tail is EMPTY else _MEMBER


def _append(bindings: Bindings, front: Term, back: Term, whole: Term) -> Iterable[Fact | Rule]:
    """The clauses for `append`. A second argument that is not a list is appended as one item."""
    if type(back) is Var or is_list(back):
        return _APPEND
    return [_rule(("append", _T, _X, _U), ("append", _T, Open((LIST, _X)), _U))]


def _length(bindings: Bindings, whole: Term, length: Term) -> Iterator[Fact]:
    items, tail = bindings.items(whole)
    if type(length) not in (Var, int) or (tail is not EMPTY and type(tail) is not Var):
        raise ScriptError("length takes a list and a whole number")
    if tail is EMPTY:
        yield "length", whole, len(items)
        return
    for size in count(len(items)) if type(length) is Var else [length] * (length >= len(items)):
        if size > MAX_PARTS:
            raise too_large()
        yield "length", Open((LIST, *items, *[Var() for _ in range(size - len(items))])), size


# These give the clauses to try.
RELATIONS: dict[Key, Callable[..., Iterable[Fact | Rule]]] = {
    ("member", 2): _member,
    ("select", 3): lambda bindings, *args: _SELECT,
    ("append", 3): _append,
    ("length", 2): _length,
}

CONTROLS = frozenset({(",", 2), (";", 2), ("->", 2), ("\\+", 1), ("not", 1)})
BUILT_IN = frozenset({*TESTS, *RELATIONS, *CONTROLS})
