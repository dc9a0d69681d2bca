"""Stores the facts that VAL's effects assert and the world has no place for, by zone and by NPC."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress

from db.rows import FactRow, Row
from scripts.errors import ScriptError, Source
from scripts.val.compiler import parse_fact
from scripts.val.formatting import show_fact
from scripts.val.terms import Fact, Key, key_of
from server.world.journal import Journal
from server.world.name_change import NameChange
from server.world.refusal import Refusal
from server.world.stored import StoredGroups

MOST_FACTS = 1000  # of one zone or one NPC
LONGEST_FACT = 4096  # characters


def topic(owner: str, key: Key) -> Hashable:
    """Return the topic to subscribe to, to be woken when such a fact changes."""
    return "facts", owner, key


class StoredFacts:
    """Each fact is stored with whether it holds. False marks one of an agent's own that it has retracted."""

    def __init__(self, journal: Journal, rows: Iterable[FactRow]) -> None:
        self._journal = journal
        self._by_owner: dict[str, StoredGroups[Key, Fact, bool]] = {}
        # A row is found by its text, and an earlier release may have put brackets in other places.
        self._spellings: dict[tuple[str, Fact], str] = {}
        for row in rows:
            self.load(row)

    def load(self, row: FactRow) -> None:
        with suppress(ScriptError):  # an operator may have edited the row by hand
            fact = parse_fact(Source("the database", row.fact))
            if show_fact(fact, "") != row.fact:
                self._spellings[row.owner, fact] = row.fact
            if row.owner not in self._by_owner:
                self._by_owner[row.owner] = self._table(row.owner)
            self._by_owner[row.owner].load((key_of(fact), fact, bool(row.holds)))

    def unload(self, owner: str) -> list[Row]:
        table = self._by_owner.pop(owner, None)
        return [row for key in list(table.groups) for row in table.unload(key)] if table else []

    def of(self, owner: str, key: Key) -> Mapping[Fact, bool]:
        return self._by_owner[owner].of(key) if owner in self._by_owner else {}

    def all(self, owner: str) -> dict[Fact, bool]:
        groups = self._by_owner[owner].groups.values() if owner in self._by_owner else ()
        return {fact: holds for facts in groups for fact, holds in facts.items()}

    def listed(self, owner: str) -> list[str]:
        return [f"{'' if holds else 'not '}{show_fact(fact)}" for fact, holds in self.all(owner).items()]

    def set(self, owner: str, fact: Fact, holds: bool | None) -> None:
        """Store whether a fact holds. None deletes it, which leaves the agent's own knowledge to say."""
        key = key_of(fact)
        before = self.of(owner, key).get(fact)
        if holds == before:
            return
        if len(show_fact(fact, "")) > LONGEST_FACT:
            raise Refusal(f"A fact that is kept can have {LONGEST_FACT:,} characters, and no more.")
        if owner not in self._by_owner:
            self._journal.put(self._by_owner, owner, self._table(owner))
        table = self._by_owner[owner]
        if holds is None:
            table.remove(key, fact)
            if not table.groups:
                self._journal.remove(self._by_owner, owner)
        elif before is None and sum(map(len, table.groups.values())) >= MOST_FACTS:
            raise Refusal(f"A zone or an NPC can keep {MOST_FACTS:,} facts, and no more.")
        else:
            table.set(key, fact, holds)

    def forget(self, owner: str) -> None:
        """Delete all the facts of one zone or NPC."""
        for fact in self.all(owner):
            self.set(owner, fact, None)

    def forget_where(self, is_gone: Callable[[str], bool]) -> None:
        for owner in list(filter(is_gone, self._by_owner)):
            self.forget(owner)

    def follow(self, change: NameChange) -> None:
        for owner in change.affected(self._by_owner):  # never a player, but perhaps an NPC that they hold
            self.forget(owner)

    def _table(self, owner: str) -> StoredGroups[Key, Fact, bool]:
        return StoredGroups(
            self._journal,
            lambda key, fact, holds: FactRow(
                owner, self._spellings.get((owner, fact)) or show_fact(fact, ""), holds
            ),
            (),
            lambda key, fact: (topic(owner, key),),
        )
