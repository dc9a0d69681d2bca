"""Doors and lids open, close, lock and unlock."""

from typing import Literal

from server.world.english import sentence, the
from server.world.messages import Refusal
from server.world.model import Exit, Player, Thing
from server.world.plans import Latch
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
    return target.plan.key if isinstance(target, Thing) else target.door.plan.key if target.door else None


def name_of(target: Latched) -> str:
    return target.name if isinstance(target, Thing) else the(target.plan.door_name)


def carried_key(player: Player, target: Latched) -> Thing | None:
    """In hand, or in a container that is open."""
    for thing in player.all_things():
        if thing.plan.definition == key_of(target):
            around = [holder for holder in thing.holders() if isinstance(holder, Thing)]
            if all(holder.latch in (None, "open") for holder in around):
                return thing
    return None


def operate(world: World, player: Player, verb: Verb, target: Latched, key: Thing | None = None) -> None:
    """Finding it as wanted already is no refusal, so a program's `M(open door)` goes on."""
    needed, result, heard = _EFFECTS[verb]
    latch, name = latch_of(target), name_of(target)
    if latch is None:
        raise Refusal(f"You can't {verb} {name}.")
    if latch == result or (verb, latch) in (("close", "locked"), ("unlock", "open")):
        world.tell(player, sentence(f"{name} is already {'unlocked' if verb == 'unlock' else result}."))
        return
    using = f" with {_key(player, target, key).name}" if verb in ("lock", "unlock") else ""
    if latch != needed:
        raise Refusal(sentence(f"{name} is locked.") if latch == "locked" else f"Close {name} first.")
    set_latch(world, target, result)
    world.tell(player, f"You {verb} {name}{using}.")
    world.tell_room(player.room, f"{player.name} {verb}s {name}.", player)
    if isinstance(target, Exit) and target.to is not player.room:
        for far in target.to.exits.values():
            if far.door is target.door:
                world.tell_room(target.to, sentence(f"{name_of(far)} {heard}."))


def set_latch(world: World, target: Latched, latch: Latch) -> None:
    if isinstance(target, Thing):
        world.journal.assign(target, "changed_latch", latch)
        world.journal.touch(target)
    elif target.door:
        world.journal.assign(target.door, "latch", latch)
        world.journal.touch(target.door)


def _key(player: Player, target: Latched, offered: Thing | None) -> Thing:
    if key_of(target) is None:
        raise Refusal(sentence(f"{name_of(target)} has no keyhole."))
    if offered and offered.plan.definition != key_of(target):
        raise Refusal(sentence(f"{offered.name} does not fit {name_of(target)}."))
    key = offered or carried_key(player, target)
    if key is None:
        raise Refusal(f"You don't have the key to {name_of(target)}.")
    return key
