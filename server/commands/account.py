"""A player's own account, and the roles of others."""

from __future__ import annotations

import logging
import secrets
from typing import TYPE_CHECKING

from scripts.errors import quote
from server.commands.table import command, first_word, usage
from server.world.english import a
from server.world.messages import Refusal
from server.world.model import ROLES, Player, Role

if TYPE_CHECKING:
    from server.game import Game

log = logging.getLogger(__name__)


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
    _grant(game, player, "admin", by=player)


@command("Staff", "@role PLAYER player | builder | admin", reach="guarded", role="admin")
def role(game: Game, player: Player, args: str) -> None:
    """Gives someone a role. An admin's own role can be changed only by another admin."""
    name, word = first_word(args)
    new_role = next((each for each in ROLES if each == word.lower()), None)
    if new_role is None:
        raise usage("@role", "Give whom which role?")
    other = game.world.players.get(name.lower())
    if other is None:
        raise Refusal(f"Nobody is called {quote(name)}.")
    if other is player:
        raise Refusal("Only another admin can change your role.")
    _grant(game, other, new_role, by=player)
    game.world.tell(player, f"{other.name} is now {a(new_role)}.")


def _grant(game: Game, player: Player, new_role: Role, by: Player) -> None:
    game.world.journal.assign(player.account, "role", new_role)
    game.world.journal.touch(player.account)
    game.world.tell(player, f"You are now {a(new_role)}.")
    log.info("%s made %s %s", by.name, player.name, a(new_role))
