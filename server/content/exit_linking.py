"""Pairs each exit with its way back, and gives the two sides of a door one plan."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from scripts.errors import quote
from server.content.definitions import DoorDefinition, ExitDefinition, Latch
from server.content.file_index import Folder
from server.content.reading import Entry
from server.content.schema import ExitTable, Latched, RoomFile
from server.content.toml_positions import KeyPath
from server.text.directions import DIRECTIONS, OPPOSITE, exit_name


@dataclass(slots=True, eq=False)
class _Side:
    room: str
    name: str
    to: str
    key: str | None
    entry: Entry[RoomFile]
    path: KeyPath
    table: ExitTable


class _Sides(dict[str, dict[str, _Side]]):
    """Each room's, made when they are first asked for."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def __missing__(self, address: str) -> dict[str, _Side]:
        entry = self._folder.rooms[address]
        sides = self[address] = _sides(self._folder, address, entry) if entry else {}
        return sides


def link_exits(folder: Folder, addresses: Iterable[str]) -> dict[str, dict[str, ExitDefinition]]:
    """The exits of those rooms: the usual directions first, in their usual order."""
    sides = _Sides(folder)
    return {
        address: {
            side.name: _plan(folder, side, sides) for side in sorted(sides[address].values(), key=_order)
        }
        for address in addresses
    }


def key_of(folder: Folder, entry: Entry[Any], path: KeyPath, table: Latched) -> str | None:
    """The definition of the key to a door or a container."""
    if table.locked and table.closed is False:
        folder.report(entry, (*path, "closed"), "what is locked must be closed")
    address = table.key and folder.resolve(entry, (*path, "key"), "item", table.key)
    return f"item:{address}" if address else None


def latch_of(table: Latched) -> Latch | None:
    """How it starts, if the table says."""
    if table.locked:
        return "locked"
    return None if table.closed is None else "closed" if table.closed else "open"


def _sides(folder: Folder, address: str, entry: Entry[RoomFile]) -> dict[str, _Side]:
    sides: dict[str, _Side] = {}
    for written, table in entry.table.exits.items():
        name, path = exit_name(written), ("exits", written)
        key = key_of(folder, entry, path, table)
        to = folder.resolve(entry, (*path, "to"), "room", table.to)
        if not name or not name.isprintable():
            folder.report(entry, path, "an exit needs a name that can be typed")
        elif name in sides:
            folder.report(entry, path, f"there are two exits called {quote(name)}")
        elif to:
            sides[name] = _Side(address, name, to, key, entry, path, table)
    return sides


def _order(side: _Side) -> int:
    return DIRECTIONS.index(side.name) if side.name in DIRECTIONS else len(DIRECTIONS)


def _ways_back(side: _Side, sides: dict[str, dict[str, _Side]]) -> list[_Side]:
    return [other for other in sides[side.to].values() if other.to == side.room]


def _other_side(side: _Side, sides: dict[str, dict[str, _Side]]) -> _Side | None:
    """The opposite exit, else one with the same name or door, else the only one that is not spoken for."""
    backs = _ways_back(side, sides)
    if not backs:
        return None
    forths = _ways_back(backs[0], sides)
    if len(forths) == len(backs) == 1 and backs[0] is not side:  # as nearly always
        return backs[0]
    for belong_together in (
        lambda forth, back: OPPOSITE.get(forth.name) == back.name,
        lambda forth, back: forth.table.door and forth.table.door == back.table.door,
        lambda forth, back: forth.name == back.name,
        lambda forth, back: True,
    ):
        pairs = [(f, b) for f in forths for b in backs if f is not b and belong_together(f, b)]
        ends = [forth for forth, _ in pairs], [back for _, back in pairs]
        for forth, back in pairs:
            if ends[0].count(forth) == ends[1].count(back) == 1:
                if forth is side:
                    return back
                forths.remove(forth)
                backs.remove(back)
    return None


def _plan(folder: Folder, side: _Side, sides: dict[str, dict[str, _Side]]) -> ExitDefinition:
    other = _other_side(side, sides)
    back = other.name if other else next((each.name for each in _ways_back(side, sides)), None)
    door_name = side.table.door or (other and other.table.door)
    if not door_name:
        if side.table.key or latch_of(side.table):
            folder.report(side.entry, side.path, 'this exit has a key or a state, so it needs a door = "..."')
        return ExitDefinition(side.name, side.to, back)
    both = sorted(filter(None, (side, other)), key=lambda each: (each.room, each.name))
    first, last = both[0], both[-1]
    latches = [latch_of(each.table) for each in both]
    for what, values in (
        ("key", [each.key for each in both]),
        ("lock", [each.table.locked for each in both]),
        ("state", [latch and latch == "open" for latch in latches]),
    ):
        if side is last and len(set(values) - {None}) > 1:
            where = first.entry.document.fault(first.path, "")
            message = f"this door's {what} differs from its other side's, at {where.file}:{where.line}"
            folder.report(side.entry, side.path, message)
            folder.suspects.add(where.file)
    latch: Latch = "locked" if "locked" in latches else "open" if "open" in latches else "closed"
    door = DoorDefinition(tuple((each.room, each.name) for each in both), latch, first.key or last.key)
    return ExitDefinition(side.name, side.to, back, door, door_name)
