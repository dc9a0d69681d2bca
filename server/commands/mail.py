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
    if words:
        mail.send(ctx.actor, any_player(ctx.world, name), words)
    elif name.lower() == "clear":
        unread = [] if mail.has_read(ctx.actor) else _read(ctx, mail)  # nothing is thrown away unseen
        ctx.tell_quoted(unread, f"You throw away {english.counted(mail.clear(ctx.actor), 'message')}.")
        mail.announce(ctx.actor)
    elif name.lower() in ("", "read"):
        lines = _read(ctx, mail)
        ctx.tell_quoted(lines, "'mail clear' throws these away." if lines else "You have no mail.")
    else:
        raise ctx.ask_again("Mail them what?")


def _read(ctx: Context[Player], mail: Mail) -> list[str]:
    now = ctx.world.clock.now()
    return [
        f"From {post.author}, {english.span(now - post.at)} ago: {post.text}" for post in mail.read(ctx.actor)
    ]
