"""Tables of the facts that can hold in a task, indexed for the joins of flat_abilities.py."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

from scripts.val.facts import Situation
from scripts.val.pausable import Meter, Pausable
from scripts.val.terms import Fact, Key, Term

Row = tuple[Term, ...]
Getter = Callable[[Row], Any]


def getter(columns: Sequence[int]) -> Getter:
    """A function that picks these columns of a row, always as a tuple."""
    if len(columns) > 1:
        return itemgetter(*columns)
    return itemgetter(slice(columns[0], columns[0] + 1) if columns else slice(0))


class Table:
    """The facts of one predicate that can hold, each with its rank in the order of finding."""

    def __init__(self) -> None:
        self.ranks: dict[Fact, int] = {}
        self._indexes: dict[tuple[int, ...], tuple[Getter, dict[Row, list[Fact]]]] = {}

    def add(self, fact: Fact) -> None:
        self.ranks[fact] = len(self.ranks)
        for get, index in self._indexes.values():
            index.setdefault(get(fact), []).append(fact)

    def index(self, columns: tuple[int, ...], meter: Meter) -> Pausable[dict[Row, list[Fact]]]:
        """Its facts by their values in some columns. The index takes in later facts too."""
        if columns not in self._indexes:
            get, index = self._indexes[columns] = getter(columns), meter.memory.hold({})
            for number, fact in enumerate(self.ranks):
                index.setdefault(get(fact), []).append(fact)
                if number % 16 == 0 and meter.spend(6):
                    yield
        return self._indexes[columns][1]


class Tables:
    """The tables of one task. Each is filled with the facts of the start when it is first asked for."""

    def __init__(self, start: Situation, meter: Meter) -> None:
        self.start, self.meter = start, meter
        self.by_key: dict[Key, Table] = {}

    def of(self, key: Key) -> Pausable[Table]:
        if key not in self.by_key:
            table = self.by_key[key] = Table()
            ranks = self.meter.memory.hold(table.ranks)
            for entry in self.start.lookup(key, (None,) * key[1]):
                if type(entry) is tuple:
                    ranks.setdefault(entry, len(ranks))
                if self.meter.spend(1):
                    yield
        return self.by_key[key]
