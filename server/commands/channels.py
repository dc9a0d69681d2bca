"""The commands for channels."""

from server.commands.context import Context
from server.commands.table import command
from server.social.channels import PUBLIC, Channels
from server.text import english
from server.text.words import first_word
from server.world.entities import Player

_MOST_LISTED = 200


@command("Talking", "chat WORDS", "gossip ooc", reach="typed")
def chat(ctx: Context[Player], channels: Channels) -> None:
    """Speaks to everyone who is playing. 'channel leave chat' silences it, and 'history' replays it."""
    ctx.require_args("Chat what?")
    channels.speak(ctx.actor, PUBLIC, ctx.args)


@command("Talking", "channel [NAME WORDS | join NAME | leave NAME]", "channels", reach="typed")
def channel(ctx: Context[Player], channels: Channels) -> None:
    """Lists the channels, speaks on one, joins one or leaves it. Joining a new one makes it."""
    word, rest = first_word(ctx.args)
    word, player = word.lower(), ctx.actor
    if word in ("", "list"):
        lines = [
            f"  {name}: {count:,} listening{', with you' if channels.is_on(player, name) else ''}"
            for name, count in list(channels.listeners(player).items())[:_MOST_LISTED]
        ]
        ctx.tell("\n".join(["Channels:", *lines]))
    elif not rest:
        raise ctx.ask_again("What about it?")
    elif word == "join":
        name = channels.join(player, rest)
        ctx.tell(f"You are on {name}. 'channel {name} WORDS' speaks there.")
    elif word == "leave":
        ctx.tell(f"You leave {channels.leave(player, rest)}.")
    else:
        channels.speak(player, word, rest)


@command("Talking", "history [CHANNEL]", reach="typed")
def history(ctx: Context[Player], channels: Channels) -> None:
    """Shows the last hundred lines of a channel, by default chat."""
    name, posts = channels.history(ctx.actor, ctx.args or PUBLIC)
    now = ctx.world.clock.now()
    lines = [f"{english.span(now - post.at)} ago [{name}] {post.author}: {post.text}" for post in posts]
    ctx.tell_quoted(lines, "" if lines else f"Nothing has been said on {name}.")
