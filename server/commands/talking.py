"""The commands for speech. What a player types is passed on as it is."""

import re

from server.actions import speech
from server.commands.context import Context
from server.commands.finding import people_here, person_here, player_online
from server.commands.phrases import without
from server.commands.table import command
from server.social.mail import Mail
from server.social.posts import check_length
from server.social.profiles import Profiles
from server.social.replies import Replies
from server.text import english
from server.text.matching import split_words
from server.text.words import first_word
from server.world.entities import Actor, Player
from server.world.refusal import Refusal
from server.world.world import World

_MOST_WORDS_IN_A_NAME = 6


@command("Talking", "say WORDS", "' \"", short="sa")
def say(ctx: Context[Actor]) -> None:
    """Speaks to everyone in the room."""
    if not ctx.args:
        raise ctx.ask_again("Say what?")
    words = ctx.args
    if words[-1] == '"' and ctx.memory:  # the game adds the quotation marks that a typist may have put
        quoted = re.fullmatch(r'"([^"]+)"', f'"{words}' if ctx.word == '"' else words)
        words = quoted[1] if quoted and quoted[1].strip() else words
    speech.say(ctx.world, ctx.actor, words)


@command("Extras", "shout WORDS", "yell")
def shout(ctx: Context[Actor]) -> None:
    """Speaks to everyone in this zone. 'chat' reaches the whole world."""
    ctx.require_args("Shout what?")
    check_length(ctx.args)
    speech.shout(ctx.world, ctx.actor, ctx.args)


@command("Talking", "emote DEED", ": pose me", short="em")
def emote(ctx: Context[Actor]) -> None:
    """Shows the room what you do: 'emote waves.' reads as your name and 'waves.'"""
    ctx.require_args("Emote what?")
    speech.emote(ctx.world, ctx.actor, ctx.args)


@command("Talking", "whisper PERSON WORDS")
def whisper(ctx: Context[Actor], replies: Replies) -> None:
    """Speaks to one person in the room. The others see only that you whisper."""
    name, words = _listener_and_words(ctx, without(without(ctx.args, "to"), "the"))
    if not words:
        raise ctx.ask_again("Whisper what to whom?")
    listener = person_here(ctx, name)
    speech.whisper(ctx.world, ctx.actor, listener, words)
    replies.note(ctx.actor, listener)


@command("Talking", "tell PLAYER WORDS", "page msg", short="te")
def tell(ctx: Context[Actor], replies: Replies, mail: Mail, profiles: Profiles) -> None:
    """Speaks to one player, wherever they are. For someone who is away, it leaves a message."""
    name, words = _name_and_words(ctx.args)
    if not words:
        raise ctx.ask_again("Tell whom what?")
    _tell(ctx, replies, mail, profiles, name, words)


@command("Talking", "reply WORDS", "r", reach="typed")
def reply(ctx: Context[Player], replies: Replies, mail: Mail, profiles: Profiles) -> None:
    """Answers whoever last told or whispered you something."""
    if (other := replies.last_speaker(ctx.actor)) is None:
        raise Refusal("Nobody has told you anything yet.")
    ctx.require_args("Reply what?")
    _tell(ctx, replies, mail, profiles, other.name, ctx.args)


@command("Talking", "talk PERSON", "speak ask", reach="typed")
def talk(ctx: Context[Player]) -> None:
    """Starts a conversation with a character, in a world that has given them something to say."""
    name = without(without(ctx.args, "to", "with"), "the")
    if not name:
        raise ctx.ask_again("Talk to whom?")
    person = person_here(ctx, _listener_and_words(ctx, f"{name} .")[0])
    start = "" if isinstance(person, Player) else english.sentence(f"{person.name} has nothing to tell you. ")
    raise Refusal(f"{start}To speak to everyone here, type: say WORDS")


def addressee(world: World, args: str) -> Player | None:
    """Return the player whose whole name starts the words that follow `tell`."""
    return world.players.get(_name_and_words(args)[0].casefold().rstrip(",:"))


def _name_and_words(args: str) -> tuple[str, str]:
    """Split `bob hello`, or `bob=hello` as it is typed on a MUSH."""
    name, _, words = args.partition("=")
    return first_word(args) if " " in name or not words else (name, words.lstrip())


def _listener_and_words(ctx: Context[Actor], args: str) -> tuple[str, str]:
    """Split off the most words that follow one another in the name of someone here, or else one word."""
    labels = [f" {' '.join(split_words(each.label))} " for each in people_here(ctx)]
    for count in range(_MOST_WORDS_IN_A_NAME, 1, -1):
        *name, words = args.split(maxsplit=count) or [""]
        plain = split_words(" ".join(name))
        is_name = len(name) == count and len(plain) >= count and plain[-1] not in (*english.ARTICLES, "of")
        if is_name and any(f" {' '.join(plain)} " in label for label in labels):
            return " ".join(name), words
    return _name_and_words(args)


def _tell(
    ctx: Context[Actor], replies: Replies, mail: Mail, profiles: Profiles, name: str, words: str
) -> None:
    away = addressee(ctx.world, name)
    if away and not away.is_online and isinstance(ctx.actor, Player):
        ctx.tell(f"{away.name} is not playing right now.")
        mail.send(ctx.actor, away, words)
    else:
        listener = player_online(ctx.world, name)
        speech.tell(ctx.world, ctx.actor, listener, words)
        replies.note(ctx.actor, listener)
        if absence := profiles.absence(ctx.actor, listener):
            ctx.tell(absence, "quoted")
