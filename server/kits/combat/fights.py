"""Who fights whom, and their blows. Each fighter has an opponent, and a timer for the next blow.

Anyone who is attacked has an opponent too. An opponent who is logged out is remembered, so that the fight
goes on when they are back.
"""

from server.kits.api import Actor, Event, KitWorld, Player, Refusal, Room, Thing, roll, sentence
from server.kits.combat.death import JUST_WOKEN, wound
from server.kits.combat.declaration import MOST_HEALTH, CombatRules, Fighter, Sanctuary, kit
from server.kits.combat.health import (
    OPPONENT,
    RESTING,
    condition,
    health_of,
    is_dead,
    is_fighter,
    most_health,
)
from server.kits.combat.levels import level_of

SECONDS_SPARED = 30  # for which aggressive NPCs leave alone a player who has died

# By the share of the victim's greatest health that a blow takes
_BLOWS = (
    (0.08, "graze", "grazes"),
    (0.3, "hit", "hits"),
    (0.6, "wound", "wounds"),
    (MOST_HEALTH, "maul", "mauls"),
)


def is_safe(room: Room) -> bool:
    return bool((keys := Sanctuary.of(room)) and keys.safe)


def _can_fight(world: KitWorld, actor: Actor, foe: Actor) -> bool:
    room = actor.room
    if world.room_of(foe) is not room or is_safe(room) or not (is_fighter(actor) and is_fighter(foe)):
        return False
    is_pvp = isinstance(actor, Player) and isinstance(foe, Player)
    return not is_dead(world, foe) and (not is_pvp or world.settings(CombatRules).pvp)


def attackers_of(world: KitWorld, actor: Actor) -> list[Actor]:
    near: list[Actor] = [*actor.room.players, *actor.room.things]
    return [each for each in near if world.get(each, OPPONENT) is actor and _can_fight(world, actor, each)]


def foe_of(world: KitWorld, actor: Actor) -> Actor | None:
    """Return whom someone is fighting: their opponent, or if that one has gone, anyone who fights them."""
    if (opponent := world.get(actor, OPPONENT)) is None:
        return None
    if _can_fight(world, actor, opponent) and world.get(opponent, OPPONENT):
        return opponent
    return next(iter(attackers_of(world, actor)), None)


@kit.method
def foe(world: KitWorld, subject: Actor) -> Actor | None:
    return foe_of(world, subject) if world.room_of(subject) else None


def engage(world: KitWorld, attacker: Actor, target: Actor) -> None:
    """Have one attack another, who fights back unless they are fighting already."""
    world.set(target, OPPONENT, foe_of(world, target) or attacker)
    world.set(attacker, OPPONENT, target)
    for each, rounds in ((attacker, 1), (target, 0.5)):  # so that they take turns
        world.set(each, RESTING, False)
        if world.time_left(each, next_blow) is None:
            world.set_timer(each, next_blow, rounds * world.settings(CombatRules).round)


def dice_of(world: KitWorld, actor: Actor) -> str:
    keys = Fighter.of(actor)
    return str(
        world.get_figure(actor, "weapon_damage")
        or (keys and keys.damage)
        or world.settings(CombatRules).damage
    )


def damage_of(world: KitWorld, attacker: Actor, target: Actor, rolled: float) -> float:
    keys, worn = Fighter.of(target), world.get_figure(target, "worn_armour")
    armour = (keys.armour if keys else 0) + (worn if isinstance(worn, int) else 0)
    damage = world.call_formula(attacker, "combat_damage", attacker, target, rolled, armour)
    if damage is None:
        skill = level_of(world, attacker) // 2 if isinstance(attacker, Player) else 0
        damage = max(rolled + skill - armour, 1)
    return min(max(damage, 0), MOST_HEALTH)


