"""A player's own account."""

from __future__ import annotations

import secrets
from typing import TYPE_CHECKING

from server.commands.moderating import grant
from server.commands.table import command
from server.world.entities import Player
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.game import Game


@command("Account", "quit", "logout", reach="guarded")
def quit_(game: Game, player: Player, args: str) -> None:
    """Leaves the game. Your place, your things and your program are kept, as they are at every moment."""
    assert player.link is not None
    player.link.quit("Goodbye. Everything will be as you left it.")


@command("Account", "password [OLD NEW]", reach="guarded")
def password(game: Game, player: Player, args: str) -> None:
    """Changes your password. By itself it asks for the old one and the new one, and hides them."""
    assert player.link is not None
    player.link.change_password(args)


@command("Account", "claim CODE", reach="guarded")
def claim(game: Game, player: Player, args: str) -> None:
    """Makes you the first admin. While there is none, the server shows the code on its console."""
    if game.claim_code is None:
        raise Refusal("This game has an admin already.")
    if not secrets.compare_digest(args.lower().encode(), game.claim_code.encode()):
        raise Refusal("That is not the code on the server's console.")
    game.world.journal.assign(game, "claim_code", None)
    grant(game, player, "admin", [], by=player)
