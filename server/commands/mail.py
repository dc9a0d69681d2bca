"""The command for mail."""

from server.commands.context import Context
from server.commands.finding import any_player
from server.commands.table import command
from server.social.mail import Mail
from server.text import english
from server.text.words import first_word
from server.world.entities import Player


@command("Talking", "mail [PLAYER WORDS | clear]", reach="typed")
def mail_(ctx: Context[Player], mail: Mail) -> None:
    """Leaves a message for someone. By itself it shows yours, and 'mail clear' throws them away."""
    name, words = first_word(ctx.args)
    own, now = mail.waiting_for(ctx.actor), ctx.world.clock.now()
    if words:
        mail.send(ctx.actor, any_player(ctx.world, name), words)
    elif name.lower() == "clear":
        mail.clear(ctx.actor)
        ctx.tell(f"You throw away {english.counted(len(own), 'message')}.")
    elif name.lower() in ("", "read"):
        lines = [f"From {post.author}, {english.span(now - post.at)} ago: {post.text}" for post in own]
        ctx.tell("\n".join([*lines, "'mail clear' throws these away."]) if own else "You have no mail.")
    else:
        raise ctx.ask_again("Mail them what?")
