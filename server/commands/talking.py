"""The commands for speech. What a player types is passed on as it is."""

from server.actions import speech
from server.commands.context import Context
from server.commands.finding import person_here, player_online
from server.commands.phrases import without
from server.commands.table import command
from server.social.mail import Mail
from server.social.profiles import Profiles
from server.social.replies import Replies
from server.text.words import first_word
from server.world.entities import Actor, Player
from server.world.refusal import Refusal


@command("Talking", "say WORDS", "' \"")
def say(ctx: Context[Actor]) -> None:
    """Speaks to everyone in the room."""
    if not ctx.args:
        raise ctx.ask_again("Say what?")
    speech.say(ctx.world, ctx.actor, ctx.args)


@command("Talking", "emote DEED", ": pose me")
def emote(ctx: Context[Actor]) -> None:
    """Shows the room what you do: 'emote waves.' reads as your name and 'waves.'"""
    if not ctx.args:
        raise ctx.ask_again("Emote what?")
    speech.emote(ctx.world, ctx.actor, ctx.args)


@command("Talking", "whisper PERSON WORDS")
def whisper(ctx: Context[Actor], replies: Replies) -> None:
    """Speaks to one person in the room. The others see only that you whisper."""
    name, words = first_word(without(without(ctx.args, "to"), "the"))
    if not words:
        raise ctx.ask_again("Whisper what to whom?")
    listener = person_here(ctx, name)
    speech.whisper(ctx.world, ctx.actor, listener, words)
    replies.note(ctx.actor, listener)


@command("Talking", "tell PLAYER WORDS", "page")
def tell(ctx: Context[Actor], replies: Replies, mail: Mail, profiles: Profiles) -> None:
    """Speaks to one player, wherever they are. For someone who is away, it leaves a message."""
    name, words = first_word(ctx.args)
    if not words:
        raise ctx.ask_again("Tell whom what?")
    _tell(ctx, replies, mail, profiles, name, words)


@command("Talking", "reply WORDS", "r", reach="typed")
def reply(ctx: Context[Player], replies: Replies, mail: Mail, profiles: Profiles) -> None:
    """Answers whoever last told or whispered you something."""
    if (other := replies.last_speaker(ctx.actor)) is None:
        raise Refusal("Nobody has told you anything yet.")
    if not ctx.args:
        raise ctx.ask_again("Reply what?")
    _tell(ctx, replies, mail, profiles, other.name, ctx.args)


def _tell(
    ctx: Context[Actor], replies: Replies, mail: Mail, profiles: Profiles, name: str, words: str
) -> None:
    away = ctx.world.players.get(name.casefold().rstrip(",:"))
    if away and not away.is_online and isinstance(ctx.actor, Player):
        ctx.tell(f"{away.name} is not playing right now.")
        mail.send(ctx.actor, away, words)
    else:
        listener = player_online(ctx.world, name)
        speech.tell(ctx.world, ctx.actor, listener, words)
        replies.note(ctx.actor, listener)
        if absence := profiles.absence(ctx.actor, listener):
            ctx.tell(absence)
