"""Joins the imported rooms with exits and doors.

The old games give each side of a door its own state, and ours has one state for both.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from server.content.definitions import LATCHES, Latch
from server.text.directions import OPPOSITE, SHORT_FORMS
from server.text.matching import words_of
from server.tools.importer.names import door_name
from server.tools.importer.records import SOMEWHERE, Exit, Family, Object, Room
from server.tools.importer.report import Changed, ImportReport, Kept, Lost
from server.tools.importer.resets import Placements
from server.tools.importer.vnum_index import VnumIndex

# Games that added diagonals numbered them as they liked. The first is tbaMUD's order, and the second is
# the usual one in Merc's line.
_DIAGONAL_ORDERS = ("nw ne se sw", "ne nw se sw", "nw ne sw se", "ne se sw nw", "ne sw nw se", "ne se nw sw")


class Lock(NamedTuple):
    latch: Latch
    key: Object | None


@dataclass(eq=False)
class LinkedExit:
    """An exit as it will be written. If it has no room to lead to, only its description is kept."""

    name: str
    to: Room | None
    description: str = ""
    door: str = ""
    lock: Lock | None = None
    is_hidden: bool = False
    is_one_way: bool = False


class _Side(NamedTuple):
    way: LinkedExit
    room: Room
    exit: Exit
    state: int | None  # None if no reset sets it

    @property
    def has_door(self) -> bool:
        return "isdoor" in self.exit.flags or bool(self.state)


def join_rooms(
    rooms: Sequence[Room], vnums: VnumIndex, placements: Placements, report: ImportReport
) -> dict[Room, list[LinkedExit]]:
    """Returns the exits of each room, with their destinations, doors and locks."""
    families: tuple[Family, ...] = ("rom", "circle")
    names = {family: _direction_names(family, rooms, vnums) for family in families}
    ways: dict[Room, list[LinkedExit]] = {room: [] for room in rooms}
    between: dict[frozenset[Room], list[_Side]] = defaultdict(list)
    for room in rooms:
        for number, exit in sorted(room.exits.items()):
            to = vnums.find(Room, exit.to, room.area)
            is_named = number >= SOMEWHERE
            name = (
                _free_name(exit.keywords, "somewhere", ways[room])
                if is_named
                else names[room.area.source.family][number]
            )
            if not name:
                report.add(Lost.DEAD_END)
                continue
            way = LinkedExit(name, to, exit.description, is_hidden=bool(exit.flags & {"secret", "hidden"}))
            ways[room].append(way)
            report.add(Kept.EXIT if to else Lost.DEAD_END if exit.to is None else Lost.EXIT_TO_MISSING_ROOM)
            if to:
                state = len(exit.flags & {"closed", "locked"}) if {"isdoor", "closed"} <= exit.flags else None
                side = _Side(way, room, exit, placements.door_states.get((room, number), state))
                between[frozenset((room, to))].append(side)
        _add_portals(room, ways[room], vnums, placements, report)
    for sides in between.values():
        for doorway in _doorways(sides) if any(side.has_door for side in sides) else ():
            _add_door(doorway, vnums, report)
    for room in rooms:
        for way in ways[room]:
            way.is_one_way = way.to is not None and not _has_way_back(room, way, ways[room], ways[way.to])
    return ways


def _has_way_back(room: Room, way: LinkedExit, own: list[LinkedExit], others: list[LinkedExit]) -> bool:
    """Whether an exit has another side: the opposite exit, or the only one back that has no other."""
    backs = {back.name for back in others if back.to is room and back is not way}
    forths = {forth.name for forth in own if forth.to is way.to}
    if OPPOSITE.get(way.name) in backs:
        return True
    spare_backs, spare = backs - set(map(OPPOSITE.get, forths)), forths - set(map(OPPOSITE.get, backs))
    return len(spare_backs) == len(spare) == 1


def _free_name(keywords: str, fallback: str, ways: list[LinkedExit]) -> str:
    """Returns a name for an exit that has no direction, or "" if all its words are taken."""
    taken = {*OPPOSITE, *SHORT_FORMS, *(way.name for way in ways)}
    return next((word for word in (*words_of(keywords), fallback) if word not in taken), "")


def settle_lock(latch: Latch, key: Object | None, can_be_picked: bool, report: ImportReport) -> Lock:
    """Decides how a lock starts. A pickable one with no key is unlocked: nobody picks locks here."""
    if key:
        report.add(Kept.KEYHOLE)
    elif latch == "locked":
        report.add(Changed.PICKED if can_be_picked else Changed.SEALED)
        latch = "closed" if can_be_picked else latch
    return Lock(latch, key)


def _direction_names(family: Family, rooms: Sequence[Room], vnums: VnumIndex) -> list[str]:
    """Returns the name of each direction number.

    Games number the diagonals differently, so it picks the order that best fits the ways back and the words
    of the descriptions.
    """
    orders = [
        [SHORT_FORMS.get(short, short) for short in f"n e s w u d {order} in out".split()]
        for order in _DIAGONAL_ORDERS
    ]
    orders.insert(0, orders.pop(1 if family == "rom" else 0))
    scores = [0] * len(orders)
    for room in rooms:
        for number, exit in room.exits.items():
            if 6 <= number <= 9 and room.area.source.family == family:
                to = vnums.find(Room, exit.to, room.area)
                theirs = to.exits.values() if to else ()
                backs = [
                    back.direction for back in theirs if back.to == room.vnum and back.direction < SOMEWHERE
                ]
                text = (exit.description.strip() or room.description).lower().replace("-", "")
                for index, names in enumerate(orders):
                    scores[index] += names[number] in text
                    scores[index] += 2 * any(names[back] == OPPOSITE[names[number]] for back in backs)
    return orders[scores.index(max(scores))]


def _add_portals(
    room: Room, ways: list[LinkedExit], vnums: VnumIndex, placements: Placements, report: ImportReport
) -> None:
    for copy in placements.in_room.get(room, ()):
        portal = copy.thing
        if isinstance(portal, Object) and not portal.portable:
            to = vnums.find(Room, portal.portal_to, portal.area)
            if to and (name := _free_name(portal.keywords, "portal", ways)):
                ways.append(LinkedExit(name, to))
                report.add(Kept.PORTAL)


def _doorways(sides: list[_Side]) -> list[list[_Side]]:
    """Groups the exits between two rooms by the door that they share.

    Opposite exits share one. The loader might pair any of the others, so those are all made alike.
    """
    doorways, others = [], list(sides)
    for side in sides:
        for back in others if side in others else ():
            if back.room is side.way.to and back.way.name == OPPOSITE.get(side.way.name):
                doorways.append([side, back])
                others.remove(side)
                others.remove(back)
                break
    is_two_way = len({side.room for side in others}) > 1 or any(side.room is side.way.to for side in others)
    return doorways + ([others] if is_two_way else [[side] for side in others])


def _add_door(doorway: list[_Side], vnums: VnumIndex, report: ImportReport) -> None:
    """Gives a group of exits their door. Where its sides differ, the one most firmly shut decides."""
    doors = [side for side in doorway if side.has_door]
    if not doors:
        return
    states = {min(max(side.state or 0, 0), 2) for side in doors}
    named = [vnums.find(Object, side.exit.key, side.room.area) for side in doors if side.exit.key]
    keys = list(dict.fromkeys(filter(None, named)))
    report.add(Kept.DOOR)
    report.add(Lost.KEY, bool(named and not keys))
    report.add(Changed.ONE_SIDED_DOOR, len(doorway) == 2 and len(doors) == 1)
    report.add(Changed.UNEVEN_DOOR, len(states) > 1 or len(keys) > 1)
    can_be_picked = any("pickproof" not in side.exit.flags for side in doors)
    lock = settle_lock(LATCHES[max(states)], next(iter(keys), None), can_be_picked, report)
    for side in doors:
        keywords = side.exit.keywords or next(
            (other.exit.keywords for other in doors if other.exit.keywords), ""
        )
        side.way.door, side.way.lock = door_name(keywords), lock
