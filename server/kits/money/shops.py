"""Buying from NPCs and selling to them."""

import math
import re
from functools import partial

from server.kits.api import Actor, ItemFile, KitWorld, Line, Player, Refusal, Thing, a, sentence
from server.kits.money.declaration import Trader, Worth, kit
from server.kits.money.purses import add, empty_piles, in_purse, worded

MOST_BOUGHT_AT_ONCE = 100

_Shop = tuple[Thing, Trader]
_AND = re.compile(r"(?i),? and |, ")


def _shops(world: KitWorld, line: Line, are_buyers: bool, phrase: str) -> tuple[list[_Shop], str]:
    """Return the shops here, or the one that the phrase ends by naming, and the rest of the phrase."""
    actor = line.actor
    npcs = ((each, Trader.of(each)) for each in world.things_in(actor, actor.room) if each is not actor)
    shops = [
        (npc, trader) for npc, trader in npcs if trader and (trader.buys if are_buyers else trader.sells)
    ]
    if not shops:
        raise Refusal(f"You see nobody here who {'buys' if are_buyers else 'sells'} anything.")
    keepers = [npc for npc, _ in shops]
    if (named := re.fullmatch(r"(?i)(?:(.*) )?(?:from|to|at) (.+)", phrase)) and line.matches(
        named[2], keepers
    ):
        return [shops[keepers.index(line.find(named[2], keepers))]], named[1] or ""
    return shops, phrase


def _value(item: Thing | ItemFile, rate: float) -> float:
    # The rounding keeps 10 * 1.1 from counting as more than 11.
    return round(worth.value * rate, 6) if (worth := Worth.of(item)) else 0


def _price(trader: Trader, item: ItemFile) -> int:
    return math.ceil(_value(item, trader.sell_rate))


def _stock(world: KitWorld, shops: list[_Shop]) -> dict[ItemFile, _Shop]:
    return {world.item_file(id): shop for shop in shops for id in dict.fromkeys(shop[1].sells)}


@kit.menu
def _verbs(world: KitWorld, player: Player, thing: Thing) -> list[str]:
    if thing.holder is not player:
        return ["list"] if (trader := Trader.of(thing)) and trader.sells else []
    traders = map(Trader.of, world.things_in(player, player.room))
    return ["sell"] if Worth.of(thing) and any(each and each.buys for each in traders) else []


@kit.command("list [SHOPKEEPER]", "wares", wordings=["what is for sale", "what do you sell"])
def list_(world: KitWorld, line: Line) -> None:
    """Shows what is for sale here, with the prices."""
    shops, _ = _shops(world, line, False, f"from {line.words}")
    for npc, trader in shops:
        prices = [(a(item.label), _price(trader, item)) for item in _stock(world, [(npc, trader)])]
        width = max(len(name) for name, _ in prices)
        rows = [f"  {name:<{width}}  {worded(world, price) if price else 'free'}" for name, price in prices]
        world.tell(line.actor, "\n".join([f"{npc.name} sells:", *rows]))
    world.tell(line.actor, f"You have {worded(world, in_purse(world, line.actor))}.")


@kit.command("buy [N] THING", "purchase")
def buy(world: KitWorld, line: Line) -> None:
    """Buys something that 'list' shows. 'buy 3 buns' and 'buy bun and lamp' buy several."""
    shops, phrase = _shops(world, line, False, line.require_words("Buy what?"))
    stock = _stock(world, shops)
    is_one_name = any(_AND.search(item.label) and item.label.lower() in phrase.lower() for item in stock)
    orders = [_order(line, list(stock), part) for part in ([phrase] if is_one_name else _AND.split(phrase))]
    if sum(count for _, count in orders) > MOST_BOUGHT_AT_ONCE:
        raise Refusal(f"You can buy {MOST_BOUGHT_AT_ONCE} at a time.")
    for item, count in orders:
        _buy(world, line.actor, stock[item], item, count)


def _order(line: Line, stock: list[ItemFile], phrase: str) -> tuple[ItemFile, int]:
    count, phrase = (1, phrase) if any(item.label == phrase for item in stock) else line.split_count(phrase)
    if not line.matches(phrase, stock):
        raise Refusal("That is not for sale here. 'list' shows what is.")
    return line.find(phrase, stock), count or 1


def _buy(world: KitWorld, actor: Actor, shop: _Shop, item: ItemFile, count: int) -> None:
    keeper, trader = shop
    price, what = _price(trader, item), a(item.label) + (f" (x{count})" if count > 1 else "")
    empty_piles(world, actor)
    if price * count > (has := in_purse(world, actor)):
        raise Refusal(f"That costs {worded(world, price * count)}, and you have only {has:,}.")
    for _ in range(count):
        thing = world.make(item, keeper)
        world.act(actor, "buy", thing, change=partial(_trade, world, thing, keeper, actor, price))
    world.tell(actor, f"You buy {what} from {keeper.name} for {worded(world, price * count)}.")
    world.show(actor, f"{actor.name} buys {what} from {keeper.name}.")


def _trade(world: KitWorld, thing: Thing, seller: Actor, buyer: Actor, price: int) -> None:
    add(world, buyer, -price)
    add(world, seller, price)
    if world.attempt(lambda: world.move(thing, buyer)):
        raise Refusal(sentence(f"{buyer.name} can't carry any more."))


def _best_offer(world: KitWorld, shops: list[_Shop], thing: Thing) -> tuple[Thing, int]:
    offers = [(npc, math.floor(_value(thing, trader.buy_rate))) for npc, trader in shops]
    keeper, price = max(offers, key=lambda offer: (offer[1] <= in_purse(world, offer[0]), offer[1]))
    if not price:
        raise Refusal(sentence(f"{keeper.name} would give nothing for {thing.name}."))
    return keeper, price


@kit.command("sell THING")
def sell(world: KitWorld, line: Line) -> None:
    """Sells something that you carry to a shopkeeper who buys. 'value' tells you the price first."""
    actor = line.actor
    shops, phrase = _shops(world, line, True, line.require_words("Sell what?"))

    def sell_one(thing: Thing) -> None:
        keeper, price = _best_offer(world, shops, thing)
        if thing.things:
            raise Refusal(f"Empty {thing.name} first.")
        if price > in_purse(world, keeper):
            raise Refusal(sentence(f"{keeper.name} can't afford {thing.name}."))
        world.act(
            actor,
            "sell",
            thing,
            change=partial(_trade, world, thing, actor, keeper, price),
            to_actor=f"You sell {thing.name} to {keeper.name} for {worded(world, price)}.",
            to_others=f"{actor.name} sells {a(thing.label)} to {keeper.name}.",
        )
        world.later(lambda: world.remove(thing) if thing.holder is keeper else None)

    things = world.things_in(actor, actor)
    if not line.matches(phrase, things):
        line.split_count(phrase)  # so that an amount which is no amount is refused as that
    if phrase.lower() in ("all", "everything"):
        things = [each for each in things if _value(each, 1) and not each.things] or things
    line.for_each(phrase, things, sell_one)


@kit.command("value THING", "appraise")
def value(world: KitWorld, line: Line) -> None:
    """Asks what a shopkeeper would pay for something that you carry."""
    actor = line.actor
    shops, phrase = _shops(world, line, True, line.require_words("Value what?"))

    def value_one(thing: Thing) -> None:
        keeper, price = _best_offer(world, shops, thing)
        but = ", but can't afford it just now" if price > in_purse(world, keeper) else ""
        world.tell(actor, f"{keeper.name} would give {worded(world, price)} for {thing.name}{but}.")

    line.for_each(phrase, world.things_in(actor, actor), value_one)
