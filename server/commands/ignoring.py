"""The commands for ignoring another player."""

from server.commands.context import Context
from server.commands.finding import any_player
from server.commands.table import command
from server.social.ignoring import Ignoring
from server.text import english
from server.world.entities import Player


@command("Talking", "ignore [PLAYER]", reach="typed")
def ignore(ctx: Context[Player], ignoring: Ignoring) -> None:
    """Hides all that someone says, does, mails or offers you. They are not told. By itself, lists them."""
    if not ctx.args:
        names = [english.sentence(key) for key in ignoring.ignored_by(ctx.actor)]
        ctx.tell(f"You ignore {english.listed(names) if names else 'nobody'}.")
        return
    other = any_player(ctx.world, ctx.args)
    ignoring.start(ctx.actor, other)
    ctx.tell(f"You ignore {other.name}, until 'unignore {other.name}'.")


@command("Talking", "unignore PLAYER", reach="typed")
def unignore(ctx: Context[Player], ignoring: Ignoring) -> None:
    """Lets you hear someone again."""
    if not ignoring.stop(ctx.actor, ctx.args):
        raise ctx.ask_again("You are not ignoring anyone of that name.")
    ctx.tell(f"You will hear {english.sentence(ctx.args)} again.")
