"""Grounds the commonest kind of ability by joining tables of facts, which is far quicker than proving it.

An ability is *flat* if each argument in it is a constant or a variable, its effects only assert and retract,
and its preconditions only look up facts, deny them, or compare values that are already bound.

A *row* stands for one step. It has the values of the ability's variables, and then its names and constants.
"""

from collections.abc import Container, Iterator
from itertools import repeat
from typing import Any, NamedTuple

from scripts.val.fact_tables import Getter, Row, Table, Tables, getter
from scripts.val.facts import Change
from scripts.val.pausable import Pausable
from scripts.val.statements import Ability, Branch, Call, Effect
from scripts.val.steps import Step
from scripts.val.terms import Fact, Key, Open, Slot, Term

_COMPARISONS = {("=", 2): True, ("==", 2): True, ("\\=", 2): False, ("\\==", 2): False}  # True if equal
_BATCH = 600  # the most rows that are worked on between two chances to pause
_MOST_SORTED = 100  # rows
_GROWTH = 4  # a guess at how much the table of a changing predicate will grow


class _Equal:
    """Stands for the table of all the facts `A = A`."""

    def __contains__(self, fact: Any) -> bool:
        return bool(fact[-2] == fact[-1])


class _Precondition(NamedTuple):
    columns: list[int]  # where a row has its name and its arguments
    variables: set[int]
    facts: Container[Fact]
    holds: bool
    table: Table | None = None  # if it is a lookup, which can bind its variables
    size: int = 0


class _Stage(NamedTuple):
    """One stage of a join. It adds its `matches` to each row, or keeps the rows that pass a test."""

    get: Getter
    matches: dict[Row, list[Fact]] | None
    facts: Container[Fact] = ()
    holds: bool = True


class _Join(NamedTuple):
    """A way to solve the preconditions. It works on the constants, followed by each fact that it adds."""

    stages: list[_Stage]
    row: Getter
    lookups: list[tuple[Getter, dict[Fact, int]]]  # in the written order, with the ranks of their facts


def is_flat(ability: Ability, tables: Tables) -> bool:
    """Whether FlatAbility can ground it, with just the result that proving it would have."""
    bound: set[int] = set()
    for each in ability.preconditions:
        call = each.negated if isinstance(each, Branch) else each
        if not isinstance(call, Call) or Open in map(type, call.term):
            return False
        slots = [part.index for part in call.term if type(part) is Slot]
        if call.key not in _COMPARISONS and not tables.can_list(call.key):
            return False
        if len(set(slots)) < len(slots):  # a join would not check that the two are equal
            return False
        if call is each and call.key not in _COMPARISONS:
            bound.update(slots)
        elif not bound.issuperset(slots):
            return False
    return Open not in map(type, ability.head) and all(
        isinstance(each, Effect) and Open not in map(type, each.term) for each in ability.effects
    )


