"""Reads the lines of numbers that follow the texts of a mobile or an object.

Games added numbers wherever they liked, so each is found by the shape of the lines round it.
"""

import re
from collections.abc import Mapping, Sequence

from scripts.errors import quote
from server.tools.importer.records import Dice, Mobile, Object
from server.tools.importer.scanner import Damage, Scanner, leading_numbers

WEAR_FLAGS = (
    *("take", "finger", "neck", "body", "head", "legs", "feet", "hands", "arms", "shield", "about", "waist"),
    *("wrist", "wield", "hold"),
)

_DICE = re.compile(r"(?<!\S)([0-9]{1,10}) ?[dD] ?([0-9]{1,10}) ?(?:\+ ?)?(-?[0-9]{1,10})(?!\S)")
_WORD = re.compile(r"'[^'\n]*'|(?:[^\s|]|\| *)+")
_TYPE_NAMES = {"drink": "drinkcon", "drink_con": "drinkcon", "armour": "armor"}


def named_flags(flags: int, bits: Mapping[str, int]) -> frozenset[str]:
    return frozenset(name for name, bit in bits.items() if flags >> bit & 1)


def read_mobile_figures(scanner: Scanner, mobile: Mobile, text: str) -> bool:
    """Reads from the line of a mobile's flags onwards. Returns False if they have no known shape."""
    first, *lines = [line for line in text.split("\n") if line.strip()] or [""]
    words = _WORD.findall(first) or ["0"]
    mobile.flags = named_flags(scanner.flags(words[0]), scanner.dialect.mobile_flags)
    numbers = leading_numbers(lines[0]) if lines else []
    if not numbers:
        return False
    mobile.level = numbers[0]
    for at, line in enumerate(lines[:2]):
        dice = [Dice(*map(int, each)) for each in _DICE.findall(line)]
        if len(dice) >= 2:
            mobile.health, mobile.damage = dice[0], dice[-1]
            after = [each.split() for each in lines[at + 1 : at + 4]] + [["0"]] * 3
            if len(dice) == 3:  # ROM's: mana between them, and then lines of armour, flags and positions
                mobile.armour_class, mobile.coins = _number(after[0][0]), _number(after[2][-1])
            else:
                mobile.coins = _number(after[0][0])
                if len(numbers) > 2 and dice[0].average:  # Merc leaves it all to the level, and writes zeros
                    mobile.armour_class = numbers[2] // scanner.dialect.armour_scale
            return True
    return not _DICE.search(text)  # ACK! has none


def read_object_figures(scanner: Scanner, thing: Object, lines: Sequence[str]) -> None:
    """Reads an object's three lines: its type and flags, its values, and its weight and cost."""
    first, values, last = (_WORD.findall(line) for line in lines)
    has_level = (
        len(last) >= 3 and len(values) == 5 and scanner.area.source.family == "rom" and "~" not in lines[1]
    )
    if "~" in lines[1]:  # Envy's values are strings, since some name spells
        values = [value.strip() for value in lines[1].split("~")]
    if len(first) < 3:
        raise Damage(scanner.at, f"expected its type and flags, but found {quote(lines[0])}")
    thing.kind = kind_of_object(scanner, first[0])
    wear_at = scanner.dialect.wear_flags_at
    wear = scanner.flags(first[wear_at if wear_at < len(first) else 2])
    thing.wear = tuple(name for bit, name in enumerate(WEAR_FLAGS) if wear >> bit & 1)
    thing.values = values_of(scanner, values)
    if has_level or (len(last) >= 4 and last[3].isalpha()):  # ROM has five values, a level and a condition
        thing.level, thing.cost = _number(last[0]), _number(last[2])
    elif len(last) >= 2:
        thing.cost = _number(last[1])
        thing.timer = _number(last[4]) if len(last) == 5 and scanner.area.source.family == "circle" else 0


def kind_of_object(scanner: Scanner, word: str) -> str:
    if word.isdecimal():
        return scanner.dialect.object_types.get(_number(word), "")
    word = word.strip("'").lower()
    return _TYPE_NAMES.get(word, word)


def values_of(scanner: Scanner, words: Sequence[str]) -> tuple[int, ...]:
    """Returns an object's first four values. ROM may write any as flags, and a name counts as 0."""
    is_flags = re.compile(r"[A-Z]+[a-f]*|[a-f]+|\+[Yn]+|[0-9]+(?:\| *[0-9]+)+").fullmatch
    values = [scanner.flags(word) if is_flags(word) else _number(word) for word in words[:4]]
    return (*values, 0, 0, 0, 0)[:4]


def _number(word: str) -> int:
    return next(iter(leading_numbers(word)), 0)
