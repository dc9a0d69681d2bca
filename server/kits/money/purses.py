"""Where coins are: in a player's or an NPC's purse, or in a pile, which is a thing like any other.

A pile that comes into someone's hands is emptied into their purse, once scripts have heard of that.
"""

from typing import TypeGuard

from server.kits.api import Actor, Entity, Event, KitWorld, Player, Refusal, Room, Thing, whole_number
from server.kits.money.declaration import MOST_COINS, Currency, Trader, Worth, kit

PILE = kit.item("coins")
_PURSE = kit.state("purse", -1, resets=True)  # -1 while it is as the files say
_IN_PILE = kit.state("pile", 0)


def worded(world: KitWorld, amount: int) -> str:
    """Word an amount: "5 coins", "1 penny"."""
    name = world.settings(Currency).name
    return f"{amount:,} {singular(name) if amount == 1 else name}"


def singular(name: str) -> str:
    noun, of, rest = name.partition(" of ")
    if noun.endswith("pence"):
        return f"{noun.removesuffix('pence')}penny{of}{rest}"
    if noun.endswith("ies"):
        return f"{noun.removesuffix('ies')}y{of}{rest}"
    return name if noun.endswith("ss") else f"{noun.removesuffix('s')}{of}{rest}"


def in_pile(world: KitWorld, thing: Thing) -> int:
    """Count the coins in a pile. Any other thing has none."""
    return world.get(thing, _IN_PILE)


def _has_purse(owner: object) -> TypeGuard[Actor]:
    return isinstance(owner, Player) or (isinstance(owner, Thing) and owner.is_npc)


def in_purse(world: KitWorld, owner: Actor) -> int:
    if (amount := world.get(owner, _PURSE)) >= 0:
        return amount
    if isinstance(owner, Player):
        return world.settings(Currency).start
    return trader.coins if (trader := Trader.of(owner)) else 0


def add(world: KitWorld, owner: Actor, amount: int) -> None:
    """Put coins into a purse, or take them out. Raises Refusal."""
    total = in_purse(world, owner) + amount
    if total < 0:
        raise Refusal(f"You have only {worded(world, total - amount)}.")
    if total > MOST_COINS:
        raise Refusal(f"Nobody can have more than {worded(world, MOST_COINS)}.")
    world.set(owner, _PURSE, total)


def make_pile(world: KitWorld, holder: Room | Actor, amount: int) -> Thing:
    name = worded(world, amount)
    shown = name if name.endswith("s") else f"single{name[1:]}" if amount == 1 else f"pile of {name}"
    pile = world.make(PILE, holder, shown, f"You count {name}.")
    world.set(pile, _IN_PILE, amount)
    return pile


def empty_piles(world: KitWorld, owner: Actor) -> None:
    """Empty the piles that someone holds into their purse, as far as that has space."""
    for pile in owner.things.copy():
        if (amount := in_pile(world, pile)) and in_purse(world, owner) + amount <= MOST_COINS:
            add(world, owner, amount)
            world.remove(pile)


def _tidy(world: KitWorld, pile: Thing) -> None:
    """Empty a pile that has moved into its holder's purse, or join it to the others where it lies."""
    holder = pile.holder
    if _has_purse(holder):
        empty_piles(world, holder)
    elif isinstance(holder, Room | Thing):
        piles = [each for each in holder.things if in_pile(world, each)]
        if len(piles) > 1 and (amount := sum(in_pile(world, each) for each in piles)) <= MOST_COINS:
            for each in piles:
                world.remove(each)
            make_pile(world, holder, amount)


@kit.after("take", "drop", "put", "give")
def _after_a_move(world: KitWorld, event: Event) -> None:
    if isinstance(thing := event.args[0], Thing) and in_pile(world, thing):
        _tidy(world, thing)


@kit.on_placed
def _placed(world: KitWorld, actor: Actor) -> None:
    if isinstance(actor, Player):  # from now on, an edit to `start` makes no coins for them
        world.set(actor, _PURSE, in_purse(world, actor))
    elif in_pile(world, actor):
        _tidy(world, actor)


@kit.after("die")
def _spill(world: KitWorld, event: Event) -> None:
    """Make a pile of a dead NPC's purse, so that it goes with the NPC's other things."""
    if isinstance(npc := event.doer, Thing) and world.room_of(npc) and (amount := in_purse(world, npc)):
        add(world, npc, -amount)
        make_pile(world, npc, amount)


def _assign_coins(world: KitWorld, owner: Entity, value: object) -> None:
    if not _has_purse(owner):
        raise Refusal("only players and NPCs have purses")
    world.set(owner, _PURSE, whole_number(value, 0, MOST_COINS))


@kit.figure("prompt", _assign_coins)
def coins(world: KitWorld, owner: Entity) -> int | None:
    if _has_purse(owner):
        return in_purse(world, owner)
    return (in_pile(world, owner) or None) if isinstance(owner, Thing) else None


@kit.figure()
def value(world: KitWorld, owner: Entity) -> int | None:
    return worth.value if (worth := Worth.of(owner)) else None
