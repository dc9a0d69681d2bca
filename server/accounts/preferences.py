"""The small lists that are kept for each player: settings, aliases, ignored players and the like."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Literal, get_args

from db.rows import PreferenceRow
from server.world.entities import Player
from server.world.name_change import NameChange
from server.world.refusal import Refusal
from server.world.stored import StoredGroups
from server.world.world import World

Kind = Literal["setting", "alias", "ignore", "channel", "zone", "profile"]
MOST_OF_A_KIND = 100


class Preferences:
    def __init__(self, world: World, rows: Sequence[PreferenceRow]) -> None:
        self._entries: dict[str, StoredGroups[str, str, str]] = {
            kind: StoredGroups(
                world.journal,
                partial(_row, kind),
                ((row.player, row.name, row.value) for row in rows if row.kind == kind),
            )
            for kind in (*get_args(Kind), *dict.fromkeys(row.kind for row in rows))
        }
        world.hooks.on_name_change.append(self._follow)
        settings = self.of_everyone("setting")
        world.hooks.wants_brief = lambda player: "brief" in settings.get(player.key, ())

    def of(self, player: Player, kind: Kind) -> Mapping[str, str]:
        """Return a player's entries of one kind, by name."""
        return self._entries[kind].of(player.key)

    def of_everyone(self, kind: Kind) -> Mapping[str, Mapping[str, str]]:
        """Return the entries of one kind, by the keys of the players who have any. It stays up to date."""
        return self._entries[kind].groups

    def set(self, player: Player, kind: Kind, name: str, value: str = "") -> None:
        own = self.of(player, kind)
        if name not in own and len(own) >= MOST_OF_A_KIND:
            raise Refusal(f"You can have {MOST_OF_A_KIND} of those, and no more.")
        self._entries[kind].set(player.key, name, value)

    def unset(self, player: Player, kind: Kind, name: str) -> bool:
        """Remove an entry. False if there was none."""
        return self._entries[kind].remove(player.key, name)

    def _follow(self, change: NameChange) -> None:
        ignored = self._entries["ignore"]
        for player in list(ignored.groups):
            if player != change.old_key and ignored.remove(player, change.old_key) and change.new_key:
                ignored.set(player, change.new_key, "")
        for entries in self._entries.values():
            entries.move(change.old_key, change.new_key or None)


def _row(kind: str, player: str, name: str, value: str) -> PreferenceRow:
    return PreferenceRow(player, kind, name, value)
