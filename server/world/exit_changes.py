"""The exits that scripts have made or removed.

A room in play has its file's definition with these changes made to it, so whatever reads a definition sees
them. A change whose room or destination is missing from the files keeps its row, and waits for that room.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from db.rows import ExitRow
from server.content.definitions import ExitDefinition, RoomDefinition
from server.text.directions import OPPOSITE, listing_order
from server.world.journal import Journal
from server.world.stored import StoredGroups

Rooms = Mapping[str, RoomDefinition]  # as the files define them


class ExitChanges:
    def __init__(self, journal: Journal, rows: Iterable[ExitRow]) -> None:
        # By the room's address and the exit's name
        self.rows: StoredGroups[str, str, ExitRow] = StoredGroups(
            journal, lambda room, exit, row: row, ((row.room, row.exit, row) for row in rows)
        )

    def record(self, rooms: Rooms, row: ExitRow) -> None:
        """Store a change. One that leaves the exit as its file has it needs no row."""
        written = rooms[row.room].exits.get(row.exit)
        if (row.destination, row.is_hidden) == (
            (written.to, written.is_hidden) if written else (None, False)
        ):
            self.rows.remove(row.room, row.exit)
        elif self.rows.of(row.room).get(row.exit) != row:
            self.rows.set(row.room, row.exit, row)

    def affected_by(self, rooms: Rooms, address: str) -> list[str]:
        """List a room, and the rooms whose ways back may depend on its changes."""
        rows = self.rows.of(address)
        written = rooms[address].exits if address in rooms else {}
        ends = [row.destination for row in rows.values()] + [
            written[way].to for way in rows if way in written
        ]
        return [each for each in dict.fromkeys([address, *ends]) if each is not None and each in rooms]

    def exits_of(self, rooms: Rooms, address: str) -> dict[str, ExitDefinition]:
        """Return a room's exits as play has left them, in the order of listing and with their ways back."""
        exits = self._changed(rooms, address)
        for name, exit in exits.items():
            if self.rows.of(address) or self.rows.of(exit.to):
                backs = [each.name for each in self._changed(rooms, exit.to).values() if each.to == address]
                back = next((way for way in (exit.back, OPPOSITE.get(name), *backs) if way in backs), None)
                exits[name] = replace(exit, back=back)
        return exits

    def _changed(self, rooms: Rooms, address: str) -> dict[str, ExitDefinition]:
        exits = dict(rooms[address].exits)
        for name, (_, _, to, is_hidden) in sorted(self.rows.of(address).items()):
            if to is None or to not in rooms:
                exits.pop(name, None)
            elif name in exits and exits[name].to == to:  # so it keeps its door
                exits[name] = replace(exits[name], is_hidden=is_hidden)
            else:
                exits[name] = ExitDefinition(name, to, None, is_hidden=is_hidden)
        return {name: exits[name] for name in sorted(exits, key=listing_order)}
