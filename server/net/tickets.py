"""Lets a browser back in after a break, so that it need not keep the password.

A player has at most one ticket. It ends when they quit, log in afresh or change their password.
"""

import hashlib
import secrets
from collections.abc import Iterable

from db.rows import Deletion, TicketRow
from server.world.entities import Player
from server.world.world import World

_LIFE_SECONDS = 7 * 86_400  # from its last use


class Tickets:
    def __init__(self, world: World, saved: Iterable[TicketRow]) -> None:
        self._world = world
        self._rows = {row.player: row for row in saved}

    def issue(self, player: Player, renewed: str = "") -> str:
        ticket = renewed or f"{player.key}.{secrets.token_hex(24)}"
        row = TicketRow(player.key, _digest(ticket, player), self._world.clock.now() + _LIFE_SECONDS)
        self._rows[player.key] = row
        self._world.journal.write(row)
        return ticket

    def revoke(self, player: Player) -> None:
        if row := self._rows.pop(player.key, None):
            self._world.journal.write(Deletion(row))

    def holder(self, ticket: str) -> Player | None:
        key = ticket.partition(".")[0]
        row, player = self._rows.get(key), self._world.players.get(key)
        if row is None or player is None or row.expires < self._world.clock.now():
            return None
        return player if secrets.compare_digest(row.digest, _digest(ticket, player)) else None


def _digest(ticket: str, player: Player) -> str:
    return hashlib.sha256(f"{ticket} {player.account.password_hash}".encode(errors="replace")).hexdigest()
