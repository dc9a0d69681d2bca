"""What is said and done aloud. The words are passed on as they are."""

from collections.abc import Iterable

from server.text.english import sentence
from server.world.entities import Actor, Player
from server.world.messages import Speech, Style
from server.world.world import World

KINDS = ("say", "emote", "whisper", "tell")  # the channels that are not named by players


def deliver(
    world: World, talker: Actor, channel: str, listeners: Iterable[Actor], text: str, style: Style
) -> None:
    """All speech comes through here, so that a client can tell who spoke and on which channel."""
    if isinstance(talker, Player):
        if world.sanctions.all and world.sanctions.is_muted(talker):  # a script is speaking for them
            listeners = [listener for listener in listeners if listener is talker]
        if talker.key in world.choices.ignorers:
            listeners = [
                each for each in listeners if not (isinstance(each, Player) and each.ignores(talker))
            ]
    if links := [listener.link for listener in listeners if listener.link is not None]:
        speech = Speech((text, style))
        speech.channel, speech.talker = channel, talker.name
        world.journal.tell(links, (speech,))


def say(world: World, actor: Actor, words: str) -> None:
    others = [other for other in actor.room.players if other is not actor]
    deliver(world, actor, "say", (actor,), f'You say, "{words}"', "speech")
    deliver(world, actor, "say", others, f'{sentence(actor.name)} says, "{words}"', "speech")
    world.observer.happened("say", actor, actor.room, words)


def emote(world: World, actor: Actor, deed: str) -> None:
    gap = "" if deed.startswith(("'s ", ", ")) else " "
    deliver(world, actor, "emote", actor.room.players, f"{sentence(actor.name)}{gap}{deed}", "plain")
    world.observer.happened("emote", actor, actor.room, deed)
