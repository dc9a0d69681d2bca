"""Works out where things start and how doors stand, by playing each of the old game's resets once."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, field

from server.content.definitions import DEEPEST_PACKING
from server.content.nesting import MOST_THINGS_IN_ONE
from server.tools.importer.limits import LONGEST_LIST
from server.tools.importer.records import Area, Mobile, Object, Reset, Room, Thing
from server.tools.importer.report import ImportReport, Lost
from server.tools.importer.vnum_index import VnumIndex


@dataclass(eq=False)
class Copy:
    """One mobile or object that a reset has put in place."""

    thing: Thing
    holder: "Copy | None" = None
    contents: list["Copy"] = field(default_factory=list)
    is_worn: bool = False
    total: int = 0  # of the things in it, at any depth


class Placements:
    """The contents of each room and the state of each door, after all the resets."""

    def __init__(self, areas: Iterable[Area], vnums: VnumIndex, report: ImportReport) -> None:
        self.in_room: dict[Room, list[Copy]] = defaultdict(list)
        self.door_states: dict[tuple[Room, int], int] = {}
        self._vnums, self._report = vnums, report
        self._newest: dict[Thing | None, Copy] = {}
        self._copies: dict[Thing, list[Copy]] = defaultdict(list)  # of those that stand in rooms
        self._mobile: Copy | None = None
        early = []
        for area in areas:
            self._mobile = None
            early += [(reset, area) for reset in area.resets if not self._play(reset, area)]
        # A container may be put in place by a later area, which the old games saw to at their second reset.
        for reset, area in early:
            if not (reset.command == "P" and self._play(reset, area)):
                report.add(Lost.RESET)

    def take_stock(self, keeper: Mobile, goods: Container[Object | None] | None) -> list[Object]:
        """Takes these goods from each copy of a shopkeeper, or with None, all that it does not wear."""
        stock = []
        for copy in self._copies[keeper]:
            for each in list(copy.contents):
                if (
                    isinstance(each.thing, Object)
                    and not each.is_worn
                    and (goods is None or each.thing in goods)
                ):
                    copy.contents.remove(each)
                    stock.append(each.thing)
        return stock

    def _play(self, reset: Reset, area: Area) -> bool:
        """Plays one reset. Returns False if something that it names is not there."""
        find = self._vnums.find
        room = find(Room, reset.target, area)
        if reset.command == "M":
            mobile = find(Mobile, reset.subject, area)
            self._mobile = self._put_in_room(mobile, room) if mobile and room else None
            return bool(mobile and room)
        if reset.command == "D":
            if room and reset.subject in room.exits:
                self.door_states[room, reset.subject] = reset.number
            return bool(room and reset.subject in room.exits)
        thing = find(Object, reset.subject, area)
        if thing is None:
            return False
        if reset.command == "O" and room:
            self._put_in_room(thing, room)
        elif reset.command == "R" and room:
            if found := next((copy for copy in self.in_room[room] if copy.thing is thing), None):
                self.in_room[room].remove(found)
        elif reset.command in "GE" and self._mobile:
            self._put_in(thing, self._mobile, is_worn=reset.command == "E")
        elif reset.command == "P" and (container := self._newest.get(find(Object, reset.target, area))):
            there = sum(copy.thing is thing for copy in container.contents)
            for _ in range(max(1, min(reset.number, LONGEST_LIST) - there)):
                self._put_in(thing, container)
        else:
            return False
        return True

    def _put_in_room(self, thing: Thing, room: Room) -> Copy:
        copy = self._newest[thing] = Copy(thing)
        self._copies[thing].append(copy)
        if len(self.in_room[room]) < LONGEST_LIST:
            self.in_room[room].append(copy)
        else:
            self._report.add(Lost.OVERFLOW)
        return copy

    def _put_in(self, thing: Object, holder: Copy, is_worn: bool = False) -> None:
        around = [holder]
        while around[-1].holder:
            around.append(around[-1].holder)
        is_full = len(holder.contents) >= LONGEST_LIST or around[-1].total >= MOST_THINGS_IN_ONE
        if is_full or len(around) > DEEPEST_PACKING:
            self._report.add(Lost.OVERFLOW)
            return
        copy = self._newest[thing] = Copy(thing, holder, is_worn=is_worn)
        holder.contents.append(copy)
        for each in around:
            each.total += 1
