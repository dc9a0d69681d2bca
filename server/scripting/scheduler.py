"""Every performer in the world: who has one, and what those that are not in play had got to."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, TypeVar, cast

from db.rows import Deletion, PerformerRow
from server.scripting.timed_runner import Performer
from server.world.entities import Entity, Player

if TYPE_CHECKING:
    from server.scripting.runtime import Rules

Kind = TypeVar("Kind", bound=Performer)

_UNSEEN_SECONDS = 4.0  # for which state that has caused nothing may go unstored
_EARLY_SECONDS = 0.5  # those that fall due this close together share a commit
_STORED_AT_A_TIME = 100


class Troupe:
    """Nothing here is undone by a rollback. A performer checks at each turn that it is still wanted."""

    def __init__(self, rules: Rules, kinds: Iterable[type[Performer]], rows: Iterable[PerformerRow]) -> None:
        self._rules = rules
        self._world = rules.world
        self._kinds = tuple(kinds)
        self._active: dict[tuple[str, str], Performer] = {}  # by id, which a thing keeps when it is made anew
        self._resting = {(row.owner, row.language): row.state for row in rows}
        self.long_searches: set[Performer] = set()
        self._unstored: dict[Performer, float] = {}  # and when each is due, earliest first

    def __iter__(self) -> Iterator[Performer]:
        return iter(list(self._active.values()))

    def has(self, performer: Performer) -> bool:
        return self._active.get((performer.owner.id, performer.language)) is performer

    def all_of(self, owner: Entity) -> list[Performer]:
        return [performer for kind in self._kinds if (performer := self.one_of(owner, kind))]

    def one_of(self, owner: Entity, kind: type[Kind]) -> Kind | None:
        """It is made or replaced, if the files or the owner's coming into play call for that."""
        old = self._active.get((owner.id, kind.language))
        if self._world.zone_of(owner) is None:
            if old:
                old.wake()  # to be put away then, when no rollback can bring its owner back
            return None
        if old and self.is_current(old):
            return cast(Kind, old)
        if kind.written_in(owner.behaviour) is None:
            return None
        new = kind(self._rules, owner, json.loads(self._resting.get((owner.id, kind.language), "{}")))
        self._resting.pop((owner.id, kind.language), None)
        self._active[owner.id, kind.language] = new
        new.watchers = old.watchers if old else {}
        new.wake()
        return new

    def follow(self, owner: Entity) -> None:
        """It may have come into play or left it, or its files may have changed."""
        if owner.behaviour.performs:
            self.all_of(owner)

    def reloaded(self) -> None:
        """An edit can change anything that a sleeper has read."""
        for performer in self:
            self.one_of(performer.owner, type(performer))
            performer.wake()

    def is_current(self, performer: Performer) -> bool:
        """One that is not is put away, and its state waits for the next."""
        owner = performer.owner
        if not self.has(performer):
            return False
        if self._world.zone_of(owner) and performer.written == performer.written_in(owner.behaviour):
            return True
        self._put_away(performer)
        return False

    def pause(self, performer: Performer) -> None:
        performer.is_paused = True
        self.store(performer, at_once=True)

    def resume(self, performer: Performer) -> None:
        """One that a fault has stopped is made anew, and goes on from its last good turn."""
        performer.is_paused = False
        self.store(performer, at_once=True)
        performer.wake()
        if performer.error:
            performer.written = None
            self.one_of(performer.owner, type(performer))

    def forget(self, owner: Entity) -> None:
        """It has been destroyed."""
        journal = self._world.journal
        for kind in self._kinds:
            key = owner.id, kind.language
            if performer := self._active.get(key):
                journal.record(performer.wake)
                journal.remove(self._active, key)
                journal.untouch(performer)
                performer.retire()
            elif key in self._resting:
                journal.remove(self._resting, key)
            else:
                continue
            journal.write(Deletion(PerformerRow(*key, "")))

    def stop_watching(self, builder: Player) -> bool:
        watched = [performer for performer in self._active.values() if builder in performer.watchers]
        for performer in watched:
            del performer.watchers[builder]
        return bool(watched)

    def store(self, performer: Performer, at_once: bool) -> None:
        """At once means with the changes in hand. Otherwise it is within a few seconds."""
        if at_once:
            if self.has(performer):  # or it has just destroyed its owner
                self._world.journal.touch(performer)
        elif performer not in self._unstored:
            now = self._world.clock.now()
            if not self._unstored:
                self._world.clock.at(now + _UNSEEN_SECONDS, self._store_overdue)
            self._unstored[performer] = now + _UNSEEN_SECONDS

    def store_all(self) -> None:
        for performer in self._unstored:
            self.store(performer, at_once=True)

    def _store_overdue(self) -> None:
        clock = self._world.clock
        for performer, due in list(islice(self._unstored.items(), _STORED_AT_A_TIME)):
            if due <= clock.now() + _EARLY_SECONDS:
                del self._unstored[performer]
                self.store(performer, at_once=True)
        if self._unstored:
            clock.at(max(next(iter(self._unstored.values())), clock.now() + 0.002), self._store_overdue)

    def _put_away(self, performer: Performer) -> None:
        del self._active[performer.owner.id, performer.language]
        performer.retire()
        row, journal = performer.row(), self._world.journal
        # One that has done nothing may belong to a thing whose making was undone.
        if journal.untouch(performer) or performer.has_taken_a_turn or performer.saved:
            journal.write(row)
            self._resting[row.owner, row.language] = row.state
