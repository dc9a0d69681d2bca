"""Health, and how it comes back with time and with rest."""

import math
from typing import TypeGuard, cast

from server.kits.api import Actor, Entity, Event, KitWorld, Player, Room, Thing, whole_number
from server.kits.combat.declaration import MOST_HEALTH, CombatRules, Fighter, kit
from server.kits.combat.levels import level_of

SECONDS_TO_HEAL, SECONDS_WHILE_RESTING = 20, 3  # for a tenth of one's health

_HEALTH = kit.state("health", -1)  # -1 while it is full
_EXTRA_HEALTH = kit.state("extra_health", 0)  # what scripts have added to the greatest health
RESTING = kit.state("resting", False)
OPPONENT = kit.state("opponent", cast(Actor | None, None))

_CONDITIONS = ((0.25, "close to death"), (0.5, "badly hurt"), (0.8, "hurt"), (1, "scratched"))


def is_fighter(owner: object) -> TypeGuard[Actor]:
    return isinstance(owner, Player) or (isinstance(owner, Thing) and Fighter.of(owner) is not None)


def _natural_health(world: KitWorld, actor: Actor) -> int:
    base = world.settings(CombatRules).health
    if keys := Fighter.of(actor):
        return keys.health or base
    return base + (level_of(world, actor) - 1) * math.ceil(base / 4)


def most_health(world: KitWorld, actor: Actor) -> int:
    return max(_natural_health(world, actor) + world.get(actor, _EXTRA_HEALTH), 1)


def health_of(world: KitWorld, actor: Actor) -> int:
    stored, most = world.get(actor, _HEALTH), most_health(world, actor)
    return most if stored < 0 else min(stored, most)


def is_dead(world: KitWorld, actor: Actor) -> bool:
    """True only for the moment in which scripts hear of a death."""
    return world.get(actor, _HEALTH) == 0


def set_health(world: KitWorld, actor: Actor, amount: int) -> None:
    is_full = amount >= most_health(world, actor)
    world.set(actor, _HEALTH, -1 if is_full else amount)
    if not is_full and world.time_left(actor, heal) is None:
        world.set_timer(actor, heal, SECONDS_WHILE_RESTING if world.get(actor, RESTING) else SECONDS_TO_HEAL)


def assign_max_health(world: KitWorld, actor: Entity, value: object) -> None:
    assert is_fighter(actor)
    world.set(actor, _EXTRA_HEALTH, whole_number(value, 1, MOST_HEALTH) - _natural_health(world, actor))


def condition(world: KitWorld, actor: Actor) -> str:
    share = health_of(world, actor) / most_health(world, actor)
    return next((words for below, words in _CONDITIONS if share < below), "unhurt")


@kit.timer
def heal(world: KitWorld, actor: Actor) -> None:
    opponent, most = world.get(actor, OPPONENT), most_health(world, actor)
    is_fighting = opponent is not None and world.room_of(opponent) is actor.room
    set_health(world, actor, health_of(world, actor) + (0 if is_fighting else math.ceil(most / 10)))
    if health_of(world, actor) == most and world.get(actor, RESTING):
        world.set(actor, RESTING, False)
        world.tell(actor, "You feel fully rested.")


@kit.after("leave")
def _stop_resting(world: KitWorld, event: Event) -> None:
    world.set(event.doer, RESTING, False)


@kit.describes
def _describe(world: KitWorld, viewer: Actor, target: Room | Actor) -> str:
    if not is_fighter(target) or (words := condition(world, target)) == "unhurt":
        return ""
    return f"{target.name} is {words}."
