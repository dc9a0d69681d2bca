"""Saying, shouting, emoting, whispering and telling. The words are passed on as they are."""

from server.actions import perception
from server.actions.action import perform
from server.text.english import sentence
from server.world.entities import Actor, Player
from server.world.events import Event
from server.world.journal import Gesture, Speech
from server.world.world import World

KINDS = ("say", "emote", "whisper", "tell")  # each is the name of an action, and of its channel for clients


def say(world: World, actor: Actor, words: str, is_forced: bool = False) -> None:
    perform(
        world,
        Event("say", actor, actor.room, (words,)),
        to_actor=Speech(f'You say, "{words}"', "speech", "say", actor.name),
        to_others=Speech(f'{sentence(actor.name)} says, "{words}"', "speech", "say", actor.name),
        is_forced=is_forced,
    )


def shout(world: World, actor: Actor, words: str) -> None:
    """Speak to a whole zone. Whatever objects to saying objects to this, but scripts do not hear it."""
    own = Speech(f'You shout, "{words}"', "speech", "shout", actor.name)
    perform(world, Event("say", actor, actor.room, (words,)), to_actor=own, is_private=True)
    zone = actor.room.zone
    audience = [each for each in world.online.values() if each.room.zone is zone and each is not actor]
    heard = Speech(f'{sentence(actor.name)} shouts, "{words}"', "speech", "shout", actor.name)
    perception.show(world, actor, audience, heard)


def emote(world: World, actor: Actor, deed: str, is_forced: bool = False) -> None:
    gap = "" if deed.startswith(("'s ", ", ")) else " "
    line = Gesture(f"{sentence(actor.name)}{gap}{deed}", "quoted", "emote", actor.name)
    event = Event("emote", actor, actor.room, (deed,))
    perform(world, event, to_actor=line, to_others=line, is_forced=is_forced)


def whisper(world: World, actor: Actor, listener: Actor, words: str) -> None:
    heard = Speech(f'{sentence(actor.name)} whispers to you, "{words}"', "private", "whisper", actor.name)
    perform(
        world,
        Event("whisper", actor, actor.room, (words, listener)),
        to_actor=Speech(f'You whisper to {listener.name}, "{words}"', "private", "whisper", actor.name),
        target=listener,
        to_target="" if listener is actor else heard,
        to_others=sentence(f"{actor.name} whispers to {listener.name}."),
        is_private=True,
    )


def tell(world: World, actor: Actor, listener: Player, words: str) -> None:
    perform(
        world,
        Event("tell", actor, actor.room, (words, listener)),
        to_actor=Speech(f'You tell {listener.name}, "{words}"', "private", "tell", actor.name),
        target=listener,
        to_target=Speech(f'{sentence(actor.name)} tells you, "{words}"', "private", "tell", actor.name),
        is_private=True,
    )
