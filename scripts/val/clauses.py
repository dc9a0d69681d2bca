"""Stores facts and rules, and finds those that could match a query."""

from collections.abc import Collection, Iterable
from heapq import merge

from scripts.val.statements import Rule
from scripts.val.terms import Fact, Key, Open, Pattern, Slot, Term, key_of


class Clauses:
    """A collection of facts and rules in the order written, indexed on every argument."""

    def __init__(self, clauses: Iterable[Fact | Rule] = ()) -> None:
        self.facts: set[Fact] = set()
        self.rules: dict[Key, list[Rule]] = {}
        self._all: dict[Key, list[Fact | Rule]] = {}
        self._indexes: dict[Key, list[dict[Term | None, list[int]]]] = {}
        for clause in clauses:
            if isinstance(clause, Rule):
                self.rules.setdefault(key_of(clause.head), []).append(clause)
                self._index(clause.head, clause)
            else:
                self.add(clause)

    @property
    def keys(self) -> Collection[Key]:
        return self._all.keys()

    def add(self, fact: Fact) -> None:
        if fact not in self.facts:
            self.facts.add(fact)
            self._index(fact, fact)

    def lookup(self, key: Key, pattern: Pattern) -> Iterable[Fact | Rule]:
        """The clauses that could match `pattern`. Some may not, so the caller must check each."""
        clauses = self._all.get(key)
        if clauses is None or len(clauses) < 3:
            return clauses or ()
        fewest, best = len(clauses), None
        for index, value in zip(self._indexes[key], pattern, strict=True):
            if value is not None:
                exact, loose = index.get(value, ()), index.get(None, ())
                if len(exact) + len(loose) < fewest:
                    fewest, best = len(exact) + len(loose), merge(exact, loose) if loose else exact
        return clauses if best is None else map(clauses.__getitem__, best)

    def _index(self, head: Fact, clause: Fact | Rule) -> None:
        key = key_of(head)
        if key not in self._all:
            self._all[key], self._indexes[key] = [], [{} for _ in head[1:]]
        for index, value in zip(self._indexes[key], head[1:], strict=True):
            index.setdefault(None if type(value) in (Slot, Open) else value, []).append(len(self._all[key]))
        self._all[key].append(clause)
