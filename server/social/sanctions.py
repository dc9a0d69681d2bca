"""Mutes, and bans of accounts and addresses."""

from collections.abc import Iterable
from ipaddress import ip_address, ip_network
from typing import Literal

from db.rows import SanctionRow
from server.accounts.roles import Roles
from server.actions import speech
from server.text.english import span
from server.world.entities import Actor, Entity, Player
from server.world.events import Event
from server.world.name_change import NameChange
from server.world.refusal import Refusal
from server.world.stored import StoredMap
from server.world.world import World

Kind = Literal["mute", "ban", "address"]  # the target of the last is a network, such as 192.0.2.0/24


class Sanctions:
    def __init__(self, world: World, roles: Roles, rows: Iterable[SanctionRow]) -> None:
        self._clock, self._hooks, self._roles = world.clock, world.hooks, roles
        # By kind and target. Those that have run out are here too.
        self.stored: StoredMap[tuple[str, str], SanctionRow] = StoredMap(
            world.journal, lambda key, row: row, (), from_row=lambda row: ((row.kind, row.target), row)
        )
        world.hooks.on_name_change.append(self._on_name_change)
        for row in rows:
            self.load(row)

    def load(self, row: SanctionRow) -> None:
        self.stored.load(row)
        if row.kind == "mute":
            self._enforce_mutes()

    def in_force(self) -> list[SanctionRow]:
        return [row for row in self.stored.values() if self._find(row.kind, row.target)]

    def listed(self) -> list[str]:
        """Describe each ban and mute that is in force."""
        return [
            f"{row.target} is {'muted' if row.kind == 'mute' else 'banned'}{self.terms(row)}"
            for row in self.in_force()
        ]

    def impose(self, kind: Kind, target: str, seconds: float | None, reason: str) -> SanctionRow:
        """Mute or ban for some seconds, or with None until it is lifted."""
        until = None if seconds is None else self._clock.now() + seconds
        row = self.stored[kind, target] = SanctionRow(kind, target, until, reason)
        if kind == "mute":
            self._enforce_mutes()
        return row

    def lift(self, kind: Kind, target: str) -> bool:
        """End a mute or a ban. False if none was in force."""
        if row := self._find(kind, target):
            del self.stored[kind, target]
        return row is not None

    def require_unmuted(self, speaker: Entity) -> None:
        """Raise Refusal if the speaker is muted."""
        if type(speaker) is Player and (row := self._find("mute", speaker.key)):
            raise Refusal(f"You are muted{self.terms(row)}")

    def is_silenced(self, player: Player) -> bool:
        """Whether a player is muted or banned."""
        return any(self._find(kind, player.key) for kind in ("mute", "ban"))

    def require_unbanned(self, address: str, player: Player | None = None) -> None:
        """Raise Refusal if the address is banned, or the player is. No ban holds for an admin."""
        if player and self._roles.has(player, "admin"):
            return
        if player and (row := self._find("ban", player.key)):
            raise Refusal(f"That character is banned{self.terms(row)}")
        for row in self.in_force():
            if row.kind == "address" and is_within(address, row.target):
                raise Refusal(f"Your address is banned{self.terms(row)}")

    def terms(self, row: SanctionRow) -> str:
        """Return the time left and the reason, as the end of a sentence such as "You are muted"."""
        time = "" if row.until is None else f" for {span(row.until - self._clock.now())}"
        return f"{time}: {row.reason}" if row.reason else f"{time}."

    def _on_name_change(self, change: NameChange) -> None:
        for kind in ("mute", "ban"):
            if (row := self.stored.pop((kind, change.old_key), None)) and change.new_key:
                self.stored[kind, change.new_key] = row._replace(target=change.new_key)

    def _find(self, kind: str, target: str) -> SanctionRow | None:
        row = self.stored.get((kind, target))
        return row if row and (row.until is None or row.until > self._clock.now()) else None

    def _enforce_mutes(self) -> None:
        """Install the rules for mutes. Until somebody is muted, actions need not pay for them."""
        if self._unless_muted not in self._hooks.hearing:
            self._hooks.before_action.insert(0, self._object_to_speech)  # so no veto sees a muted word
            self._hooks.hearing.append(self._unless_muted)

    def _object_to_speech(self, event: Event) -> None:
        if event.name in speech.KINDS:
            self.require_unmuted(event.doer)

    def _unless_muted(self, speaker: Actor, audience: list[Player]) -> list[Player]:
        """Keep from others the words that a script has put in a muted player's mouth."""
        if type(speaker) is Player and self._find("mute", speaker.key):
            return [each for each in audience if each is speaker]
        return audience


def is_within(address: str, network: str) -> bool:
    try:
        return ip_address(address) in ip_network(network)
    except ValueError:
        return False


def network_named(word: str) -> str | None:
    """Return the network that an address or a network stands for, or None if the word is neither."""
    try:
        return str(ip_network(word, strict=False))
    except ValueError:
        return None
