"""Opening, closing, locking and unlocking doors and lids. Their state is called the latch."""

from typing import Literal

from server.actions.action import perform
from server.actions.perception import show_room_event
from server.content.definitions import Latch
from server.text.english import sentence, the
from server.world.entities import Actor, Exit, Thing
from server.world.events import Event
from server.world.refusal import Refusal
from server.world.world import World

Verb = Literal["open", "close", "lock", "unlock"]
Latched = Exit | Thing

# For each verb, the state that it needs, the state that it leaves, and how the far side hears of it.
_EFFECTS: dict[Verb, tuple[Latch, Latch, str]] = {
    "open": ("closed", "open", "opens"),
    "close": ("open", "closed", "closes"),
    "lock": ("closed", "locked", "locks with a click"),
    "unlock": ("locked", "closed", "unlocks with a click"),
}


def latch_of(target: Latched) -> Latch | None:
    return target.latch if isinstance(target, Thing) else target.door.latch if target.door else None


def key_of(target: Latched) -> str | None:
    if isinstance(target, Thing):
        return target.definition.key
    return target.door.definition.key if target.door else None


def name_of(target: Latched) -> str:
    return target.name if isinstance(target, Thing) else the(target.definition.door_name or "door")


def carried_key(actor: Actor, target: Latched) -> Thing | None:
    """Find the key to a door or lid that an actor carries, in hand or in a container that is open."""
    for thing in actor.all_things():
        if thing.definition.id == key_of(target):
            around = [holder for holder in thing.holders() if isinstance(holder, Thing)]
            if not any(holder.is_shut for holder in around):
                return thing
    return None


def operate(world: World, actor: Actor, verb: Verb, target: Latched, key: Thing | None = None) -> None:
    """Have an actor open, close, lock or unlock a door or a lid.

    If it is as wanted already, that is no refusal, so that a program's `M(open door)` goes on.
    """
    needed, result, _ = _EFFECTS[verb]
    latch, name = latch_of(target), name_of(target)
    if latch is None:
        raise Refusal(f"You can't {verb} {name}.")
    if _is_already(verb, latch):
        world.tell(actor, sentence(f"{name} is already {'unlocked' if verb == 'unlock' else result}."))
        return
    using = f" with {_key(actor, target, key).name}" if verb in ("lock", "unlock") else ""
    if latch != needed:
        raise Refusal(sentence(f"{name} is locked.") if latch == "locked" else f"Close {name} first.")
    perform(
        world,
        Event(verb, actor, actor.room, (target,)),
        lambda: _change(world, verb, target, result, by=actor),
        to_actor=f"You {verb} {name}{using}.",
        to_others=sentence(f"{actor.name} {verb}s {name}."),
    )


def force(world: World, verb: Verb, target: Latched) -> None:
    """Change a latch as a script does: with no key, and from any state. It raises no event."""
    latch, result = latch_of(target), _EFFECTS[verb][1]
    if latch is None:
        raise Refusal(sentence(f"{name_of(target)} has no lid."))
    if not _is_already(verb, latch):
        _change(world, verb, target, result, by=None)


def reset_door(world: World, exit: Exit) -> None:
    """Put a door back as the files say. Each side sees it move, if it does."""
    if exit.door is None:
        return
    before, after = exit.door.latch, exit.door.definition.latch
    if before != after:
        verb: Verb = "open" if after == "open" else "close" if before == "open" else "lock"
        _change(world, "unlock" if (before, after) == ("locked", "closed") else verb, exit, after, None)
    for side in exit.door.definition.sides:
        world.door_latches.pop(side, None)


def _is_already(verb: Verb, latch: Latch) -> bool:
    return latch == _EFFECTS[verb][1] or (verb, latch) in (("close", "locked"), ("unlock", "open"))


def _change(world: World, verb: Verb, target: Latched, latch: Latch, by: Actor | None) -> None:
    """Set a latch. Each side of a door sees it move, except the side that saw who moved it."""
    if isinstance(target, Thing):
        target.changed_latch = latch
        return
    for side in target.door.definition.sides if target.door else ():
        world.door_latches[side] = latch
        room = world.rooms.get(side[0])
        if room and not (by and room is by.room) and side[1] in room.exits:
            exit = room.exits[side[1]]
            if exit.door:  # or a script has led this side elsewhere
                show_room_event(world, room, exit, sentence(f"{name_of(exit)} {_EFFECTS[verb][2]}."), by)


def _key(actor: Actor, target: Latched, offered: Thing | None) -> Thing:
    if key_of(target) is None:
        raise Refusal(sentence(f"{name_of(target)} has no keyhole."))
    if offered and offered.definition.id != key_of(target):
        raise Refusal(sentence(f"{offered.name} does not fit {name_of(target)}."))
    key = offered or carried_key(actor, target)
    if key is None:
        raise Refusal(f"You don't have the key to {name_of(target)}.")
    return key
