"""Keeps each thing in exactly one place, from what the files list and what play has changed.

A thing's *origin* is the room or container whose file lists it, and its id starts with the origin's:
`room:town/inn>item:town/cup#2` is the second cup of that room. The id stays when the thing moves, so neither
a start nor a reload nor a reset makes it again.

A stored thing whose file, room or container is gone is *absent*. Its row stays untouched, so it is back as
it was when they return. Only play changes a row, and an edit never does.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import cast

from db.rows import Deletion, ThingRow
from server.content.definitions import LATCHES, ThingDefinition
from server.text.home_ids import home_in
from server.world.absent_things import AbsentThings
from server.world.entities import Holder, Player, Room, Thing
from server.world.journal import Journal
from server.world.name_change import NameChange
from server.world.refusal import Refusal
from server.world.share import Share

_SPAWNED = "spawned:"  # starts the id of a thing that a script made
DESTROYED = "nowhere"  # the holder in the row of a listed thing that a script destroyed


def listed_in(holder: Room | Thing) -> Iterator[tuple[str, str]]:
    """Yield the id and the definition's id of each thing that the files list for `holder`."""
    copies: dict[str, int] = {}
    for definition in holder.definition.contents:
        copies[definition] = copies.get(definition, 0) + 1
        yield f"{holder.id}>{definition}#{copies[definition]}", definition


