"""Keeps each thing in exactly one place, from what the files list and what play has changed.

A thing that the files list has an id that tells where: `room:town/inn>item:town/cup#2` is the second
cup of that room, and whatever the cup is listed as holding extends the id. The id stays when the thing
moves, so a start never makes it again. A stored thing whose file or room is gone waits, with its row
untouched, until that returns.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping

from db.rows import ThingRow
from server.world.journal import Journal
from server.world.model import Holder, Thing
from server.world.plans import LATCHES, ThingPlan


class Things:
    def __init__(self, journal: Journal, plans: Mapping[str, ThingPlan], rows: Iterable[ThingRow]) -> None:
        self._journal = journal
        self.plans = plans
        self.by_id: dict[str, Thing] = {}
        self.waiting = {row.id: row for row in rows}
        self._arrivals = max((row.arrival for row in self.waiting.values()), default=0)

    def move(self, thing: Thing, holder: Holder) -> None:
        old = thing.holder
        assert old is not None
        self._journal.record(self._put_back, thing, old, old.things.index(thing), thing.arrival)
        old.things.remove(thing)
        holder.things.append(thing)
        self._arrivals += 1
        thing.holder, thing.arrival = holder, self._arrivals
        self._journal.touch(thing)

    def furnish(self, holder: Holder, definitions: Iterable[str]) -> None:
        """Make the things that the files list for `holder`, except those that play has moved."""
        copies: Counter[str] = Counter()
        for definition in definitions:
            copies[definition] += 1
            id = f"{holder.id}>{definition}#{copies[definition]}"
            row = self.waiting.get(id)
            if id not in self.by_id and not (row and row.holder):
                self._place(self._make(id, definition), holder)

    def wake(self, find_place: Callable[[str], Holder | None]) -> None:
        """Bring back each moved thing whose file and place exist. `find_place` knows rooms and players."""
        rows = [row for row in self.waiting.values() if row.holder and row.definition in self.plans]
        rows = [row for row in rows if self._outermost(row, find_place)]
        rows.sort(key=lambda row: row.arrival)
        for thing, row in [(self._make(row.id, row.definition), row) for row in rows]:
            assert row.holder is not None
            where = row.holder
            # What was in a container that no longer exists drops out of it.
            while (holder := self._existing(where, find_place)) is None:
                where = self._outside(where)
            self._place(thing, holder)
            if where != row.holder:
                self._journal.touch(thing)

    def missing_from(self, holder: Holder) -> list[str]:
        """The ids in the files of what `holder` would have, if those files existed."""
        return [row.definition.partition("/")[2] for row in self.waiting.values() if row.holder == holder.id]

    def _existing(self, id: str, find_place: Callable[[str], Holder | None]) -> Holder | None:
        thing = self.by_id.get(id)
        return thing if thing and (thing.plan.container or thing.plan.is_npc) else find_place(id)

    def _outside(self, id: str) -> str:
        """The id of what holds, or last held, a thing. Nothing holds a room or a player."""
        if (thing := self.by_id.get(id)) and thing.holder:
            return thing.holder.id
        row = self.waiting.get(id)
        return row.holder if row and row.holder else id.rpartition(">")[0]

    def _outermost(self, row: ThingRow, find_place: Callable[[str], Holder | None]) -> Holder | None:
        where, passed = row.id, set()
        while where and where not in passed:
            if place := find_place(where):
                return place
            passed.add(where)
            where = self._outside(where)
        return None

    def _make(self, id: str, definition: str) -> Thing:
        thing = self.by_id[id] = Thing(id, self.plans[definition])
        if row := self.waiting.get(id):
            thing.arrival = row.arrival
            thing.changed_latch = next((latch for latch in LATCHES if latch == row.latch), None)
        self.furnish(thing, thing.plan.contents)
        return thing

    def _place(self, thing: Thing, holder: Holder) -> None:
        self.waiting.pop(thing.id, None)
        thing.holder = holder
        holder.things.append(thing)

    def _put_back(self, thing: Thing, holder: Holder, index: int, arrival: int) -> None:
        assert thing.holder is not None
        thing.holder.things.remove(thing)
        holder.things.insert(index, thing)
        thing.holder, thing.arrival = holder, arrival
