"""Lets a player stop hearing another, and being told what they do. Admins cannot be ignored."""

from collections.abc import Iterable

from db.rows import PreferenceRow
from server.accounts.preferences import Preferences
from server.accounts.roles import Roles
from server.world.entities import Actor, Player
from server.world.name_change import NameChange
from server.world.refusal import Refusal
from server.world.world import World


class Ignoring:
    def __init__(
        self, world: World, preferences: Preferences, roles: Roles, rows: Iterable[PreferenceRow]
    ) -> None:
        self._hooks, self._preferences, self._roles = world.hooks, preferences, roles
        # Everyone whom anyone may be ignoring, so that the speech of all others costs no look-ups.
        self._ever_ignored: set[str] = set()
        for row in rows:
            self.note(row)
        world.hooks.on_name_change.append(self._on_name_change)

    def note(self, loaded: PreferenceRow) -> None:
        """Take account of a preference that has been loaded, and so was not set through `start`."""
        if loaded.kind == "ignore":
            self._note_ignored(loaded.name)

    def ignored_by(self, player: Player) -> list[str]:
        """Return the keys of the players whom this one ignores."""
        return sorted(self._preferences.of(player, "ignore"))

    def ignores(self, player: Player, other: Player) -> bool:
        return other.key in self._preferences.of(player, "ignore") and not self._roles.has(other, "admin")

    def start(self, player: Player, other: Player) -> None:
        if other is player or self._roles.has(other, "admin"):
            raise Refusal("You cannot ignore yourself or an admin.")
        self._preferences.set(player, "ignore", other.key)
        self._note_ignored(other.key)

    def stop(self, player: Player, name: str) -> bool:
        """Stop ignoring someone. False if they were not ignored."""
        return self._preferences.unset(player, "ignore", name.lower())

    def _on_name_change(self, change: NameChange) -> None:
        if change.new_key and change.old_key in self._ever_ignored:
            self._note_ignored(change.new_key)

    def _note_ignored(self, key: str) -> None:
        if not self._ever_ignored:  # until somebody is ignored, messages need not pay for these rules
            self._hooks.hearing.append(self._without_ignorers)
            self._hooks.noticing.append(self._without_ignorers)
        self._ever_ignored.add(key)

    def _without_ignorers(self, speaker: Actor, audience: list[Player]) -> list[Player]:
        if type(speaker) is Player and speaker.key in self._ever_ignored:
            return [each for each in audience if not self.ignores(each, speaker)]
        return audience
