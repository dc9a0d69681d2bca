"""The commands for a player's own account."""

from server.accounts.clients import Client
from server.accounts.roles import Roles
from server.commands.context import Context
from server.commands.table import command
from server.social.staff_log import StaffLog
from server.world.entities import Player
from server.world.refusal import Refusal


@command("Account", "quit", "logout logoff", reach="guarded", wordings=["log out|off"])
def quit_(ctx: Context[Player], client: Client) -> None:
    """Leaves the game. Your place, your things and your program are kept, as they are at every moment."""
    ctx.end_line()
    client.quit("Goodbye. Everything will be as you left it.")


@command("Account", "password [OLD NEW]", reach="guarded")
def password(ctx: Context[Player], client: Client) -> None:
    """Changes your password. By itself it asks for the old one and the new one, and hides them."""
    client.change_password(ctx.args)


@command("Account", "account delete", reach="typed")
def account(ctx: Context[Player], client: Client, roles: Roles) -> None:
    """Deletes your character for good, with all your things, mail and programs. It asks for your password."""
    if ctx.args.lower() != "delete":
        raise ctx.ask_again("Do you want to delete your character?")
    if roles.has(ctx.actor, "admin"):
        raise Refusal("An admin cannot be deleted. Another admin can change your role first.")
    client.delete_character()


@command("Account", "claim CODE", reach="guarded")
def claim(ctx: Context[Player], roles: Roles, staff_log: StaffLog) -> None:
    """Makes you the first admin. While there is none, the server shows the code on its console."""
    roles.redeem_claim(ctx.args)
    roles.grant(ctx.actor, "admin")
    ctx.tell("You are now an admin.")
    staff_log.record(ctx.actor, f"made {ctx.actor.name} an admin")
