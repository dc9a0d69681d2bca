"""Things change hands."""

from server.content.definitions import DEEPEST_PACKING
from server.text.english import a, sentence
from server.world.entities import Actor, Holder, Room, Thing
from server.world.messages import Refusal
from server.world.world import World

MOST_HELD = 500  # by one player, NPC or container
MOST_IN_A_ROOM = 2000
MOST_IN_THE_WORLD = 500_000  # checked when a script makes one

_FULL = "There is no space left there."


def take(world: World, actor: Actor, thing: Thing) -> None:
    """From the room, or from a container that is within reach."""
    if thing.definition.is_npc:
        raise Refusal(sentence(f"{thing.name} would rather not be picked up."))
    if not thing.definition.portable:
        raise Refusal(f"You can't take {thing.name}.")
    source = f" from {thing.holder.name}" if isinstance(thing.holder, Thing) else ""
    _move(world, thing, actor, "You can't carry any more.")
    world.tell(actor, f"You take {thing.name}{source}.")
    world.tell_of(actor, f"takes {a(thing.definition.name)}{source}.")
    world.observer.happened("take", actor, actor.room, thing)


def drop(world: World, actor: Actor, thing: Thing) -> None:
    _move(world, thing, actor.room, "There is no space left here to drop anything.")
    world.tell(actor, f"You drop {thing.name}.")
    world.tell_of(actor, f"drops {a(thing.definition.name)}.")
    world.observer.happened("drop", actor, actor.room, thing)


def put(world: World, actor: Actor, thing: Thing, container: Thing) -> None:
    require_open(container)
    _move(world, thing, container, sentence(f"{container.name} is full."))
    world.tell(actor, f"You put {thing.name} in {container.name}.")
    world.tell_of(actor, f"puts {a(thing.definition.name)} in {container.name}.")
    world.observer.happened("put", actor, actor.room, thing, container)


def give(world: World, actor: Actor, thing: Thing, receiver: Actor) -> None:
    if receiver is actor:
        raise Refusal("You have it already.")
    _move(world, thing, receiver, sentence(f"{receiver.name} can't carry any more."))
    what = a(thing.definition.name)
    world.tell(actor, f"You give {thing.name} to {receiver.name}.")
    world.tell(receiver, sentence(f"{actor.name} gives you {what}."))
    world.tell_of(actor, f"gives {what} to {receiver.name}.", receiver)
    world.observer.happened("give", actor, actor.room, thing, receiver)


def transfer(world: World, thing: Thing, holder: Holder) -> None:
    """By a script: from anywhere to anywhere, unannounced."""
    _move(world, thing, holder, _FULL)
    world.observer.placed(thing)


def spawn(world: World, definition: str, holder: Holder) -> Thing:
    if len(world.things.by_id) >= MOST_IN_THE_WORLD:
        raise Refusal(f"The world holds {MOST_IN_THE_WORLD:,} things, and can take no more.")
    thing = world.things.spawn(definition, holder, world.clock.now())
    _check_space(thing, holder, _FULL)
    world.observer.placed(thing)
    return thing


def destroy(world: World, thing: Thing) -> None:
    """With all that it holds."""
    for inner in thing.things.copy():
        destroy(world, inner)
    world.observer.destroyed(thing)
    world.variables.forget(thing, world.variables.all(thing))
    world.things.destroy(thing)
    world.observer.placed(thing)


def require_open(container: Thing) -> None:
    if not container.definition.container:
        raise Refusal(sentence(f"{container.name} is not a container."))
    if container.is_shut:
        raise Refusal(sentence(f"{container.name} is {container.latch}."))


def _move(world: World, thing: Thing, holder: Holder, when_full: str) -> None:
    if isinstance(holder, Thing) and (thing is holder or thing in holder.holders()):
        raise Refusal(f"You can't put {thing.name} inside itself.")
    world.things.move(thing, holder)
    _check_space(thing, holder, when_full)


def _check_space(thing: Thing, holder: Holder, when_full: str) -> None:
    """After the move, which a refusal undoes."""
    if len(holder.things) > (MOST_IN_A_ROOM if isinstance(holder, Room) else MOST_HELD):
        raise Refusal(when_full)
    if isinstance(holder, Thing) and len(list(holder.holders())) + _depth(thing) > DEEPEST_PACKING:
        raise Refusal(f"Things can be packed {DEEPEST_PACKING} deep, and no deeper.")


def _depth(thing: Thing) -> int:
    return max((1 + _depth(inner) for inner in thing.things), default=0)
