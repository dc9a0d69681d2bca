"""Experience and levels."""

import math

from server.kits.api import Actor, Entity, KitWorld, Player, Thing, whole_number
from server.kits.combat.declaration import HIGHEST_LEVEL, Fighter, kit

MOST_EXPERIENCE = 10**15

_LEVEL = kit.state("level", 0)  # 0 while it is as the files say
_EXPERIENCE = kit.state("experience", 0)


def level_of(world: KitWorld, actor: Actor) -> int:
    return world.get(actor, _LEVEL) or (keys.level if (keys := Fighter.of(actor)) else 1)


def reward(world: KitWorld, killer: Player, victim: Thing) -> None:
    gain = world.call_formula(killer, "combat_experience", killer, victim)
    if gain is None:  # one of one's own level gives 25 for each level, and a weaker one far less
        own, its = level_of(world, killer), level_of(world, victim)
        gain = max(25 * its * min(its / own, 2), 1)
    if (gain := min(round(gain), MOST_EXPERIENCE)) > 0:
        world.tell(killer, f"You gain {gain:,} experience.")
        _assign_experience(world, killer, min(world.get(killer, _EXPERIENCE) + gain, MOST_EXPERIENCE))


def _assign_experience(world: KitWorld, player: Entity, value: object) -> None:
    assert isinstance(player, Player)
    world.set(player, _EXPERIENCE, total := whole_number(value, 0, MOST_EXPERIENCE))
    earned = world.call_formula(player, "combat_level", total)
    if earned is None:  # level n takes 50 * n * (n - 1)
        earned = (1 + math.isqrt(1 + 4 * (total // 50))) // 2
    if (earned := min(int(earned), HIGHEST_LEVEL)) > level_of(world, player):
        world.set(player, _LEVEL, earned)
        world.tell(player, f"You have reached level {earned:,}!")
        world.show(player, f"{player.name} has reached level {earned:,}.")


def _assign_level(world: KitWorld, owner: Entity, value: object) -> None:
    world.set(owner, _LEVEL, whole_number(value, 1, HIGHEST_LEVEL))


@kit.figure("score", _assign_level)
def level(world: KitWorld, owner: Entity) -> int | None:
    is_fighter = isinstance(owner, Player) or Fighter.of(owner)
    return level_of(world, owner) if is_fighter and isinstance(owner, Player | Thing) else None


@kit.figure("score", _assign_experience)
def experience(world: KitWorld, owner: Entity) -> int | None:
    return world.get(owner, _EXPERIENCE) if isinstance(owner, Player) else None
