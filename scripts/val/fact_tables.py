"""Tables of the facts that can hold in a task, indexed for the joins of flat_abilities.py."""

from collections.abc import Callable, Container, Sequence
from operator import itemgetter
from typing import Any

from scripts.val.facts import Situation
from scripts.val.library import BUILT_IN
from scripts.val.pausable import Meter, Pausable
from scripts.val.statements import Call, Rule
from scripts.val.terms import Fact, Key, Slot, Term

_MOST_RULES = 20  # of one predicate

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

    def __init__(self, start: Situation, changing: Container[Key], meter: Meter) -> None:
        self._start, self.changing, self.meter = start, changing, meter
        self.by_key: dict[Key, Table] = {}

    def can_list(self, key: Key) -> bool:
        """Whether a predicate can have a table. Its rules may only rename facts that never change."""
        if not self._is_stored(key):
            return False
        if not (rules := self._start.rules(key)):
            return True
        self.meter.budget.charge(min(len(rules), _MOST_RULES))
        return key not in self.changing and len(rules) <= _MOST_RULES and all(map(self._only_renames, rules))

    def _is_stored(self, key: Key) -> bool:
        return key not in BUILT_IN and key not in self._start.facts.owned

    def _only_renames(self, rule: Rule) -> bool:
        """Whether a rule is like `tool(X) :- spade(X)` or `near(A, B) :- path(B, A)`."""
        match rule.body:
            case (Call(term=(_, *args), key=key),) if self._is_stored(key) and key not in self.changing:
                variables = {arg for arg in args if type(arg) is Slot}
                return (
                    len(variables) == len(args)
                    and variables.issuperset(rule.head[1:])
                    and not self._start.rules(key)
                )
        return False

    def of(self, key: Key) -> Pausable[Table]:
        if key not in self.by_key:
            table = self.by_key[key] = Table()
            ranks = self.meter.memory.hold(table.ranks)
            for entry in self._start.lookup(key, (None,) * key[1]):
                if type(entry) is tuple:
                    ranks.setdefault(entry, len(ranks))
                elif isinstance(entry, Rule) and isinstance(call := entry.body[0], Call):
                    get = getter([call.term.index(arg) for arg in entry.head[1:]])
                    for fact in (yield from self.of(call.key)).ranks:
                        ranks.setdefault((key[0], *get(fact)), len(ranks))
                        if self.meter.spend(1):
                            yield
                if self.meter.spend(1):
                    yield
        return self.by_key[key]
