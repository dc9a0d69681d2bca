"""Things change hands."""

from server.world.english import a, sentence
from server.world.messages import Refusal
from server.world.model import Holder, Player, Room, Thing
from server.world.plans import DEEPEST_PACKING
from server.world.world import World

MOST_HELD = 500  # by one player, NPC or container
MOST_IN_A_ROOM = 2000


def take(world: World, player: Player, thing: Thing) -> None:
    """From the room, or from a container that is within reach."""
    if thing.plan.is_npc:
        raise Refusal(sentence(f"{thing.name} would rather not be picked up."))
    if not thing.plan.portable:
        raise Refusal(f"You can't take {thing.name}.")
    source = f" from {thing.holder.name}" if isinstance(thing.holder, Thing) else ""
    _move(world, thing, player, "You can't carry any more.")
    world.tell(player, f"You take {thing.name}{source}.")
    world.tell_room(player.room, f"{player.name} takes {a(thing.plan.name)}{source}.", player)


def drop(world: World, player: Player, thing: Thing) -> None:
    _move(world, thing, player.room, "There is no space left here to drop anything.")
    world.tell(player, f"You drop {thing.name}.")
    world.tell_room(player.room, f"{player.name} drops {a(thing.plan.name)}.", player)


def put(world: World, player: Player, thing: Thing, container: Thing) -> None:
    require_open(container)
    if thing is container or thing in container.holders():
        raise Refusal(f"You can't put {thing.name} inside itself.")
    _move(world, thing, container, sentence(f"{container.name} is full."))
    world.tell(player, f"You put {thing.name} in {container.name}.")
    world.tell_room(player.room, f"{player.name} puts {a(thing.plan.name)} in {container.name}.", player)


def give(world: World, player: Player, thing: Thing, receiver: Player | Thing) -> None:
    if receiver is player:
        raise Refusal("You have it already.")
    _move(world, thing, receiver, sentence(f"{receiver.name} can't carry any more."))
    what = a(thing.plan.name)
    world.tell(player, f"You give {thing.name} to {receiver.name}.")
    if isinstance(receiver, Player):
        world.tell(receiver, f"{player.name} gives you {what}.")
    world.tell_room(player.room, f"{player.name} gives {what} to {receiver.name}.", player, receiver)


def require_open(container: Thing) -> None:
    if not container.plan.container:
        raise Refusal(sentence(f"{container.name} is not a container."))
    if container.latch in ("closed", "locked"):
        raise Refusal(sentence(f"{container.name} is {container.latch}."))


def _move(world: World, thing: Thing, holder: Holder, when_full: str) -> None:
    if len(holder.things) >= (MOST_IN_A_ROOM if isinstance(holder, Room) else MOST_HELD):
        raise Refusal(when_full)
    if isinstance(holder, Thing) and len(list(holder.holders())) + _depth(thing) > DEEPEST_PACKING:
        raise Refusal(f"Things can be packed {DEEPEST_PACKING} deep, and no deeper.")
    world.things.move(thing, holder)


def _depth(thing: Thing) -> int:
    return max((1 + _depth(inner) for inner in thing.things), default=0)
