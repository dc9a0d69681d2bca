"""Wounds and death: corpses, and waking again."""

from server.kits.api import Actor, Entity, KitWorld, Player, Refusal, Thing, whole_number
from server.kits.combat.declaration import MOST_HEALTH, CombatRules, Fighter, kit
from server.kits.combat.health import (
    OPPONENT,
    RESTING,
    assign_max_health,
    health_of,
    is_dead,
    is_fighter,
    most_health,
    set_health,
)
from server.kits.combat.levels import reward

SECONDS_TO_DECAY = 300

_CORPSE = kit.item("corpse", portable=False, container=True)
JUST_WOKEN = kit.state("just_woken", False)  # until fights.py has given them time to get away


def wound(world: KitWorld, victim: Actor, amount: int, attacker: Actor | None) -> None:
    """Take health from someone, who dies if none is left. If a script refuses that, they keep 1."""
    if amount <= 0 or is_dead(world, victim):
        return
    world.set(victim, RESTING, False)
    left = health_of(world, victim) - amount
    set_health(world, victim, max(left, 1))
    world.notify_hurt(victim, attacker)
    if left <= 0 and (refusal := world.attempt(lambda: _die(world, victim, attacker))):
        world.tell(victim, str(refusal))
        if attacker and attacker is not victim:
            world.tell(attacker, str(refusal))


def _die(world: KitWorld, victim: Actor, killer: Actor | None) -> None:
    world.act(
        victim, "die", killer, change=lambda: set_health(world, victim, 0), to_actor="You have been killed!"
    )
    world.show(victim, f"{victim.name} {'is killed' if killer else 'dies'}.", but=killer)
    if killer:
        world.tell(killer, f"You have killed {victim.name if world.sees(killer, victim) else 'it'}!")
    if isinstance(killer, Player) and isinstance(victim, Thing):
        reward(world, killer, victim)
    world.later(_leave_the_living, world, victim)


def _leave_the_living(world: KitWorld, victim: Actor) -> None:
    """Finish a death, once scripts and other kits have heard of it."""
    if (room := world.room_of(victim)) is None:
        return
    world.set(victim, OPPONENT, None)
    others: list[Actor] = [*room.players, *room.things]
    for each in [each for each in others if world.get(each, OPPONENT) is victim]:
        world.set(each, OPPONENT, next((foe for foe in others if world.get(foe, OPPONENT) is each), None))
    if isinstance(victim, Player):
        set_health(world, victim, most_health(world, victim))
        world.set(victim, JUST_WOKEN, True)
        world.tell(victim, "All goes dark. Then you wake, whole again, and with all your things.")
        if world.attempt(lambda: world.move(victim, world.find_room(world.settings(CombatRules).revive))):
            world.move(victim, room)  # since the node that has the other room is down
        return
    for old in [each for each in room.things if not each.things and world.time_left(each, decay) is not None]:
        world.remove(old)  # so that `corpse` does not mean one that has been emptied
    corpses: list[Thing] = []  # none, if the room is full
    name = f"corpse of {victim.name}"
    world.attempt(lambda: corpses.append(world.make(_CORPSE, room, name, f"The {name} lies still.")))
    for corpse in corpses:
        world.set_timer(corpse, decay, SECONDS_TO_DECAY)
    keys = Fighter.of(victim)
    world.remove(victim, corpses[0] if corpses else None, back_in=keys.respawn if keys else None)


@kit.timer
def decay(world: KitWorld, corpse: Thing) -> None:
    world.show(corpse, f"{corpse.name} crumbles to dust.")
    world.remove(corpse)


def _require_in_play(world: KitWorld, subject: Entity) -> Actor:
    if not is_fighter(subject):
        raise Refusal(f"{subject.label} has no health, as its file has no [combat]")
    if world.room_of(subject) is None:
        raise Refusal(f"{subject.label} is not in play")
    return subject


@kit.method
def hurt(world: KitWorld, subject: Actor, amount: object, attacker: object) -> None:
    by = attacker if isinstance(attacker, Player | Thing) and world.room_of(attacker) else None
    wound(world, _require_in_play(world, subject), whole_number(amount, 0, 10**15), by)


def _assign_health(world: KitWorld, owner: Entity, value: object) -> None:
    assert is_fighter(owner)
    wanted, now = whole_number(value, -MOST_HEALTH, 10**15), health_of(world, owner)
    if wanted < now and (wanted <= 0 or world.room_of(owner)):
        wound(world, _require_in_play(world, owner), now - wanted, None)
    elif not is_dead(world, owner):
        set_health(world, owner, wanted)


@kit.figure("prompt", _assign_health)
def health(world: KitWorld, owner: Entity) -> int | None:
    return health_of(world, owner) if is_fighter(owner) else None


@kit.figure("score", assign_max_health)
def max_health(world: KitWorld, owner: Entity) -> int | None:
    return most_health(world, owner) if is_fighter(owner) else None
