"""The commands for fighting, fleeing, sizing up and resting."""

import math
from functools import partial

from server.kits.api import Actor, KitWorld, Line, Player, Refusal, Thing, roll
from server.kits.combat.declaration import CombatRules, kit
from server.kits.combat.fights import (
    attackers_of,
    damage_of,
    dice_of,
    engage,
    foe_of,
    is_safe,
    next_blow,
    strike,
)
from server.kits.combat.health import (
    OPPONENT,
    RESTING,
    SECONDS_WHILE_RESTING,
    condition,
    heal,
    health_of,
    is_dead,
    is_fighter,
    most_health,
)

# By the blows that one can bear, over those that the other can
_ODDS = (
    (0.4, "would make short work of you"),
    (0.8, "would probably beat you"),
    (1.25, "would be an even match"),
    (2.5, "would put up a fight, but you should win"),
    (math.inf, "would be no trouble"),
)

_SHORT_WAYS = {way[0]: way for way in ("north", "east", "south", "west", "up", "down")}
_SHORT_WAYS |= {one[0] + other[0]: one + other for one in ("north", "south") for other in ("east", "west")}


def _target(world: KitWorld, line: Line, question: str) -> Actor:
    actor = line.actor
    phrase = line.require_words(question)
    if " with " in phrase and line.matches(phrase.rpartition(" with ")[2], actor.things):
        phrase = phrase.rpartition(" with ")[0]
    things = world.things_in(actor, actor.room)
    people: list[Actor] = [*(each for each in things if each.is_npc), *actor.room.players]
    is_item = line.matches(phrase, things) and not line.matches(phrase, people)
    target = line.find(phrase, things) if is_item else line.find_person(phrase)
    if target is actor:
        raise Refusal("You would only lose.")
    if not is_fighter(target) or is_dead(world, target):
        raise Refusal(f"You can't fight {target.name}.")
    return target


@kit.menu
def _verbs(world: KitWorld, player: Player, thing: Thing) -> list[str]:
    return ["consider", "attack"] if is_fighter(thing) and not is_safe(player.room) else []


@kit.command("kill TARGET", "attack hit fight k")
def kill(world: KitWorld, line: Line) -> None:
    """Starts a fight, which goes on by itself until one of you dies or flees. 'consider' first."""
    actor, target = line.actor, _target(world, line, "Attack whom?")
    if not is_fighter(actor) or is_dead(world, actor):
        raise Refusal("You can't fight.")
    if is_safe(actor.room):
        raise Refusal("Nobody can fight here.")
    if isinstance(actor, Player) and isinstance(target, Player) and not world.settings(CombatRules).pvp:
        raise Refusal("Players can't attack each other in this world.")
    if foe_of(world, actor) is target:
        raise Refusal(f"You are fighting {target.name} already.")
    is_ready = world.time_left(actor, next_blow) is None
    engage(world, actor, target)
    world.tell(actor, f"You attack {target.name}!")
    world.tell(target, f"{actor.name if world.sees(target, actor) else 'something'} attacks you!")
    world.show(actor, f"{actor.name} attacks {target.name}!", but=target)
    if is_ready:
        strike(world, actor, target)


def _ways_named(words: str, listed: list[str], every: list[str]) -> list[str]:
    """Return the exits that words such as `to the north` may mean. A hidden one needs its whole name."""
    bare = words.removeprefix("to ").removeprefix("the ")
    names = (words, bare, _SHORT_WAYS.get(bare))
    return [name for name in names if name in every] + [way for way in listed if way.startswith(bare)]


@kit.command("flee [EXIT]", wordings=["run away"])
def flee(world: KitWorld, line: Line) -> None:
    """Gets you out of a fight, by the exit that you name or by any. Each attacker gets a parting blow."""
    actor = line.actor
    if not foe_of(world, actor):
        raise Refusal("You are not in a fight.")
    room, ways, wanted = actor.room, list(world.exits(actor)), line.words.lower()
    world.random.shuffle(ways)
    if wanted:
        ways = _ways_named(wanted, ways, list(world.exits(actor, hidden=True)))[:1]
    refusal = Refusal("You can't flee that way." if wanted else "There is no way out!")
    attackers = attackers_of(world, actor)

    def run(way: str) -> None:
        world.tell(actor, "You turn and run!")
        world.show(actor, f"{actor.name} flees!")
        for attacker in attackers:
            if not is_dead(world, actor):
                world.attempt(partial(strike, world, attacker, actor))
        if not is_dead(world, actor):
            world.set(actor, OPPONENT, None)
            world.do(actor, way)
            if not world.has_left(actor, room):
                raise Refusal("You can't get away.")

    for way in ways:
        if (failure := world.attempt(partial(run, way))) is None:
            return
        refusal = failure
    raise refusal


@kit.command("consider TARGET", "con")
def consider(world: KitWorld, line: Line) -> None:
    """Tells you how a fight with someone would probably go."""
    actor, target = line.actor, _target(world, line, "Consider whom?")

    def blows_borne(victim: Actor, attacker: Actor) -> float:
        usual = damage_of(world, attacker, victim, roll(dice_of(world, attacker), None))
        return math.ceil(health_of(world, victim) / max(usual, 0.001))

    odds = blows_borne(actor, target) / blows_borne(target, actor)
    verdict = next(words for below, words in _ODDS if odds < below)
    world.tell(actor, f"{target.name} is {condition(world, target)}, and {verdict}.")


@kit.command("loot [CORPSE]")
def loot(world: KitWorld, line: Line) -> None:
    """Takes all that a corpse holds."""
    world.do(line.actor, f"take all from {line.words or 'corpse'}")


@kit.command("rest")
def rest(world: KitWorld, line: Line) -> None:
    """Heals you far faster, until you are whole, walk on or are hurt."""
    actor = line.actor
    if foe_of(world, actor):
        raise Refusal("Not in the middle of a fight!")
    if not is_fighter(actor) or health_of(world, actor) == most_health(world, actor):
        raise Refusal("You are not hurt.")
    if world.get(actor, RESTING):
        raise Refusal("You are resting already.")
    world.set(actor, RESTING, True)
    world.set_timer(actor, heal, SECONDS_WHILE_RESTING)
    world.tell(actor, "You settle down to rest.")
    world.show(actor, f"{actor.name} settles down to rest.")
