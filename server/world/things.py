"""Keeps each thing in exactly one place, from what the files list and what play has changed.

A thing that the files list has an id that tells its home: `room:town/inn>item:town/cup#2` is the second
cup of that room, and whatever the cup is listed as holding extends the id. The id stays when the thing
moves, so neither a start nor a reload nor a reset makes it again. A stored thing whose file or room is
gone is *absent*: its row stays untouched until the file or the room returns.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import cast

from db.rows import Deletion, ThingRow
from server.content.definitions import LATCHES, ThingDefinition
from server.world.entities import Holder, Room, Thing
from server.world.journal import Journal

_SPAWNED = "spawned:"  # starts the id of a thing that a script made
_DESTROYED = "nowhere"  # the holder in the row of a listed thing that a script destroyed

FindPlace = Callable[[str], Holder | None]  # knows the ids of rooms and players


def listed_in(holder: Room | Thing) -> Iterator[tuple[str, str]]:
    """Yield the id and the definition's id of each thing that the files list for `holder`."""
    copies: dict[str, int] = {}
    for definition in holder.definition.contents:
        copies[definition] = copies.get(definition, 0) + 1
        yield f"{holder.id}>{definition}#{copies[definition]}", definition


def is_dismissed(id: str, find_place: FindPlace) -> bool:
    """Whether this is an NPC that its room no longer lists. It goes, wherever it has wandered.

    An item is never dismissed: one that was moved stays where it is.
    """
    home_id, _, slot = id.rpartition(">")
    if not slot.startswith("npc:"):
        return False
    home = find_place(home_id)
    return not isinstance(home, Room) or id not in dict(listed_in(home))


