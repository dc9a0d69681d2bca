"""Converts the figures of rooms, objects and mobiles to the kits' tables. The manual gives each rule."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

from server.commands.standard import STANDARD_WORDS
from server.content.kit_catalog import find_kit
from server.kits.dice import MOST_DICE
from server.kits.kit import Kit
from server.tools.importer.records import HOUR, Area, Dice, Mobile, Object, Room, Shop
from server.tools.importer.report import ImportReport, Kept, Lost
from server.tools.importer.resets import Placements
from server.tools.importer.toml_writer import Value
from server.tools.importer.vnum_index import VnumIndex

Tables = dict[str, dict[str, Value]]

KITS = ["money", "gear", "light", "combat", "food", "wandering"]
WORLD_TABLES: Tables = {"money": {"start": 1000}}  # so that a new player can buy a light and some gear
MOST_GOODS = 100

_LARGEST = 1_000_000  # within every kit's limits
_HIGHEST_LEVEL = 1000
_ENDLESS = 999  # hours of light
_WANDERS_EVERY = 60
_NEVER_FIGHT = {"pacifist", "train", "practice", "healer", "changer"}
SLOTS = {"wield": "weapon", "about": "shoulders", "hold": "hand"}


@cache
def command_words() -> frozenset[str]:
    """Returns the names of all the commands that an imported world has."""
    commands = [each for kit in map(find_kit, KITS) if isinstance(kit, Kit) for each in kit.commands]
    return STANDARD_WORDS.union(*([each.usage.split()[0], *each.aliases.split()] for each in commands))


def slot_of(item: Object) -> str:
    """Returns where an object is worn, or "" if it is not."""
    places = [place for place in item.wear if place != "take" and place.isalpha() and len(place) < 20]
    if not (places and item.portable):
        return ""
    place = "wield" if item.kind == "weapon" and "wield" in places else places[0]
    return SLOTS.get(place, place)


class KitTables:
    """Gives each record its tables. It takes a shop's goods out of the hands of its keeper."""

    def __init__(
        self, areas: Sequence[Area], vnums: VnumIndex, placements: Placements, report: ImportReport
    ) -> None:
        self._report = report
        self._shops: dict[Mobile, tuple[Shop, list[Object]]] = {}
        for area in areas:
            for shop in area.shops:
                if not (keeper := vnums.find(Mobile, shop.keeper, area)):
                    report.add(Lost.SHOP)
                    continue
                listed = [vnums.find(Object, vnum, area) for vnum in shop.goods or ()]
                goods = [
                    *filter(None, listed),
                    *placements.take_stock(keeper, listed if shop.goods is not None else None),
                ]
                earlier = self._shops.get(keeper, (shop, []))  # one keeper can have several shops
                self._shops[keeper] = earlier[0], list(dict.fromkeys(earlier[1] + goods))
                report.add(Kept.SHOP)

    def of_room(self, room: Room) -> Tables:
        self._report.add(Kept.DARK_ROOM, "dark" in room.flags)
        keys = (("dark", "light", "dark"), ("safe", "combat", "safe"), ("nomob", "wandering", "barred"))
        return {kit: {key: True} for flag, kit, key in keys if flag in room.flags}

    def of_item(self, item: Object) -> Tables:
        first, second, third, is_poisoned = item.values
        value = item.cost
        tables: Tables = {"money": {}, "gear": {"slot": slot} if (slot := slot_of(item)) else {}}
        match item.kind:
            case "weapon" if slot:
                tables["gear"]["damage"] = _written(_weapon_dice(item))
            case "armor" if slot:
                tables["gear"]["armour"] = _within(-(-first // 4), 1)
            case "light" if third:
                tables["light"] = {"burns": third * HOUR} if 0 < third < _ENDLESS else {"lit": True}
            case "food":
                tables["food"] = {"heals": 0 if is_poisoned else _within(first)}
            case "drinkcon" | "fountain" if second or item.kind == "fountain":
                tables["food"] = {"heals": 0 if is_poisoned or not item.portable else 2, "drink": True}
            case "money":
                value = max(value, first + 100 * second)  # ROM's second is gold, of 100 silver
        if value > 0:
            tables["money"]["value"] = _within(value)
        return tables

    def of_npc(self, npc: Mobile, ids: Callable[[Iterable[Object]], list[str]]) -> Tables:
        tables: Tables = {"money": {"coins": _within(npc.coins)} if npc.coins > 0 else {}}
        if npc in self._shops:
            shop, goods = self._shops[npc]
            self._report.add(Lost.OVERFLOW, len(goods[MOST_GOODS:]))
            tables["money"] |= {"sells": ids(goods[:MOST_GOODS]), "sell_rate": _rate(shop.sell_rate)}
            if shop.buys:
                tables["money"] |= {"buys": True, "buy_rate": _rate(min(shop.buy_rate, shop.sell_rate))}
        elif npc.flags.isdisjoint(_NEVER_FIGHT):
            tables["combat"] = _combat(npc)
            self._report.add(Kept.FIGHTER)
        if "sentinel" not in npc.flags and npc not in self._shops:
            tables["wandering"] = {"every": _WANDERS_EVERY}
            tables["wandering"] |= {} if "stayarea" in npc.flags else {"leaves_zone": True}
            self._report.add(Kept.WANDERER)
        return tables


def _combat(npc: Mobile) -> dict[str, Value]:
    """Returns how a mobile fights. Merc gives no dice, and works them out from the level."""
    level = min(max(npc.level, 1), _HIGHEST_LEVEL)
    table: dict[str, Value] = {
        "level": level,
        "health": _within(npc.health.average or level * 8 + level * level * 5 // 8, 1),
        "damage": _written(npc.damage if npc.damage.average > 0 else Dice(1, level + 1, level // 2)),
    }
    armour_class = 10 - level // 2 if npc.armour_class is None else npc.armour_class
    if armour := _within((10 - armour_class) // 5):
        table["armour"] = armour
    is_aggressive = "aggressive" in npc.flags and "wimpy" not in npc.flags  # a wimp attacks only sleepers
    return table | ({"aggressive": True} if is_aggressive else {})


def _weapon_dice(item: Object) -> Dice:
    _, low, high, _ = item.values
    if low <= 0 or high <= 0:
        return Dice(1, 5 + max(item.level, 0) // 2, 1 + max(item.level, 0) // 4)
    return Dice(low, high, 0) if item.area.has_weapon_dice else Dice(1, high - low + 1, low - 1)


def _written(dice: Dice) -> str:
    bonus = _within(dice.bonus, -_LARGEST)
    if dice.number <= 0 or dice.sides <= 0:
        return str(max(bonus, 1))
    return f"{min(dice.number, MOST_DICE)}d{_within(dice.sides)}" + (f"{bonus:+}" if bonus else "")


def _within(number: int, least: int = 0) -> int:
    return min(max(number, least), _LARGEST)


def _rate(rate: float) -> float:
    return round(min(max(rate, 0), 1000), 4)