def strike(world: KitWorld, attacker: Actor, target: Actor) -> None:
    """Deal one blow. Raises Refusal if a script refuses it."""
    damage = round(damage_of(world, attacker, target, roll(dice_of(world, attacker), world.random)))
    world.act(attacker, "hit", target, damage)
    if world.room_of(target) is None:  # a script that was asked about the blow has removed it
        return
    share = damage / most_health(world, target)
    own, seen = next(words for most, *words in _BLOWS if share <= most) if damage else ("miss", "misses")
    amount, is_fatal = f" for {damage:,}" if damage else "", damage >= health_of(world, target)
    is_seen = world.sees(attacker, target)
    world.tell(
        target, f"{attacker.name if world.sees(target, attacker) else 'something'} {seen} you{amount}."
    )
    world.show(attacker, f"{attacker.name} {seen} {target.name}.", but=target)
    blow = f"You {own} {target.name if is_seen else 'something'}{amount}."
    if is_fatal:
        world.tell(attacker, blow)
    before = condition(world, target)
    wound(world, target, damage, attacker)
    if not is_fatal:
        after = condition(world, target)
        world.tell(
            attacker, f"{blow} {sentence(target.name)} is {after}." if is_seen and after != before else blow
        )


@kit.timer
def next_blow(world: KitWorld, actor: Actor) -> None:
    if foe := foe_of(world, actor):
        engage(world, actor, foe)
        if refusal := world.attempt(lambda: strike(world, actor, foe)):
            world.tell(actor, str(refusal))
        return
    opponent = world.get(actor, OPPONENT)
    if not (opponent and _is_beside(world, opponent, actor) and not world.room_of(opponent)):
        world.set(actor, OPPONENT, None)
    _provoke(world, actor.room)


@kit.before("leave")
def _stay_and_fight(world: KitWorld, event: Event) -> None:
    if isinstance(actor := event.doer, Player | Thing) and foe_of(world, actor):
        raise Refusal("You are in a fight! To get away, type: flee")


def _is_beside(world: KitWorld, one: Actor, other: Actor) -> bool:
    """Whether they are in one room. A player counts as being where they logged out."""
    return (one.room if isinstance(one, Player) else world.room_of(one)) is other.room


def _provoke(world: KitWorld, room: Room) -> None:
    """Have each aggressive NPC that is not fighting attack one of the players here."""
    if not room.players or is_safe(room):
        return
    for npc in room.things:
        if (keys := Fighter.of(npc)) and keys.aggressive and not (foe_of(world, npc) or is_dead(world, npc)):
            prey = [each for each in room.players if world.time_left(each, spared) is None]
            if prey := [each for each in prey if not (is_dead(world, each) or world.get(each, JUST_WOKEN))]:
                player = world.random.choice(prey)
                engage(world, npc, player)
                world.tell(player, f"{npc.name if world.sees(player, npc) else 'something'} attacks you!")
                world.show(npc, f"{npc.name} attacks {player.name}!", but=player)


@kit.timer
def spared(world: KitWorld, player: Player) -> None:
    _provoke(world, player.room)


@kit.on_placed
def _placed(world: KitWorld, actor: Actor) -> None:
    if not is_fighter(actor):
        return
    if world.get(actor, JUST_WOKEN):
        world.set(actor, JUST_WOKEN, False)
        world.set_timer(actor, spared, SECONDS_SPARED)
    if foe := foe_of(world, actor):
        for attacker in attackers_of(world, actor):
            engage(world, attacker, actor)
        engage(world, actor, foe)
    elif (opponent := world.get(actor, OPPONENT)) and not _is_beside(world, opponent, actor):
        world.set(actor, OPPONENT, None)
    _provoke(world, actor.room)


@kit.describes
def _describe(world: KitWorld, viewer: Actor, target: Room | Actor) -> str:
    if not isinstance(target, Room):
        return ""
    fights = ((npc, foe_of(world, npc)) for npc in world.things_in(viewer, target))
    lines = (f"{npc.name} is fighting {'you' if foe is viewer else foe.name}." for npc, foe in fights if foe)
    return " ".join(map(sentence, lines))
