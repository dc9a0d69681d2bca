"""The facts that are not read from the world: the world's by zone, and each agent's by NPC."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress

from db.rows import Deletion, FactRow
from scripts.errors import ScriptError, Source
from scripts.val.compiler import parse_fact
from scripts.val.terms import Fact, Key, key_of
from scripts.val.writing import show_fact
from server.world.messages import Refusal
from server.world.world import World

MOST_FACTS = 1000  # of one zone or one NPC
LONGEST_FACT = 4096  # characters


def topic(owner: str, key: Key) -> Hashable:
    """What the world's `changes` hears when such a fact changes."""
    return "facts", owner, key


class Kept:
    """A fact that does not hold is one of the agent's knowledge, which it has retracted."""

    def __init__(self, world: World, rows: Iterable[FactRow]) -> None:
        self._journal, self._changes = world.journal, world.changes
        self._facts: dict[str, dict[Key, dict[Fact, bool]]] = {}
        for row in rows:
            with suppress(ScriptError):  # an operator may have edited the row by hand
                fact = parse_fact(Source("the database", row.fact))
                self._facts.setdefault(row.owner, {}).setdefault(key_of(fact), {})[fact] = bool(row.holds)

    def of(self, owner: str, key: Key) -> Mapping[Fact, bool]:
        return self._facts.get(owner, {}).get(key, {})

    def all(self, owner: str) -> dict[Fact, bool]:
        return {fact: holds for facts in self._facts.get(owner, {}).values() for fact, holds in facts.items()}

    def listed(self, owner: str) -> list[str]:
        return [f"{'' if holds else 'not '}{show_fact(fact)}" for fact, holds in self.all(owner).items()]

    def set(self, owner: str, fact: Fact, holds: bool | None) -> None:
        """None leaves it to the agent's knowledge to say."""
        key, journal = key_of(fact), self._journal
        before = self.of(owner, key).get(fact)
        if holds == before:
            return
        row = FactRow(owner, show_fact(fact, ""), bool(holds))
        if len(row.fact) > LONGEST_FACT:
            raise Refusal(f"A fact that is kept can have {LONGEST_FACT:,} characters, and no more.")
        if before is None and sum(map(len, self._facts.get(owner, {}).values())) >= MOST_FACTS:
            raise Refusal(f"A zone or an NPC can keep {MOST_FACTS:,} facts, and no more.")
        tables = journal.inner(self._facts, owner)
        if holds is None:
            journal.remove(tables[key], fact)
            journal.prune(tables, key)
            journal.prune(self._facts, owner)
        else:
            journal.put(journal.inner(tables, key), fact, holds)
        journal.write(Deletion(row) if holds is None else row)
        self._changes.changed(topic(owner, key))

    def forget(self, owner: str) -> None:
        """All of one zone's or one NPC's."""
        for fact in self.all(owner):
            self.set(owner, fact, None)
