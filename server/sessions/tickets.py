"""Lets a browser back in after a break, so that it need not keep the password.

A player has at most one ticket. It ends when they quit, log in afresh or change their password.
"""

import hashlib
import secrets
from collections.abc import Iterable

from db.rows import TicketRow
from server.accounts.accounts import Accounts
from server.world.entities import Player
from server.world.name_change import NameChange
from server.world.stored import StoredMap
from server.world.world import World

_LIFE_SECONDS = 7 * 86_400  # from its last use


class Tickets:
    def __init__(self, world: World, accounts: Accounts, saved: Iterable[TicketRow]) -> None:
        self._world = world
        self._accounts = accounts
        self._rows: StoredMap[str, TicketRow] = StoredMap(
            world.journal, lambda _, row: row, ((row.player, row) for row in saved)
        )
        world.hooks.on_name_change.append(self._follow)

    def issue(self, player: Player, renewed: str = "") -> str:
        """Make a new ticket, or extend the life of `renewed`."""
        ticket = renewed or f"{player.key}.{secrets.token_hex(24)}"
        expires = self._world.clock.now() + _LIFE_SECONDS
        self._rows[player.key] = TicketRow(player.key, self._digest(ticket, player), expires)
        return ticket

    def revoke(self, player: Player) -> None:
        self._rows.pop(player.key, None)

    def holder(self, ticket: str) -> Player | None:
        """Return the player whom the ticket lets in, or None if it is not valid."""
        key = ticket.partition(".")[0]
        row, player = self._rows.get(key), self._world.players.get(key)
        if row is None or player is None or row.expires < self._world.clock.now():
            return None
        return player if secrets.compare_digest(row.digest, self._digest(ticket, player)) else None

    def _follow(self, change: NameChange) -> None:
        self._rows.pop(change.old_key, None)  # a ticket spells out the old name

    def _digest(self, ticket: str, player: Player) -> str:
        """Hash a ticket together with the password's hash, so that a new password ends it."""
        password_hash = self._accounts.of(player).password_hash
        return hashlib.sha256(f"{ticket} {password_hash}".encode(errors="replace")).hexdigest()
