"""The keys of the kit `money`."""

from pydantic import Field

from server.kits.api import ItemIds, Keys, Kit

MOST_COINS = 1_000_000_000_000


class Currency(Keys):
    """The world's money."""

    start: int = Field(default=0, ge=0, le=MOST_COINS, description="What a new player has.")
    name: str = Field(
        default="coins",
        pattern=r"^[^\W\d_]+(?:[ '-][^\W\d_]+)*$",
        max_length=40,
        description='What it is called, in the plural: "crowns" or "gold".',
    )


class Worth(Keys):
    """What an item is worth."""

    value: int = Field(default=0, ge=0, le=MOST_COINS, description="Its price, before a shop's rates.")


class Trader(Keys):
    """An NPC's purse and shop."""

    coins: int = Field(default=0, ge=0, le=MOST_COINS, description="What it starts with, and pays from.")
    sells: ItemIds = Field(default_factory=list, description="The items that it sells. They never sell out.")
    buys: bool = Field(default=False, description="Whether it buys things.")
    buy_rate: float = Field(
        default=0.5, ge=0, le=1000, description="The part of a thing's value that it pays."
    )
    sell_rate: float = Field(default=1, ge=0, le=1000, description="Its prices are values times this.")


kit = Kit("money", world=Currency, item=Worth, npc=Trader, events=["buy", "sell"])
