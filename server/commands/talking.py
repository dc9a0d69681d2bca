"""Speech. What a player types is passed on as it is."""

from __future__ import annotations

from typing import TYPE_CHECKING

from server.actions import speech
from server.commands.finding import person_here, player_online, without
from server.commands.mail import leave_message
from server.commands.table import command, first_word, usage
from server.text.english import sentence
from server.world.entities import Actor, Player
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.game import Game


@command("Talking", "say WORDS", "' \"")
def say(game: Game, actor: Actor, args: str) -> None:
    """Speaks to everyone in the room."""
    if not args:
        raise usage("say", "Say what?")
    game.world.sanctions.require_voice(actor)
    speech.say(game.world, actor, args)


@command("Talking", "emote DEED", ": pose me")
def emote(game: Game, actor: Actor, args: str) -> None:
    """Shows the room what you do: 'emote waves.' reads as your name and 'waves.'"""
    if not args:
        raise usage("emote", "Emote what?")
    game.world.sanctions.require_voice(actor)
    speech.emote(game.world, actor, args)


@command("Talking", "whisper PERSON WORDS")
def whisper(game: Game, actor: Actor, args: str) -> None:
    """Speaks to one person in the room. The others see only that you whisper."""
    name, words = first_word(without(without(args, "to"), "the"))
    if not words:
        raise usage("whisper", "Whisper what to whom?")
    listener = person_here(actor, name)
    _confide(game, actor, "whisper", actor, f'You whisper to {listener.name}, "{words}"')
    if listener is not actor:
        _confide(game, actor, "whisper", listener, f'{sentence(actor.name)} whispers to you, "{words}"')
    game.world.tell_of(actor, f"whispers to {listener.name}.", listener)


@command("Talking", "tell PLAYER WORDS", "page")
def tell(game: Game, actor: Actor, args: str) -> None:
    """Speaks to one player, wherever they are. For someone who is away, it leaves a message."""
    name, words = first_word(args)
    if not words:
        raise usage("tell", "Tell whom what?")
    away = game.world.players.get(name.casefold().rstrip(",:"))
    if away and not away.link and isinstance(actor, Player):
        game.world.tell(actor, f"{away.name} is not playing right now.")
        leave_message(game.world, actor, away, words)
        return
    listener = player_online(game.world, name)
    _confide(game, actor, "tell", actor, f'You tell {listener.name}, "{words}"')
    _confide(game, actor, "tell", listener, f'{sentence(actor.name)} tells you, "{words}"')


@command("Talking", "reply WORDS", "r", reach="typed")
def reply(game: Game, player: Player, args: str) -> None:
    """Answers whoever last told or whispered you something."""
    if not (args and player.reply_to):
        raise (
            usage("reply", "Reply what?") if player.reply_to else Refusal("Nobody has told you anything yet.")
        )
    tell(game, player, f"{player.reply_to} {args}")


def _confide(game: Game, talker: Actor, channel: str, listener: Actor, text: str) -> None:
    game.world.sanctions.require_voice(talker)
    is_another = isinstance(talker, Player) and listener is not talker
    if is_another and isinstance(listener, Player) and not listener.ignores(talker):
        game.world.journal.assign(listener, "reply_to", talker.name)
    speech.deliver(game.world, talker, channel, (listener,), text, "private")