class FlatAbility:
    """Finds the rows of one flat ability. Call `prepare` first."""

    def __init__(self, ability: Ability, tables: Tables) -> None:
        self.ability, self._tables, self._meter = ability, tables, tables.meter
        self._constants: dict[Term, int] = {}
        self._preconditions: list[_Precondition] = []
        self._joins: dict[int | None, _Join] = {}
        self._found: set[Row] = self._meter.memory.hold(set())
        self._telling: set[int] = set()  # the columns in which two different steps can differ
        self._head = self._getter(ability.head)
        self.triggers: list[tuple[Key, int]] = []  # the changing predicates that it looks up, and where
        # Each of these gets a changing fact from a row, and says whether it holds.
        self.conditions: list[tuple[Getter, bool]] = []
        self.results = [(self._getter(each.term), each.holds) for each in ability.changes]

    def prepare(self) -> Pausable[None]:
        for each in self.ability.preconditions:
            call = each.negated if isinstance(each, Branch) else each
            assert isinstance(call, Call)
            columns, holds = self._columns(call.term), call is each
            variables = {column for column in columns if column < self.ability.variables}
            if self._meter.spend(6):
                yield
            if call.key in _COMPARISONS:
                is_equal = holds == _COMPARISONS[call.key]
                self._preconditions.append(_Precondition(columns, variables, _Equal(), is_equal))
                continue
            if is_changing := call.key in self._tables.changing:
                self.conditions.append((self._getter(call.term), holds))
                if not holds:
                    continue
                self.triggers.append((call.key, len(self._preconditions)))
            table = yield from self._tables.of(call.key)
            size = (len(table.ranks) + 1) * _GROWTH if is_changing else len(table.ranks)
            self._preconditions.append(
                _Precondition(columns, variables, table.ranks, holds, table if holds else None, size)
            )

    def step(self, row: Row) -> Step:
        changes = zip(self.results, self.ability.changes, strict=True)
        return Step(
            self.ability,
            self._head(row),
            tuple([Change(get(row), effect.store, holds) for (get, holds), effect in changes]),
        )

    def rows(self, trigger: int | None, newest: list[Fact]) -> Iterator[list[Row] | None]:
        """Yield batches of new rows, and None to pause.

        With a `trigger`, that precondition matches only the `newest` facts.
        """
        constants = tuple(self._constants)
        if trigger is not None and not (asked := self._preconditions[trigger]).variables:
            # Every row is new if that one fact is, so the join needs no order of its own.
            if getter(asked.columns)((None,) * self.ability.variables + constants) not in newest:
                return
            trigger = None
        yield from [None] * self._meter.spend(1 + len(self._preconditions) // 8)
        if not all(each.facts for each in self._preconditions if each.table):
            return
        if trigger not in self._joins:
            self._joins[trigger] = yield from self._plan(trigger)
        stages, row_of, lookups = self._joins[trigger]
        waiting = [(0, [constants] if trigger is None else [constants + fact for fact in newest])]
        while waiting:
            done, rows = waiting.pop()
            size, work = len(rows), 1
            while rows and size <= _BATCH and done < len(stages):
                get, index, facts, holds = stages[done]
                work += 2 + size // 4
                if index is None:
                    rows = [row for row in rows if (get(row) in facts) is holds]
                    size, done = len(rows), done + 1
                else:
                    matches = list(map(index.get, map(get, rows), repeat(())))
                    if (size := sum(map(len, matches))) <= _BATCH or len(rows) == 1:
                        rows = [
                            row + fact for row, found in zip(rows, matches, strict=True) for fact in found
                        ]
                        work, done = work + size // 4, done + 1
                if work > _BATCH // 4:
                    yield from [None] * self._meter.spend(work)
                    work = 0
            if size > _BATCH:
                part = max(len(rows) * _BATCH // size // 2, 1)
                waiting += [(done, rows[at : at + part]) for at in range(0, len(rows), part)][::-1]
            elif rows:
                if 1 < size <= _MOST_SORTED:
                    # The order decides between equally good plans, so in a small task it is the prover's.
                    rows.sort(key=lambda row: [ranks[get(row)] for get, ranks in lookups])
                new = [row for row in dict.fromkeys(map(row_of, rows)) if row not in self._found]
                self._found.update(new)
                work += 2 + size
                yield from [new] * bool(new)
            if self._meter.spend(work):
                yield None

    def _plan(self, trigger: int | None) -> Pausable[_Join]:
        """Order the preconditions: each test as soon as it can be made, and else the fewest matches first."""
        count, left = self.ability.variables, dict(enumerate(self._preconditions))
        offsets = {column: offset for offset, column in enumerate(self._constants.values())}
        width, bound, stages, facts_of = len(offsets), set[int](), [], {}

        def vagueness(number: int) -> tuple[bool, float]:
            columns, variables, _, _, table, size = left[number]
            free = len(variables - bound)
            is_apart = size > 1 and free == len(variables)
            return (is_apart, size ** (free / (len(columns) - 1))) if table else (True, float("inf"))

        while left:
            if trigger not in left:
                for number in [number for number, each in left.items() if each.variables <= bound]:
                    each = left.pop(number)
                    facts_of[number] = getter([offsets[column] for column in each.columns])
                    stages.append(_Stage(facts_of[number], None, each.facts, each.holds))
                if not left:
                    break
            each = left.pop(number := trigger if trigger in left else min(left, key=vagueness))
            known = {
                at: offsets[column] for at, column in enumerate(each.columns) if at and column in offsets
            }
            if number == trigger:
                stages += [_Stage(getter([width + at, known[at]]), None, _Equal()) for at in known]
            elif each.table:
                index = yield from each.table.index(tuple(known), self._meter)
                stages.append(_Stage(getter(list(known.values())), index))
            facts_of[number] = getter(range(width, width + len(each.columns)))
            for column in each.columns:
                offsets.setdefault(column, width)
                width += 1
            bound |= each.variables
            if self._meter.spend(6 + len(left)):
                yield
        columns = range(count + len(self._constants))
        return _Join(
            stages,
            getter([offsets[column] if column in self._telling else 0 for column in columns]),
            [(facts_of[at], each.table.ranks) for at, each in enumerate(self._preconditions) if each.table],
        )

    def _columns(self, term: Fact) -> list[int]:
        constants, count = self._constants, self.ability.variables
        return [
            part.index if type(part) is Slot else constants.setdefault(part, count + len(constants))
            for part in term
        ]

    def _getter(self, term: Fact) -> Getter:
        """A function that fills in `term` from a row."""
        self._telling.update(columns := self._columns(term))
        return getter(columns)
