"""Taking, dropping, packing, giving and using things, and how scripts move, make and destroy them."""

from server.actions import latches
from server.actions.action import perform
from server.actions.perception import description, show_others
from server.content.definitions import DEEPEST_PACKING
from server.text.english import a, sentence
from server.world.entities import Actor, Holder, Player, Room, Thing
from server.world.events import Event
from server.world.refusal import Refusal
from server.world.world import World

MOST_HELD = 500  # by one player, NPC or container
MOST_IN_A_ROOM = 2000
# So that nobody can shut others out of a place by filling it, a full place still takes this part of its
# limit from each other player, and from the world's own scripts, until it holds twice its limit.
_FAIR_SHARE = 1 / 20
MOST_IN_THE_WORLD = 500_000  # checked when a script makes one

_FULL = "There is no space left there."


def take(world: World, actor: Actor, thing: Thing) -> None:
    """Pick a thing up from the room, or from a container that is within reach."""
    if thing.definition.is_npc:
        raise Refusal(sentence(f"{thing.name} would rather not be picked up."))
    if not thing.definition.portable:
        raise Refusal(f"You can't take {thing.name}.")
    source = f" from {thing.holder.name}" if isinstance(thing.holder, Thing) else ""
    perform(
        world,
        Event("take", actor, actor.room, (thing,)),
        lambda: _move(world, thing, actor, "You can't carry any more."),
        to_actor=f"You take {thing.name}{source}.",
        to_others=sentence(f"{actor.name} takes {a(thing.label)}{source}."),
    )


def drop(world: World, actor: Actor, thing: Thing) -> None:
    perform(
        world,
        Event("drop", actor, actor.room, (thing,)),
        lambda: _move(world, thing, actor.room, "There is no space left here to drop anything."),
        to_actor=f"You drop {thing.name}.",
        to_others=sentence(f"{actor.name} drops {a(thing.label)}."),
    )


def put(world: World, actor: Actor, thing: Thing, container: Thing) -> None:
    require_open(container)
    perform(
        world,
        Event("put", actor, actor.room, (thing, container)),
        lambda: _move(world, thing, container, sentence(f"{container.name} is full.")),
        to_actor=f"You put {thing.name} in {container.name}.",
        to_others=sentence(f"{actor.name} puts {a(thing.label)} in {container.name}."),
    )


def give(world: World, actor: Actor, thing: Thing, receiver: Actor, is_forced: bool = False) -> None:
    if receiver is actor:
        raise Refusal("You have it already.")
    perform(
        world,
        Event("give", actor, actor.room, (thing, receiver)),
        lambda: _move(world, thing, receiver, sentence(f"{receiver.name} can't carry any more.")),
        to_actor=f"You give {thing.name} to {receiver.name}.",
        target=receiver,
        to_target=sentence(f"{actor.name} gives you {a(thing.label)}."),
        to_others=sentence(f"{actor.name} gives {a(thing.label)} to {receiver.name}."),
        is_forced=is_forced,
    )


def show(world: World, actor: Actor, thing: Thing, viewer: Actor) -> None:
    if viewer is actor:
        raise Refusal("To see it yourself, look at it.")
    perform(
        world,
        Event("show", actor, actor.room, (thing, viewer)),
        to_actor=f"You show {thing.name} to {viewer.name}.",
        target=viewer,
        to_target=sentence(
            f"{actor.name} shows you {a(thing.label)}. {description(world, viewer, thing)}".rstrip()
        ),
        to_others=sentence(f"{actor.name} shows {a(thing.label)} to {viewer.name}."),
        is_private=True,  # a world may have a token of its own called `show`
    )


def use(world: World, actor: Actor, thing: Thing) -> None:
    perform(
        world,
        Event("use", actor, actor.room, (thing,)),
        to_actor=thing.definition.use or f"You use {thing.name}.",
        to_others=sentence(f"{actor.name} uses {a(thing.label)}."),
    )


