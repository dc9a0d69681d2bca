"""Giving, dropping, packing and taking an amount of coins.

Each makes a pile of that amount and does the standard action with it, so scripts hear the usual event.
"""

import re

from server.kits.api import Actor, KitWorld, Line, Refusal, Room, Thing, sentence
from server.kits.money.declaration import Currency, kit
from server.kits.money.purses import add, empty_piles, in_pile, in_purse, make_pile, singular, worded

_ALL = re.compile(r"(?i)^(?:all|every|my|the|of|some)(?:[ .]+(?:all|my|the|of))*[ .]+")
_WHERE = re.compile(r"(?i) +(?:to|in|into|inside|from|out of) +")


def _money_in(world: KitWorld, line: Line, words: str, things: list[Thing]) -> tuple[int | None, str] | None:
    """Read words that start with money, such as `5 coins to bob`. Returns the amount and the rest.

    The amount is None for all of it. If the words name a thing instead, they are not money.
    """
    name = world.settings(Currency).name
    nouns = "|".join(
        map(re.escape, (name, singular(name), name.rpartition(" ")[2], "coins", "coin", "money"))
    )
    found = re.fullmatch(rf"(?i)((?:.{{0,200}}? )??)((?:gold )?(?:{nouns})(?: coins?)?)( .*)?", words)
    if found is None:
        return None
    before, noun, rest = found[1], found[2], found[3] or ""
    if (rest and not (_WHERE.match(rest) or before)) or line.matches(
        before + noun, [e for e in things if not in_pile(world, e)]
    ):
        return None
    amount, left = line.split_count(_ALL.sub("", before + noun))
    if left.lower() == f"a {noun.lower()}":
        amount = 1
    elif left != noun:
        return None
    return amount, _WHERE.sub("", rest, count=1).strip() if _WHERE.match(rest) else rest.strip()


def _part_with(
    world: KitWorld, line: Line, amount: int | None, event: str, to: Room | Actor, how: str
) -> None:
    """Move a pile from the actor's purse. `how` ends the sentence that tells of it."""
    actor = line.actor
    empty_piles(world, actor)
    if not (amount := amount or in_purse(world, actor)):
        raise Refusal(f"You have no {world.settings(Currency).name}.")
    add(world, actor, -amount)
    pile, sum_ = make_pile(world, actor, amount), worded(world, amount)
    args = (pile,) if isinstance(to, Room) else (pile, to)
    world.act(actor, event, *args, change=lambda: world.move(pile, to), to_actor=f"You {event} {sum_}{how}.")
    world.show(actor, f"{actor.name} {event}s {sum_}{how}.", but=None if isinstance(to, Room) else to)
    if event == "give" and not isinstance(to, Room):
        world.show(actor, f"{actor.name} gives you {sum_}.", to=to)


def _open_container(world: KitWorld, line: Line, phrase: str) -> Thing:
    actor = line.actor
    container = line.find(phrase, [*world.things_in(actor, actor), *world.things_in(actor, actor.room)])
    if not container.is_container:
        raise Refusal(f"{sentence(container.name)} is not a container.")
    if container.is_shut:
        raise Refusal(f"Open {container.name} first.")
    return container


@kit.extend("give")
def give(world: KitWorld, line: Line) -> bool:
    """You can give money too: 'give 5 coins to Bob'."""
    things, (first, _, others) = line.actor.things, line.words.partition(" ")
    money = _money_in(world, line, line.words, things)
    if money is None and (money := _money_in(world, line, others, things)):  # give bob 5 coins
        money = None if money[1] or line.matches(line.words, things) else (money[0], first)
    if money is None:
        return False
    if not money[1]:
        raise Refusal("To whom? Type: give 5 coins to PERSON")
    if (receiver := line.find_person(money[1])) is line.actor:
        raise Refusal("You have them already.")
    _part_with(world, line, money[0], "give", receiver, f" to {receiver.name}")
    return True


@kit.extend("drop")
def drop(world: KitWorld, line: Line) -> bool:
    """You can drop money too: 'drop 5 coins'."""
    money = _money_in(world, line, line.words, line.actor.things)
    if money is None or money[1]:
        return False
    _part_with(world, line, money[0], "drop", line.actor.room, "")
    return True


@kit.extend("put")
def put(world: KitWorld, line: Line) -> bool:
    """You can put money away too: 'put 5 coins in bag'."""
    money = _money_in(world, line, line.words, line.actor.things)
    if money is None or not money[1]:
        return False
    container = _open_container(world, line, money[1])
    _part_with(world, line, money[0], "put", container, f" in {container.name}")
    return True


@kit.extend("take")
def take(world: KitWorld, line: Line) -> bool:
    """'take coins' takes all the money that lies here, and 'take 5 coins' some of it."""
    actor = line.actor
    near = [*world.things_in(actor, actor.room), *world.things_in(actor, actor)]
    holders: list[Room | Thing] = [actor.room, *(each for each in near if each.is_container)]
    things = [thing for holder in holders for thing in world.things_in(actor, holder)]
    if (money := _money_in(world, line, line.words, things)) is None:
        return False
    amount, source = money
    if source and source.lower().removeprefix("the ") not in ("ground", "floor"):
        things = world.things_in(actor, _open_container(world, line, source))
    piles = [each for each in things if in_pile(world, each)]
    if not source:  # one's own bag is emptied only by name, or when nothing else has any
        piles = [each for each in piles if each.holder not in actor.things] or piles
    if not piles:
        raise Refusal(f"You see no {world.settings(Currency).name} {'there' if source else 'here'}.")
    if amount and amount > (there := sum(in_pile(world, each) for each in piles)):
        raise Refusal(f"You see only {worded(world, there)}.")
    left = amount or sum(in_pile(world, each) for each in piles)
    for pile in piles:
        if left:
            left -= _take_from(world, actor, pile, left)
    return True


def _take_from(world: KitWorld, actor: Actor, pile: Thing, wanted: int) -> int:
    holder, there = pile.holder, in_pile(world, pile)
    assert isinstance(holder, Room | Thing)
    if wanted < there:
        world.remove(pile)
        make_pile(world, holder, there - wanted)
        pile = make_pile(world, holder, wanted)
    what = worded(world, min(wanted, there)) + (f" from {holder.name}" if isinstance(holder, Thing) else "")
    world.act(
        actor,
        "take",
        pile,
        change=lambda: world.move(pile, actor),
        to_actor=f"You take {what}.",
        to_others=f"{actor.name} takes {what}.",
    )
    return min(wanted, there)
