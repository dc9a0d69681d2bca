"""The small lists that are kept for each player: settings, aliases, ignored players and the like."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import filterfalse
from typing import Literal, cast, get_args

from db.rows import PreferenceRow, Row
from server.world.entities import Player
from server.world.name_change import NameChange
from server.world.refusal import Refusal
from server.world.stored import StoredGroups
from server.world.world import World

Kind = Literal["setting", "alias", "ignore", "channel", "zone", "profile"]
MOST_OF_A_KIND = 100


class Preferences:
    def __init__(self, world: World, rows: Sequence[PreferenceRow]) -> None:
        self._journal = world.journal
        self._entries = {kind: self._table(kind) for kind in get_args(Kind)}
        for row in rows:
            self.load(row)
        world.hooks.on_name_change.append(self._on_name_change)
        settings = self.of_everyone("setting")
        world.hooks.wants_brief = lambda player: "brief" in settings.get(player.key, ())

    def load(self, row: PreferenceRow) -> None:
        if row.kind not in self._entries:
            self._entries[row.kind] = self._table(row.kind)
        self._entries[row.kind].load((row.player, row.name, row.value))

    def unload(self, key: str, is_picked: Callable[[PreferenceRow], bool]) -> list[Row]:
        """Forget some of a player's entries, and return their rows, which stay stored."""
        rows = [cast(PreferenceRow, row) for table in self._entries.values() for row in table.unload(key)]
        for row in filterfalse(is_picked, rows):
            self.load(row)
        return [row for row in rows if is_picked(row)]

    def rows_of(self, key: str) -> list[PreferenceRow]:
        return [
            _row(kind, key, *entry)
            for kind, table in self._entries.items()
            for entry in table.of(key).items()
        ]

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

    def _table(self, kind: str) -> StoredGroups[str, str, str]:
        return StoredGroups(self._journal, partial(_row, kind), ())

    def _on_name_change(self, change: NameChange) -> None:
        ignored = self._entries["ignore"]
        for player in list(ignored.groups):
            if player != change.old_key and ignored.remove(player, change.old_key) and change.new_key:
                ignored.set(player, change.new_key, "")
        for entries in self._entries.values():
            entries.move(change.old_key, change.new_key or None)


def _row(kind: str, player: str, name: str, value: str) -> PreferenceRow:
    return PreferenceRow(player, kind, name, value)
