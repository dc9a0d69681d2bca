"""The ways in which two intervals can lie in time, and how those combine (Allen's interval algebra).

There are 13 *primitives*, such as "before" and "during". A *relation* is a set of them, held as bits. The
tables are derived by comparing endpoints.
"""

from functools import cache
from itertools import combinations, product

Span = tuple[int, int]

PRIMITIVES = (
    "equal",
    *("before", "i-before", "meet", "i-meet", "overlap", "i-overlap"),
    *("start", "i-start", "during", "i-during", "finish", "i-finish"),
)
ANY = (1 << len(PRIMITIVES)) - 1


def _union(*names: str) -> int:
    return sum(1 << PRIMITIVES.index(name) for name in names)


RELATIONS = {
    **{name: _union(name) for name in PRIMITIVES},
    "after": _union("i-before"),
    "precede": _union("before", "meet"),
    "i-precede": _union("i-before", "i-meet"),
    "only-during": _union("start", "during", "finish", "equal"),
    "not-during": _union("before", "meet", "i-meet", "i-before"),
    "different": ANY - _union("equal"),
}
EQUAL = RELATIONS["equal"]


def _name(a: Span, b: Span) -> str | None:
    """The primitive by which `a` lies to `b`, or None if that is one of the inverses."""
    if a[1] <= b[0]:
        return "meet" if a[1] == b[0] else "before"
    if a[1] < b[1]:
        return "overlap" if a[0] < b[0] else "start" if a[0] == b[0] else "during"
    if a[1] == b[1] and a[0] >= b[0]:
        return "equal" if a[0] == b[0] else "finish"
    return None


def primitive_between(a: Span, b: Span) -> int:
    """The index in PRIMITIVES of the way that `a` lies to `b`."""
    return PRIMITIVES.index(_name(a, b) or f"i-{_name(b, a)}")


def members(relation: int) -> list[int]:
    """The index of each primitive in a relation."""
    return [index for index in range(len(PRIMITIVES)) if relation >> index & 1]


@cache
def converse(relation: int) -> int:
    """How b lies to a, if a lies to b by `relation`. In PRIMITIVES, each inverse follows its original."""
    forward = _union(*PRIMITIVES[1::2])
    return relation & EQUAL | (relation & forward) << 1 | relation >> 1 & forward


@cache
def _table() -> list[list[int]]:
    """For each primitive from a to b and each from b to c, the relation from a to c."""
    spans = list(combinations(range(6), 2))  # three intervals have six endpoints
    between = {(a, b): primitive_between(a, b) for a, b in product(spans, repeat=2)}
    table = [[0] * len(PRIMITIVES) for _ in PRIMITIVES]
    for a, b, c in product(spans, repeat=3):
        table[between[a, b]][between[b, c]] |= 1 << between[a, c]
    return table


@cache
def compositions(relation: int) -> tuple[int, ...]:
    """If a lies to b by `relation`: how a can lie to c, for each primitive by which b may lie to c."""
    row = [0] * len(PRIMITIVES)
    for first in members(relation):
        row = [known | more for known, more in zip(row, _table()[first], strict=True)]
    return tuple(row)
