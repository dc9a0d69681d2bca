"""Channels: talk that reaches everyone who has joined, wherever they are."""

import re

from db.rows import PostRow
from scripts.errors import quote
from server.accounts.preferences import Preferences
from server.accounts.roles import Roles
from server.actions import perception, speech
from server.social.ignoring import Ignoring
from server.social.posts import Posts, check_length
from server.social.sanctions import Sanctions
from server.world.entities import Player
from server.world.journal import Speech
from server.world.refusal import Refusal
from server.world.world import World

HISTORY = 100  # lines of each channel
PUBLIC, STAFF = "chat", "staff"  # everyone who may be on these two is, until they leave


class Channels:
    """Each method takes a channel's name as it was typed, and raises Refusal if the player cannot use it."""

    def __init__(
        self,
        world: World,
        preferences: Preferences,
        roles: Roles,
        posts: Posts,
        sanctions: Sanctions,
        ignoring: Ignoring,
    ) -> None:
        self._world, self._preferences, self._roles = world, preferences, roles
        self._posts, self._sanctions, self._ignoring = posts, sanctions, ignoring

    def is_on(self, player: Player, name: str) -> bool:
        if name == STAFF and not self._roles.has(player, "builder"):
            return False
        default = "on" if name in (PUBLIC, STAFF) else "off"
        return self._preferences.of(player, "channel").get(name, default) == "on"

    def join(self, player: Player, typed: str) -> str:
        """Put a player on a channel, which makes it if it is new. Returns its name."""
        name = self._allowed(player, typed)
        if name in (PUBLIC, STAFF):
            self._preferences.unset(player, "channel", name)
        else:
            self._preferences.set(player, "channel", name, "on")
        return name

    def leave(self, player: Player, typed: str) -> str:
        """Take a player off a channel. Its history goes with its last member. Returns its name."""
        name = self._joined(player, typed)
        if name in (PUBLIC, STAFF):
            self._preferences.set(player, "channel", name, "off")
        else:
            self._preferences.unset(player, "channel", name)
            if not any(self.is_on(other, name) for other in self._world.players.values()):
                self._posts.clear(_box(name))
        return name

    def speak(self, player: Player, typed: str, words: str) -> None:
        name = self._joined(player, typed)
        self._sanctions.require_unmuted(player)
        check_length(words)
        members = [other for other in self._world.online.values() if self.is_on(other, name)]
        line = Speech(f"[{name}] {player.name}: {words}", "people", name, player.name)
        perception.show(self._world, player, members, line)
        self._posts.add(_box(name), player.name, words, HISTORY)

    def history(self, player: Player, typed: str) -> tuple[str, list[PostRow]]:
        """Return a channel's name and its latest lines, less those of people whom the player ignores."""
        name, players = self._joined(player, typed), self._world.players
        return name, [
            post
            for post in self._posts.of(_box(name))
            if not (author := players.get(post.author.lower())) or not self._ignoring.ignores(player, author)
        ]

    def listeners(self, viewer: Player) -> dict[str, int]:
        """Count who is listening on each channel that `viewer` may know of.

        A channel's name is its members' words, so it is left out if the viewer hears none of them.
        """
        standard = (PUBLIC, STAFF) if self._roles.has(viewer, "builder") else (PUBLIC,)
        counts = dict.fromkeys((*standard, *self._preferences.of(viewer, "channel")), 0)
        known = set(counts)
        for other in self._world.online.values():
            if perception.hears(self._world, viewer, other):
                known.update(self._preferences.of(other, "channel"))
            for name in {PUBLIC, STAFF, *self._preferences.of(other, "channel")}:
                if self.is_on(other, name) and (name != STAFF or name in counts):
                    counts[name] = counts.get(name, 0) + 1
        return {name: count for name, count in counts.items() if name in known}

    def _allowed(self, player: Player, typed: str) -> str:
        name = typed.lower()
        if not re.fullmatch(r"[a-z][a-z0-9]{1,19}", name) or name in ("join", "leave", "list", *speech.KINDS):
            raise Refusal(f"{quote(typed)} cannot be a channel's name. Use 2 to 20 letters and digits.")
        if name == STAFF and not self._roles.has(player, "builder"):
            raise Refusal("That channel is for builders and admins.")
        return name

    def _joined(self, player: Player, typed: str) -> str:
        if not self.is_on(player, name := self._allowed(player, typed)):
            raise Refusal(f"You are not on {name}. Type: channel join {name}")
        return name


def _box(name: str) -> str:
    return f"channel {name}"
