"""The facts that the planner reasons about: the host's, and those that planned steps would change.

A fact is held in one or both of two *stores*: the world's, and the agent's own.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from scripts.val.clauses import Clauses
from scripts.val.pausable import Meter, Pausable
from scripts.val.statements import OWN, WORLD, Rule
from scripts.val.terms import Fact, Key, Pattern, Term, agree

Entry = Fact | Rule | None  # None stands for SCAN_STEPS of looking that found nothing yet
SCAN_STEPS = 20


class Change(NamedTuple):
    """An effect with its variables filled in: `fact` becomes true or false in `store`."""

    fact: Fact
    store: int
    holds: bool


class Consequence(NamedTuple):
    """A fact that an effect may make true or false, if the facts in `provided` can be made true."""

    fact: Fact
    holds: bool = True
    provided: tuple[Fact, ...] = ()


class Facts:
    """The interface through which a host describes its world to the planner.

    The facts may change between two slices of a search. A host may *own* some predicates, and then decides
    what an effect on one of them really does.
    """

    owned: Collection[Key] = ()
    position: Key | None = None  # an owned predicate of which exactly one fact holds at any time
    ways: Key | None = None  # each of its facts is a change of position, from and to, that is never refused
    spelling: Callable[[str], Term] | None = None  # respells an agent's atoms; also used as a cache key

    def lookup(self, key: Key, pattern: Pattern) -> Iterable[Entry]:
        """The facts and rules of both stores that could match `pattern`. Extra ones do no harm."""
        raise NotImplementedError

    def stores_of(self, fact: Fact) -> int:
        """The stores that hold `fact`, as bits. It is never called for an owned fact."""
        raise NotImplementedError

    def rules(self, key: Key) -> Sequence[Rule]:
        """The rules for a predicate. It is never called for an owned one."""
        return ()

    def has_forgotten(self, fact: Fact) -> bool:
        """Whether this fact of the agent's knowledge has been retracted."""
        return False

    def respell(self, term: Term) -> Term:
        """Rewrite an atom or a compound of a goal in the spelling that this host's facts use."""
        return term

    def settle(
        self, before: "Situation", changes: Sequence[Change], meter: Meter
    ) -> Pausable["Situation | str"]:
        """The situation that a step's changes lead to, or the reason why the host refuses them."""
        yield from ()
        return before.after(changes)

    def consequences(self, fact: Fact, holds: bool) -> Iterable[Consequence]:
        """Everything that an effect on an owned predicate could bring about.

        None in a fact stands for any value.
        """
        return ()


class FileFacts(Facts):
    """Facts for planning without a game: one file of clauses for the world, and one for the agent."""

    def __init__(self, world: Clauses, state: Clauses) -> None:
        self._world, self._state = world, state

    def lookup(self, key: Key, pattern: Pattern) -> Iterable[Entry]:
        if key not in self._state.keys:
            return self._world.lookup(key, pattern)
        return chain(self._state.lookup(key, pattern), self._world.lookup(key, pattern))

    def stores_of(self, fact: Fact) -> int:
        return WORLD * (fact in self._world.facts) | OWN * (fact in self._state.facts)

    def rules(self, key: Key) -> Sequence[Rule]:
        return self._state.rules.get(key, []) + self._world.rules.get(key, [])


class Situation:
    """The facts as they would be after some steps.

    It holds only the differences from the host's facts and the agent's knowledge.
    """

    __slots__ = ("_by_key", "differences", "facts", "knowledge", "reads")

    def __init__(self, facts: Facts, knowledge: Clauses, differences: dict[Fact, int] | None = None) -> None:
        self.facts = facts
        self.knowledge = knowledge
        self.differences = differences or {}  # the stores that hold each fact now
        self.reads: set[tuple[Key, Pattern]] | None = None  # if a set, it collects what is asked
        self._by_key: dict[Key, list[Fact]] | None = None

    def lookup(self, key: Key, pattern: Pattern) -> Iterable[Entry]:
        """The facts and rules that could match `pattern`. Some may not, so the caller must check each."""
        if self.reads is not None:
            self.reads.add((key, pattern))
        entries = self.facts.lookup(key, pattern)
        if key in self.knowledge.keys:
            entries = chain(self._known(key, pattern), entries)
        if not self.differences:
            return entries
        if self._by_key is None:
            self._by_key = {}
            for fact, stores in self.differences.items():
                added = self._by_key.setdefault((fact[0], len(fact) - 1), [])
                if stores:
                    added.append(fact)
        return self._differing(entries, self._by_key[key]) if key in self._by_key else entries

    def rules(self, key: Key) -> Sequence[Rule]:
        return [*self.knowledge.rules.get(key, ()), *self.facts.rules(key)]

    def first_stores_of(self, fact: Fact) -> int:
        """The stores that held `fact` before any step, as bits."""
        is_known = fact in self.knowledge.facts and not self.facts.has_forgotten(fact)
        return self.facts.stores_of(fact) | OWN * is_known

    def after(self, changes: Iterable[Change], is_settled: bool = True) -> "Situation":
        """A new situation, with these changes made.

        `is_settled` promises that each change to an owned fact reverses its present value, as the changes
        that `Facts.settle` makes do.
        """
        differences = self.differences.copy()
        for fact, store, holds in changes:
            if (fact[0], len(fact) - 1) in self.facts.owned:
                if differences.pop(fact, None) is None or not is_settled:
                    differences[fact] = WORLD * holds
                continue
            first = self.first_stores_of(fact)
            stores = differences.get(fact, first)
            differences[fact] = stores = stores | store if holds else stores & ~store
            if stores == first:
                del differences[fact]
        after = Situation(self.facts, self.knowledge, differences)
        after.reads = self.reads
        return after

    def _known(self, key: Key, pattern: Pattern) -> Iterator[Entry]:
        for clause in self.knowledge.lookup(key, pattern):
            yield clause if isinstance(clause, Rule) or not self.facts.has_forgotten(clause) else None

    def _differing(self, entries: Iterable[Entry], added: list[Fact]) -> Iterator[Entry]:
        differences = self.differences
        for entry in entries:
            if entry not in differences:
                yield entry
        yield from added


def find(situation: Situation, name: str, pattern: Pattern, meter: Meter) -> Pausable[list[Fact]]:
    """List the facts of the predicate `name` that match `pattern`. Rules are not used."""
    found = []
    for entry in situation.lookup((name, len(pattern)), pattern):
        if isinstance(entry, tuple) and agree(pattern, entry[1:]):
            found.append(entry)
        if meter.spend(SCAN_STEPS if entry is None else 3):
            yield
    return found
