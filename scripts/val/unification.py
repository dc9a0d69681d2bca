"""Matches terms against each other by binding their variables, in a way that can be undone."""

from collections.abc import Sequence

from scripts.val.limits import MAX_NESTING, MAX_PARTS
from scripts.val.terms import (
    CELL,
    EMPTY,
    LIST,
    Slot,
    Term,
    Var,
    compound,
    follow,
    is_list,
    make_list,
    too_large,
)


class Bindings:
    """The variables that one proof has bound.

    `trail` lists them in order, for undoing. `owed` counts the steps of work that are still to be charged.
    """

    __slots__ = ("_room", "owed", "trail")

    def __init__(self) -> None:
        self.trail: list[Var] = []
        self.owed = 0
        self._room = 0

    def undo(self, mark: int) -> None:
        """Unbind the variables that were bound since the trail was `mark` long."""
        trail = self.trail
        while len(trail) > mark:
            trail.pop().value = None

    def unify(self, lefts: Sequence[Term], rights: Sequence[Term]) -> bool:
        """Bind variables so that each of `lefts` equals its partner in `rights`, and say if that worked.

        After a failure, the caller must undo the bindings.
        """
        pairs = list(zip(lefts, rights, strict=True))
        seen = 0
        for left, right in pairs:
            while type(left) is Var and left.value is not None:
                left, seen = left.value, seen + 1
            while type(right) is Var and right.value is not None:
                right, seen = right.value, seen + 1
            if left is right:
                continue
            if type(right) is Var:
                right.value = left
                self.trail.append(right)
            elif type(left) is Var:
                left.value = right
                self.trail.append(left)
            elif isinstance(left, tuple) and isinstance(right, tuple):
                if left[0] != right[0]:
                    left, right = self._as_cell(left), self._as_cell(right)
                if left[0] != right[0] or len(left) != len(right):
                    break
                pairs += zip(left[1:], right[1:], strict=True)
                if len(pairs) > 2 * MAX_PARTS:
                    raise too_large()
            elif left != right:
                break
        else:
            self.owed += 1 + len(pairs) // 2 + seen // 16
            return True
        self.owed += 1 + len(pairs) // 2 + seen // 16
        return False

    def differ(self, left: Term, right: Term) -> bool:
        """Whether no binding could make them the same."""
        mark = len(self.trail)
        unified = self.unify((left,), (right,))
        self.undo(mark)
        return not unified

    def freeze(self, term: Term) -> Term:
        """A copy of `term` with its variables' present values, and a numbered Slot for each free one."""
        self._room = MAX_PARTS
        frozen = self._freeze(term, 0, {})
        self.owed += MAX_PARTS - self._room
        return frozen

    def items(self, term: Term) -> tuple[list[Term], Term]:
        """A list's items, and its tail, which is EMPTY if the list is whole."""
        items: list[Term] = []
        while isinstance(term := follow(term), tuple) and term[0] == CELL:
            items.append(term[1])
            term = term[2]
            if len(items) > MAX_PARTS:
                raise too_large()
        self.owed += len(items) // 2
        return ([*items, *term[1:]], EMPTY) if is_list(term) else (items, term)

    def _freeze(self, term: Term, depth: int, free: dict[Var, Slot]) -> Term:
        term = follow(term)
        self._room -= 1
        if self._room < 0 or depth > MAX_NESTING:
            raise too_large()
        if type(term) is Var:
            return free.setdefault(term, Slot(len(free)))
        if not isinstance(term, tuple):
            return term
        if term[0] != CELL:
            return compound([term[0], *[self._freeze(part, depth + 1, free) for part in term[1:]]])
        items, tail = self.items(term)
        if tail is not EMPTY and len(items) > MAX_NESTING:
            raise too_large()
        items = [self._freeze(item, depth + 1, free) for item in items]
        return make_list(items, tail if tail is EMPTY else self._freeze(tail, depth + len(items), free))

    def _as_cell(self, term: Term) -> Term:
        """View a flat list as `[Head | Tail]`. Any other term is returned as it is."""
        if term[0] != LIST or len(term) == 1:
            return term
        self.owed += len(term) // 16
        return CELL, term[1], type(term)((LIST, *term[2:]))