class Things:
    """Every thing in the world, by id, and the only code that moves, makes or removes one."""

    def __init__(
        self,
        journal: Journal,
        definitions: Mapping[str, ThingDefinition],
        rows: Iterable[ThingRow],
    ) -> None:
        self._journal = journal
        self.definitions = definitions
        self.by_id: dict[str, Thing] = {}
        self._absent = {row.id: row for row in rows}
        self._arrivals = max((row.arrival for row in self._absent.values()), default=0)

    def move(self, thing: Thing, holder: Holder) -> None:
        self._arrivals += 1
        self._place(thing, holder, self._arrivals)
        self._journal.mark_dirty(thing)

    def spawn(self, definition: str, holder: Holder, now: float) -> Thing:
        # The time keeps a var that still names a destroyed thing from meaning a new one after a restart.
        thing = self._make(f"{_SPAWNED}{self._arrivals + 1}-{int(now * 1000):x}", definition)
        self.move(thing, holder)
        return thing

    def destroy(self, thing: Thing) -> None:
        """Remove a thing for good, or until a reset if the files list it. It must be empty."""
        self._remove(thing)
        if self._could_return(thing.id):
            row = ThingRow(thing.id, thing.definition.id, _DESTROYED, 0, None)
            self._journal.put(self._absent, thing.id, row)
            self._journal.write(row)
        else:
            self._journal.write(Deletion(thing.row()))
        for id, _ in listed_in(thing):
            if id in self._absent and self._absent[id].holder == _DESTROYED:
                self.forget_absent(id)  # with its home gone, nothing would make it again

    def forget_absent(self, id: str) -> None:
        """Forget that a listed thing was destroyed, or left in a room that is gone."""
        if id in self._absent:
            self._journal.write(Deletion(self._absent[id]))
            self._journal.remove(self._absent, id)

    def send_home(self, thing: Thing, home: Holder) -> None:
        """Put a listed thing back where the files say, as if play had never touched it."""
        self._place(thing, home, 0)
        thing.changed_latch = None
        self._journal.unmark_dirty(thing)
        self._journal.write(Deletion(thing.row()))

    def furnish(self, holder: Room | Thing) -> None:
        """Make what the files list for `holder`, except what play has moved, and remove what they do not."""
        listed = dict(listed_in(holder))
        for thing in [thing for thing in holder.things if not thing.arrival and thing.id not in listed]:
            self.withdraw(thing)
        for id, definition in listed.items():
            row = self._absent.get(id)
            if id not in self.by_id and not (row and row.holder):
                self._place(self._make(id, definition), holder, 0)
        self.sort(holder)

    def sort(self, holder: Room | Thing) -> None:
        """Put things in the order that a start gives: the listed ones as listed, then the rest by age."""
        if len(holder.things) > 1:
            rank = {id: index for index, (id, _) in enumerate(listed_in(holder))}
            self._journal.record(holder.things.__setitem__, slice(None), holder.things.copy())
            holder.things.sort(key=lambda thing: (thing.arrival, rank.get(thing.id, 0)))

    def withdraw(self, thing: Thing) -> None:
        """Make a thing and its contents absent. `restore_absent` brings back those that can return."""
        for inner in thing.things.copy():
            self.withdraw(inner)
        row = cast(ThingRow, thing.row())
        if self._journal.unmark_dirty(thing):
            self._journal.write(row)
        if row.holder or row.latch:
            self._journal.put(self._absent, thing.id, row)
        self._remove(thing)

    def restore_absent(self, find_place: FindPlace) -> None:
        """Bring back each absent thing that had been moved, if its file and its place exist."""
        rows = [row for row in self._absent.values() if row.holder and row.definition in self.definitions]
        rows = [
            row
            for row in rows
            if self._outermost(row.id, find_place) and not is_dismissed(row.id, find_place)
        ]
        rows.sort(key=lambda row: row.arrival)
        for thing, row in [(self._make(row.id, row.definition), row) for row in rows]:
            assert row.holder is not None
            where = row.holder
            # What was in a container that no longer exists drops out of it.
            while (holder := self._existing(where, find_place)) is None:
                where = self._outside(where)
            self._place(thing, holder, row.arrival)
            if where != row.holder:
                self._journal.mark_dirty(thing)

    def missing_from(self, holder: Holder) -> list[str]:
        """List the absent things of `holder`, by the names of their files."""
        return [row.definition.partition("/")[2] for row in self._absent.values() if row.holder == holder.id]

    def is_held_by_player(self, id: str) -> bool:
        """Whether an absent thing belongs to a player."""
        return any(where.startswith("player:") for where in self._outward(id))

    def _could_return(self, id: str) -> bool:
        """Whether a thing's home exists or can come back, and would then make the thing again."""
        home = id.rpartition(">")[0]
        return bool(home) and (not home.startswith(_SPAWNED) or home in self.by_id or home in self._absent)

    def _existing(self, id: str, find_place: FindPlace) -> Holder | None:
        thing = self.by_id.get(id)
        return thing if thing and thing.definition.can_hold else find_place(id)

    def _outside(self, id: str) -> str:
        """The id of what holds, or last held, a thing. Nothing holds a room or a player."""
        if (thing := self.by_id.get(id)) and thing.holder:
            return thing.holder.id
        row = self._absent.get(id)
        return row.holder if row and row.holder else id.rpartition(">")[0]

    def _outward(self, id: str) -> Iterator[str]:
        passed = set()
        while id and id not in passed:
            yield id
            passed.add(id)
            id = self._outside(id)

    def _outermost(self, id: str, find_place: FindPlace) -> Holder | None:
        return next(filter(None, map(find_place, self._outward(id))), None)

    def _make(self, id: str, definition: str) -> Thing:
        thing = Thing(self._journal, id, self.definitions[definition])
        self._journal.put(self.by_id, id, thing)
        if row := self._absent.get(id):
            thing.restore(row if row.latch in LATCHES else row._replace(latch=None))
        if thing.definition.contents:
            self.furnish(thing)
        return thing

    def _remove(self, thing: Thing) -> None:
        self._journal.unmark_dirty(thing)
        self._journal.remove(self.by_id, thing.id)
        self._place(thing, None, 0)

    def _place(self, thing: Thing, holder: Holder | None, arrival: int) -> None:
        old = thing.holder
        self._journal.record(_put, thing, old, old.things.index(thing) if old else 0, thing.arrival)
        index = 0
        if holder:
            others = (
                [other for other in holder.things if other is not thing] if holder is old else holder.things
            )
            index = bisect_right(others, arrival, key=lambda other: other.arrival)
            if thing.id in self._absent:
                self._journal.remove(self._absent, thing.id)
        _put(thing, holder, index, arrival)
        self._journal.subscriptions.changed(thing, old, holder, thing.definition.id, "things")


def _put(thing: Thing, holder: Holder | None, index: int, arrival: int) -> None:
    if thing.holder:
        thing.holder.things.remove(thing)
    if holder:
        holder.things.insert(index, thing)
    thing.holder, thing.arrival = holder, arrival
