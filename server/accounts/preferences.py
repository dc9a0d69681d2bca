"""The small lists that are kept for each player: settings, aliases, ignored players and the like."""

from collections.abc import Iterable, Mapping
from typing import Literal

from db.rows import PreferenceRow
from server.world.entities import Player
from server.world.name_change import NameChange
from server.world.refusal import Refusal
from server.world.stored import StoredGroups
from server.world.world import World

Kind = Literal["setting", "alias", "ignore", "channel", "zone", "profile"]
MOST_OF_A_KIND = 100


class Preferences:
    def __init__(self, world: World, rows: Iterable[PreferenceRow]) -> None:
        self._entries: StoredGroups[tuple[str, str], str, str] = StoredGroups(
            world.journal,
            lambda group, name, value: PreferenceRow(*group, name, value),
            (((row.player, row.kind), row.name, row.value) for row in rows),
        )
        world.hooks.on_name_change.append(self._follow)
        world.hooks.wants_brief = lambda player: "brief" in self.of(player, "setting")

    def of(self, player: Player, kind: Kind) -> Mapping[str, str]:
        """Return a player's entries of one kind, by name."""
        return self._entries.of((player.key, kind))

    def set(self, player: Player, kind: Kind, name: str, value: str = "") -> None:
        own = self.of(player, kind)
        if name not in own and len(own) >= MOST_OF_A_KIND:
            raise Refusal(f"You can have {MOST_OF_A_KIND} of those, and no more.")
        self._entries.set((player.key, kind), name, value)

    def unset(self, player: Player, kind: Kind, name: str) -> bool:
        """Remove an entry. False if there was none."""
        return self._entries.remove((player.key, kind), name)

    def _follow(self, change: NameChange) -> None:
        new = change.new_key
        for player, kind in list(self._entries.groups):
            if player == change.old_key:
                self._entries.move((player, kind), (new, kind) if new else None)
            elif kind == "ignore" and self._entries.remove((player, kind), change.old_key) and new:
                self._entries.set((player, kind), new, "")
