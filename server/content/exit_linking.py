"""Pairs each exit with the exit that leads back, and gives the two sides of a door one definition."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from scripts.errors import quote
from server.content.definitions import DoorDefinition, ExitDefinition, Latch
from server.content.file_index import FileIndex
from server.content.reading import TomlEntry
from server.content.schema import ExitTable, Latched, RoomFile
from server.content.tokens import KeyPath
from server.text.directions import OPPOSITE, exit_name, listing_order


@dataclass(slots=True, eq=False)
class _Side:
    """An exit as one room's file writes it, before it is paired with its way back."""

    room: str
    name: str
    to: str
    key: str | None
    entry: TomlEntry[RoomFile]
    path: KeyPath
    table: ExitTable


class _Sides(dict[str, dict[str, _Side]]):
    """The exits of each room by its address, read when they are first asked for."""

    def __init__(self, index: FileIndex) -> None:
        self._index = index

    def __missing__(self, address: str) -> dict[str, _Side]:
        entry = self._index.rooms[address]
        sides = self[address] = _sides(self._index, address, entry) if entry else {}
        return sides


def link_exits(index: FileIndex, addresses: Iterable[str]) -> dict[str, dict[str, ExitDefinition]]:
    """Defines the exits of the given rooms. The usual directions come first, in their usual order."""
    sides = _Sides(index)
    return {
        address: {
            side.name: _exit_definition(index, side, sides)
            for side in sorted(sides[address].values(), key=lambda side: listing_order(side.name))
        }
        for address in addresses
    }


def key_of(index: FileIndex, entry: TomlEntry[Any], path: KeyPath, table: Latched) -> str | None:
    """Returns the definition id of a door's or a container's key, and reports one that is locked but open."""
    if table.locked and table.closed is False:
        index.report(entry, (*path, "closed"), "what is locked must be closed")
    address = table.key and index.resolve(entry, (*path, "key"), "item", table.key)
    return f"item:{address}" if address else None


def latch_of(table: Latched) -> Latch | None:
    """Returns whether a door or a container starts open, closed or locked. None if its table does not say."""
    if table.locked:
        return "locked"
    return None if table.closed is None else "closed" if table.closed else "open"


def _sides(index: FileIndex, address: str, entry: TomlEntry[RoomFile]) -> dict[str, _Side]:
    sides: dict[str, _Side] = {}
    for written, table in entry.table.exits.items():
        name, path = exit_name(written), ("exits", written)
        key = key_of(index, entry, path, table)
        to = index.resolve(entry, (*path, "to"), "room", table.to)
        if not name or not name.isprintable():
            index.report(entry, path, "an exit needs a name that can be typed")
        elif name in sides:
            index.report(entry, path, f"there are two exits called {quote(name)}")
        elif to:
            sides[name] = _Side(address, name, to, key, entry, path, table)
    return sides


def _ways_back(side: _Side, sides: dict[str, dict[str, _Side]]) -> list[_Side]:
    return [other for other in sides[side.to].values() if other.to == side.room]


def _other_side(side: _Side, sides: dict[str, dict[str, _Side]]) -> _Side | None:
    """Finds the exit that is the other side of this one.

    That is the opposite direction, else an exit with the same door or name, else the only one left
    unpaired.
    """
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


def _exit_definition(index: FileIndex, side: _Side, sides: dict[str, dict[str, _Side]]) -> ExitDefinition:
    other = _other_side(side, sides)
    back = other.name if other else next((each.name for each in _ways_back(side, sides)), None)
    door_name = side.table.door or (other and other.table.door)
    if not door_name:
        if side.table.key or latch_of(side.table):
            index.report(side.entry, side.path, 'this exit has a key or a state, so it needs a door = "..."')
        return ExitDefinition(side.name, side.to, back, is_hidden=side.table.hidden)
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
            index.report(side.entry, side.path, message)
            index.implicated.add(where.file)
    latch: Latch = "locked" if "locked" in latches else "open" if "open" in latches else "closed"
    door = DoorDefinition(tuple((each.room, each.name) for each in both), latch, first.key or last.key)
    return ExitDefinition(side.name, side.to, back, door, index.name(door_name), side.table.hidden)