def use_key(world: World, actor: Actor, key: Thing, lock: latches.Latched) -> None:
    """Unlock a lock that is locked, or lock one that is not. That counts as using the key too."""
    verb: latches.Verb = "unlock" if latches.latch_of(lock) == "locked" else "lock"
    event = Event("use", actor, actor.room, (key,))
    perform(world, event, lambda: latches.operate(world, actor, verb, lock, key))


def use_up(world: World, npc: Thing, thing: Thing) -> None:
    """Destroy a thing that an NPC's ability has consumed, in sight of the room."""
    show_others(world, npc, sentence(f"{npc.name} uses up {a(thing.label)}."))
    destroy(world, thing)


def transfer(world: World, thing: Thing, holder: Holder) -> None:
    """Move a thing from anywhere to anywhere, as a script does. Nobody is told."""
    _move(world, thing, holder, _FULL)
    world.hooks.observer.placed(thing)


def leave_behind(world: World, thing: Thing, room: Room) -> None:
    """Put a home's thing down as its carrier leaves. No room is too full for that."""
    world.things.move(thing, room)
    world.hooks.observer.placed(thing)


def spawn(world: World, definition: str, holder: Holder) -> Thing:
    if len(world.things.by_id) >= MOST_IN_THE_WORLD:
        raise Refusal(f"The world holds {MOST_IN_THE_WORLD:,} things, and can take no more.")
    thing = world.things.spawn(definition, holder, world.clock.now())
    _claim_space(world, thing, holder, _FULL)
    most = world.home_quotas.things
    if thing.home and len(world.things.copies_of_all(world.definition.part(thing.home).things)) > most:
        raise Refusal(f"A home can have {most:,} things.")
    world.hooks.observer.placed(thing)
    return thing


def destroy(world: World, thing: Thing) -> None:
    """Destroy a thing, with all that it holds."""
    for inner in thing.things.copy():
        destroy(world, inner)
    world.hooks.observer.destroyed(thing)
    for hook in world.hooks.on_destroy:
        hook(thing)
    world.variables.forget(thing, world.variables.all(thing))
    world.names.pop(thing.id, None)
    world.things.destroy(thing)
    world.hooks.observer.placed(thing)


def require_open(container: Thing) -> None:
    if not container.definition.container:
        raise Refusal(sentence(f"{container.name} is not a container."))
    if container.is_shut:
        raise Refusal(sentence(f"{container.name} is {container.latch}."))


def _move(world: World, thing: Thing, holder: Holder, when_full: str) -> None:
    if isinstance(holder, Thing) and (thing is holder or thing in holder.holders()):
        raise Refusal(f"You can't put {thing.name} inside itself.")
    world.things.move(thing, holder)
    _claim_space(world, thing, holder, when_full)


def _claim_space(world: World, thing: Thing, holder: Holder, when_full: str) -> None:
    """Note who caused a move, and refuse it if it has overfilled the holder. The refusal undoes the move."""
    if thing.home or world.journal.in_homes:
        _require_same_side(thing, holder)
    cause = world.acting_player.id if world.acting_player else ""
    world.journal.assign(thing, "placed_by", cause)
    count, most = len(holder.things), MOST_IN_A_ROOM if isinstance(holder, Room) else MOST_HELD
    if count > most and (
        count > 2 * most or sum(each.placed_by == cause for each in holder.things) > most * _FAIR_SHARE
    ):
        raise Refusal(when_full)
    if isinstance(holder, Thing) and len(list(holder.holders())) + _depth(thing) > DEEPEST_PACKING:
        raise Refusal(f"Things can be packed {DEEPEST_PACKING} deep, and no deeper.")


def _require_same_side(thing: Thing, holder: Holder) -> None:
    """Keep a home's things in it, and leave all else that is brought there with the players."""
    if isinstance(holder, Player):
        if not thing.home or (holder.is_online and holder.room.home == thing.home):
            return
    elif holder.home == thing.home:
        return
    if thing.home:
        raise Refusal(sentence(f"{thing.name} was made in a home, and stays with the things of that home."))
    raise Refusal(sentence(f"{thing.name} is from outside, and can't be left in a home."))


def _depth(thing: Thing) -> int:
    return max((1 + _depth(inner) for inner in thing.things), default=0)
