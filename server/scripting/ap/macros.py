"""Each player's library of named AP programs."""

from collections.abc import Iterable, Mapping

from db.rows import MacroRow
from server.world.entities import Player
from server.world.journal import Journal
from server.world.stored import StoredGroups


class Macros:
    def __init__(self, journal: Journal, rows: Iterable[MacroRow]) -> None:
        self._macros: StoredGroups[str, str, MacroRow] = StoredGroups(
            journal, lambda player, name, macro: macro, ((row.player, row.name, row) for row in rows)
        )

    def of(self, player: Player) -> Mapping[str, MacroRow]:
        """Return a player's macros by name, with those that others have offered them."""
        return self._macros.of(player.key)

    def store(self, macro: MacroRow) -> None:
        self._macros.set(macro.player, macro.name, macro)

    def delete(self, macro: MacroRow) -> None:
        self._macros.remove(macro.player, macro.name)
