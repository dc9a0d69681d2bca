"""The commands for a player's own account."""

from server.accounts.clients import Client
from server.accounts.roles import Roles
from server.commands.context import Context
from server.commands.table import command
from server.social.staff_log import StaffLog
from server.world.entities import Player


@command("Account", "quit", "logout", reach="guarded")
def quit_(ctx: Context[Player], client: Client) -> None:
    """Leaves the game. Your place, your things and your program are kept, as they are at every moment."""
    client.quit("Goodbye. Everything will be as you left it.")


@command("Account", "password [OLD NEW]", reach="guarded")
def password(ctx: Context[Player], client: Client) -> None:
    """Changes your password. By itself it asks for the old one and the new one, and hides them."""
    client.change_password(ctx.args)


@command("Account", "claim CODE", reach="guarded")
def claim(ctx: Context[Player], roles: Roles, staff_log: StaffLog) -> None:
    """Makes you the first admin. While there is none, the server shows the code on its console."""
    roles.redeem_claim(ctx.args)
    roles.grant(ctx.actor, "admin")
    ctx.tell("You are now an admin.")
    staff_log.record(ctx.actor, f"made {ctx.actor.name} an admin")
