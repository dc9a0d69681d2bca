"""Each player's library of named AP programs."""

from collections.abc import Iterable, Mapping

from db.rows import MacroRow
from server.world.entities import Player
from server.world.name_change import NameChange
from server.world.stored import StoredGroups
from server.world.world import World


class Macros:
    def __init__(self, world: World, rows: Iterable[MacroRow]) -> None:
        self._macros: StoredGroups[str, str, MacroRow] = StoredGroups(
            world.journal, lambda player, name, macro: macro, ((row.player, row.name, row) for row in rows)
        )
        world.hooks.on_name_change.append(self._follow)

    def of(self, player: Player) -> Mapping[str, MacroRow]:
        """Return a player's macros by name, with those that others have offered them."""
        return self._macros.of(player.key)

    def store(self, macro: MacroRow) -> None:
        self._macros.set(macro.player, macro.name, macro)

    def delete(self, macro: MacroRow) -> None:
        self._macros.remove(macro.player, macro.name)

    def _follow(self, change: NameChange) -> None:
        self._macros.move(
            change.old_key, change.new_key, lambda macro: macro._replace(player=change.new_key or "")
        )
        for _, _, macro in self._macros.entries():
            if macro.offered_by == change.old_name:
                self.delete(macro)
                if change.new_name:
                    self.store(macro._replace(offered_by=change.new_name))
