"""Who is muted, and which accounts and addresses are banned."""

from collections.abc import Iterable
from ipaddress import ip_address, ip_network
from typing import Literal

from db.rows import Deletion, SanctionRow
from server.text.english import span
from server.world.clock import Clock
from server.world.entities import Actor, Player
from server.world.journal import Journal
from server.world.messages import Refusal

Kind = Literal["mute", "ban", "address"]  # the target of the last is a network, such as 192.0.2.0/24


class Sanctions:
    def __init__(self, journal: Journal, clock: Clock, rows: Iterable[SanctionRow]) -> None:
        self._journal, self._clock = journal, clock
        self.all = {(row.kind, row.target): row for row in rows}  # also those that have run out

    def in_force(self) -> list[SanctionRow]:
        return [row for row in self.all.values() if self._find(row.kind, row.target)]

    def impose(self, kind: Kind, target: str, seconds: float | None, reason: str) -> SanctionRow:
        row = SanctionRow(kind, target, None if seconds is None else self._clock.now() + seconds, reason)
        self._journal.put(self.all, (kind, target), row)
        self._journal.write(row)
        return row

    def lift(self, kind: Kind, target: str) -> bool:
        """False if none was in force."""
        if row := self._find(kind, target):
            self._journal.remove(self.all, (kind, target))
            self._journal.write(Deletion(row))
        return row is not None

    def is_muted(self, actor: Actor) -> bool:
        return isinstance(actor, Player) and self._find("mute", actor.key) is not None

    def require_voice(self, actor: Actor) -> None:
        if self.all and isinstance(actor, Player) and (row := self._find("mute", actor.key)):
            raise Refusal(f"You are muted{self.terms(row)}")

    def require_welcome(self, address: str, player: Player | None = None) -> None:
        if player and (row := self._find("ban", player.key)):
            raise Refusal(f"That character is banned{self.terms(row)}")
        for row in self.in_force():
            if row.kind == "address" and is_within(address, row.target):
                raise Refusal(f"Your address is banned{self.terms(row)}")

    def terms(self, row: SanctionRow) -> str:
        """Ends a sentence such as "You are muted"."""
        time = "" if row.until is None else f" for {span(row.until - self._clock.now())}"
        return f"{time}: {row.reason}" if row.reason else f"{time}."

    def _find(self, kind: str, target: str) -> SanctionRow | None:
        row = self.all.get((kind, target))
        return row if row and (row.until is None or row.until > self._clock.now()) else None


def is_within(address: str, network: str) -> bool:
    try:
        return ip_address(address) in ip_network(network)
    except ValueError:
        return False
