"""Finds what a world's files must not have if some of its zones are run apart from the others."""

from collections.abc import Collection

from server.content.definitions import WorldDefinition
from server.content.faults import Fault
from server.content.file_index import FileIndex
from server.text.directions import exit_name


def doors_across(index: FileIndex, world: WorldDefinition, zones: Collection[str]) -> list[Fault]:
    """Returns a fault for each door that has one side in these zones, and its other side elsewhere."""
    faults = []
    for room in (room for room in world.rooms.values() if room.zone in zones):
        for exit in room.exits.values():
            if exit.door and len(exit.door.sides) > 1 and (other := world.rooms[exit.to].zone) not in zones:
                entry = index.rooms[room.address]
                assert entry is not None
                written = next(way for way in entry.table.exits if exit_name(way) == exit.name)
                message = (
                    f"the door {exit.name} of {room.address} has its other side in {other}, which is "
                    "not among these zones; run both zones on one node, or take the door away"
                )
                faults.append(entry.document.fault(("exits", written), message))
    return faults


def start_moved_across(
    index: FileIndex, old: WorldDefinition, new: WorldDefinition, zones: Collection[str]
) -> list[Fault]:
    """Returns a fault if an edit moves the start into or out of these zones. Its node has the accounts."""
    if index.world is None or (old.rooms[old.start].zone in zones) == (new.rooms[new.start].zone in zones):
        return []
    message = "this moves the start to another node; stop every node, make the change, and start them again"
    return [index.world.document.fault(("start",), message)]
