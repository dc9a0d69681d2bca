"""The command for speaking to a whole zone."""

from server.actions import speech
from server.commands.context import Context
from server.commands.table import command
from server.social.posts import check_length
from server.world.entities import Actor


@command("Extras", "shout WORDS", "yell")
def shout(ctx: Context[Actor]) -> None:
    """Speaks to everyone in this zone. 'chat' reaches the whole world."""
    if not ctx.args:
        raise ctx.ask_again("Shout what?")
    check_length(ctx.args)
    speech.shout(ctx.world, ctx.actor, ctx.args)
