"""What is said and done aloud in a room. The words are passed on as they are."""

from server.world.english import sentence
from server.world.model import Actor
from server.world.world import World


def say(world: World, actor: Actor, words: str) -> None:
    world.tell(actor, f'You say, "{words}"', "speech")
    world.tell_of(actor, f'says, "{words}"', style="speech")
    world.observer.happened("say", actor, actor.room, words)


def emote(world: World, actor: Actor, deed: str) -> None:
    gap = "" if deed.startswith(("'s ", ", ")) else " "
    world.tell_room(actor.room, f"{sentence(actor.name)}{gap}{deed}")
    world.observer.happened("emote", actor, actor.room, deed)