class Things:
    """Every thing in the world, by id, and the only code that moves, makes or removes one."""

    def __init__(
        self,
        journal: Journal,
        definitions: Mapping[str, ThingDefinition],
        rows: Iterable[ThingRow],
        find_place: Callable[[str], Holder | None],
        names: Mapping[str, str],
        share: Share,
    ) -> None:
        """`find_place` knows the ids of rooms and players. No thing exists until they are furnished."""
        self._names = names  # that scripts have given, by id
        self._journal, self._find_place = journal, find_place
        self.definitions = definitions
        self.by_id: dict[str, Thing] = {}
        self._copies: dict[str, dict[str, Thing]] = {}  # by the definition's id, and then by their own
        self.absent = AbsentThings(journal, rows)
        self._arrivals = max((row.arrival for row in self.absent.by_id.values()), default=0)
        self._noted: list[Thing] | None = None
        self._share = share
        self.remote = dict(share.remote_things)
        self.taken = set(share.taken_things)  # listed here, but on another process, so never made again

    def copies_of(self, definition: str) -> list[Thing]:
        return list(self._copies.get(definition, {}).values())

    def copies_of_all(self, definitions: Iterable[str]) -> list[Thing]:
        return [thing for each in definitions for thing in self._copies.get(each, {}).values()]

    def definition_for(self, id: str, definition: str) -> ThingDefinition:
        """Return a definition as one copy has it, which a script may have renamed."""
        name = self._names.get(id)
        return self.definitions[definition].renamed(name) if name else self.definitions[definition]

    # What play does

    def move(self, thing: Thing, holder: Holder) -> None:
        if type(holder) is Room and holder.zone.is_remote:
            raise Refusal(f"Only players can go to {holder.label}, because another node runs it.")
        self._arrivals += 1
        self._place(thing, holder, self._arrivals)
        self._journal.mark_dirty(thing)

    def spawn(self, definition: str, holder: Holder, now: float) -> Thing:
        # The time keeps a var that still names a destroyed thing from meaning a new one after a restart.
        start = f"{_SPAWNED}{home}/" if (home := home_in(definition)) else _SPAWNED
        thing = self._make(
            f"{start}{self._share.spawn_mark}{self._arrivals + 1}-{int(now * 1000):x}", definition
        )
        self.move(thing, holder)
        return thing

    def destroy(self, thing: Thing) -> None:
        """Remove a thing for good, or until a reset if the files list it. It must be empty."""
        self._remove(thing)
        if self._could_return(thing.id):
            self._store_absent(ThingRow(thing.id, thing.definition.id, DESTROYED, 0, None))
        else:
            self._journal.write(Deletion(thing.row()))
        for id, _ in listed_in(thing):
            if (inner := self.absent.by_id.get(id)) and inner.holder == DESTROYED:
                self.forget_absent(id)  # with its origin gone, nothing would make it again

    def forget_absent(self, id: str) -> None:
        """Forget that a listed thing was destroyed, or left in a place that is gone."""
        if row := self.absent.take(id):
            self._journal.write(Deletion(row))

    def put_back(self, thing: Thing, origin: Holder) -> None:
        """Put a listed thing back where the files say, as if play had never touched it."""
        self._place(thing, origin, 0)
        thing.changed_latch = None
        self._journal.unmark_dirty(thing)
        self._journal.write(Deletion(thing.row()))

    # What follows from the files

    def furnish(self, holder: Holder) -> None:
        """Give a holder what the files list and play has not moved, and what play has left in it."""
        if type(holder) is Room and holder.zone.is_remote:
            return
        if isinstance(holder, Room | Thing):
            self._make_listed(holder)
        if self._existing(holder.id):
            for row in self.absent.inside(holder.id):
                self._bring_back(row, holder)
        if isinstance(holder, Player):
            self._unpack_absent_bags(holder)

    def furnish_with(self, definitions: set[str]) -> None:
        """Bring back the absent copies of these definitions, whose files have returned."""
        rows = [row for row in self.absent.by_id.values() if row.definition in definitions and row.holder]
        nearest = [next(filter(None, map(self._find, self._outward(row.id))), None) for row in rows]
        for holder in dict.fromkeys(filter(None, nearest)):
            self.furnish(holder)

    def sort(self, holder: Room | Thing) -> None:
        """Put things in the order that a start gives: the listed ones as listed, then the rest by age."""
        if len(holder.things) > 1:
            rank = {id: index for index, (id, _) in enumerate(listed_in(holder))}
            self._journal.record(holder.things.__setitem__, slice(None), holder.things.copy())
            holder.things.sort(key=lambda thing: (thing.arrival, rank.get(thing.id, 0)))

    def withdraw(self, thing: Thing) -> None:
        """Make a thing and its contents absent."""
        for inner in thing.things.copy():
            self.withdraw(inner)
        row = cast(ThingRow, thing.row())
        if self._journal.unmark_dirty(thing):
            self._journal.write(row)
        if row.holder or row.latch:
            self.absent.add(row)
        self._remove(thing)

    def is_dismissed(self, id: str) -> bool:
        """Whether this is an NPC that its room no longer lists. It goes, wherever it has wandered.

        An item is never dismissed: one that was moved stays where it is.
        """
        origin_id, _, slot = id.rpartition(">")
        if not slot.startswith("npc:"):
            return False
        origin = self._find_place(origin_id)
        return not isinstance(origin, Room) or id not in dict(listed_in(origin))

    @contextmanager
    def noting_changes(self) -> Iterator[list[Thing]]:
        """Collect each thing that is made or removed until the block ends."""
        self._noted = []
        try:
            yield self._noted
        finally:
            self._noted = None

    # Things that other processes have

    def load(self, row: ThingRow) -> None:
        """Take in a stored row from another process. The thing is absent until its holder is furnished."""
        self.absent.add(row)
        self.taken.discard(row.id)
        self.remote.pop(row.id, None)
        self._arrivals = max(self._arrivals, row.arrival)

    def stand_in(self, id: str) -> Thing | None:
        """Make a thing that is in no place, to stand for a remote one in a script. None if there is none."""
        known = self.remote.get(id)
        if known is None or (definition := self.definitions.get(known.definition)) is None:
            return None
        return Thing(self._journal, id, definition.renamed(known.name) if known.name else definition)

    # Absent things

    def missing_from(self, player: Player) -> list[ThingRow]:
        """List the absent things that a player would otherwise have, loose or in a container."""
        return [row for holder in (player, *player.all_things()) for row in self.absent.inside(holder.id)]

    def is_inside(self, holder_id: str, id: str) -> bool:
        """Whether a thing, present or absent, is in that holder at any depth."""
        return holder_id in self._outward(id)

    def on_name_change(self, change: NameChange) -> None:
        """Keep a renamed player's absent things theirs, or destroy a deleted player's, until a reset."""
        rows = [row for row in self.absent.by_id.values() if change.is_carried(row.id)]
        for row in sorted(rows, key=lambda row: len(row.id)):  # an origin before the things that it lists
            if change.new_id is None:
                self.forget_absent(row.id)
                if self._could_return(row.id):
                    self._store_absent(ThingRow(row.id, row.definition, DESTROYED, 0, None))
            elif row.holder == change.old_id:
                self._store_absent(row._replace(holder=change.new_id))

    def move_absent(self, row: ThingRow, holder_id: str) -> None:
        self._store_absent(row._replace(holder=holder_id))

    def forget_where(self, is_gone: Callable[[str], bool]) -> None:
        """Delete the rows of the absent things with those ids."""
        for id in list(filter(is_gone, self.absent.by_id)):
            self.forget_absent(id)

    def _store_absent(self, row: ThingRow) -> None:
        self.forget_absent(row.id)
        self.absent.add(row)
        self._journal.write(row)

    def is_held_by_player(self, id: str) -> bool:
        """Whether an absent thing belongs to a player. One that is remote counts as carried."""
        return id in self.taken or any(where.startswith("player:") for where in self._outward(id))

    def _make_listed(self, holder: Room | Thing) -> None:
        listed, was_empty = dict(listed_in(holder)), not holder.things
        for thing in [thing for thing in holder.things if not thing.arrival and thing.id not in listed]:
            self.withdraw(thing)
        for id, definition in listed.items():
            if id in self.by_id or id in self.taken:
                continue
            row = self.absent.by_id.get(id)
            if not (row and row.holder):
                self._place(self._make(id, definition), holder, 0)
            elif definition.startswith("npc:") and (wandered_to := self._existing(row.holder)):
                self._bring_back(row, wandered_to)
        if not was_empty:  # or they have come in order
            self.sort(holder)

    def _bring_back(self, row: ThingRow, holder: Holder) -> Thing | None:
        if row.id in self.by_id or row.definition not in self.definitions or self.is_dismissed(row.id):
            return None
        thing = self._make(row.id, row.definition)
        self._place(thing, holder, row.arrival)
        return thing

    def _unpack_absent_bags(self, player: Player) -> None:
        """Let a player use what they had put in an absent container of theirs, unless it was locked.

        Such a thing's row still names the container, so it goes back in if that returns before it is moved.
        """
        bags, opened = self.absent.inside(player.id), set()
        for bag in bags:  # which grows
            if bag.latch != "locked":
                opened.add(bag.id)
                for row in self.absent.inside(bag.id):
                    if thing := self._bring_back(row, player):
                        self._journal.assign(thing, "belongs_in", bag.id)
                    else:
                        bags.append(row)
        for thing in player.things.copy():
            if thing.belongs_in and thing.belongs_in not in opened:
                if container := self._existing(thing.belongs_in):
                    self._place(thing, container, thing.arrival)
                else:
                    self.withdraw(thing)

    def _could_return(self, id: str) -> bool:
        """Whether a thing's origin exists or can come back, and would then make the thing again."""
        origin = id.rpartition(">")[0]
        is_known = origin in self.by_id or origin in self.absent.by_id
        return bool(origin) and (is_known or not origin.startswith(_SPAWNED) or self._share.zones is not None)

    def _find(self, id: str) -> Holder | None:
        return self.by_id.get(id) or self._find_place(id)

    def _existing(self, id: str) -> Holder | None:
        """The holder with this id, if it exists and can hold things."""
        holder = self._find(id)
        return None if isinstance(holder, Thing) and not holder.definition.can_hold else holder

    def _outside(self, id: str) -> str:
        """The id of what holds, or last held, a thing. Nothing holds a room or a player."""
        if (thing := self.by_id.get(id)) and thing.holder:
            return thing.holder.id
        row = self.absent.by_id.get(id)
        return row.holder if row and row.holder else id.rpartition(">")[0]

    def _outward(self, id: str) -> Iterator[str]:
        passed = set()
        while id and id not in passed:
            yield id
            passed.add(id)
            id = self._outside(id)

    # Making, removing and placing

    def _make(self, id: str, definition: str) -> Thing:
        thing = Thing(self._journal, id, self.definition_for(id, definition))
        self._journal.record(self._unlist, thing)
        self._list(thing)
        self.remote.pop(id, None)  # it may have left, been destroyed there, and be made again
        if id in self.absent.by_id and (row := self.absent.take(id)):
            thing.restore(row if row.latch in LATCHES else row._replace(latch=None))
        if thing.definition.contents or id in self.absent.by_holder:
            self.furnish(thing)
        return thing

    def _remove(self, thing: Thing) -> None:
        self._journal.unmark_dirty(thing)
        self._journal.record(self._list, thing)
        self._unlist(thing)
        self._place(thing, None, 0)

    def _list(self, thing: Thing) -> None:
        self.by_id[thing.id] = self._copies.setdefault(thing.definition.id, {})[thing.id] = thing
        if self._noted is not None:
            self._noted.append(thing)

    def _unlist(self, thing: Thing) -> None:
        del self.by_id[thing.id], self._copies[thing.definition.id][thing.id]
        if self._noted is not None:
            self._noted.append(thing)

    def _place(self, thing: Thing, holder: Holder | None, arrival: int) -> None:
        old = thing.holder
        self._journal.record(_put, thing, old, old.things.index(thing) if old else 0, thing.arrival)
        if thing.belongs_in:
            self._journal.assign(thing, "belongs_in", None)
        index = len(holder.things) if holder else 0
        if holder and index and (holder is old or holder.things[-1].arrival > arrival):  # or it goes last
            others = (
                [other for other in holder.things if other is not thing] if holder is old else holder.things
            )
            index = bisect_right(others, arrival, key=lambda other: other.arrival)
        _put(thing, holder, index, arrival)
        self._journal.subscriptions.changed(thing, old, holder, thing.definition.id, "things")


def _put(thing: Thing, holder: Holder | None, index: int, arrival: int) -> None:
    if thing.holder:
        thing.holder.things.remove(thing)
    if holder:
        holder.things.insert(index, thing)
    thing.holder, thing.arrival = holder, arrival
