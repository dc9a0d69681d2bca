"""Chooses the room where players begin."""

from collections.abc import Mapping, Sequence

from server.tools.importer.exits import LinkedExit
from server.tools.importer.records import Area, Room
from server.tools.importer.vnum_index import VnumIndex

_TEMPLES = (3001, 21001)  # where Diku's line starts a player, and where SMAUG does

Ways = Mapping[Room, Sequence[LinkedExit]]


def choose_start(areas: Sequence[Area], ways: Ways, vnums: VnumIndex) -> Room:
    """Returns the start that the game configures, else its temple, else a room that leads to the most."""
    for area in areas:
        if configured := vnums.find(Room, area.start, area):
            return configured
    seen: set[Room] = set()
    best = max(ways, key=lambda room: reach(room, ways, seen))
    enough = reach(best, ways, set()) / 2
    for vnum in _TEMPLES:
        temples = {room: reach(room, ways, set()) for room in ways if room.vnum == vnum}
        if fit := [
            room for room, count in temples.items() if count >= enough or "temple" in room.name.lower()
        ]:
            return max(fit, key=temples.__getitem__)
    return best


def reach(start: Room, ways: Ways, seen: set[Room]) -> int:
    """Counts the rooms that exits lead to from `start`, itself included, and adds them to those `seen`."""
    queue = [] if start in seen else [start]
    seen.add(start)
    for room in queue:
        fresh = {way.to for way in ways[room] if way.to} - seen
        seen.update(fresh)
        queue += fresh
    return len(queue)
