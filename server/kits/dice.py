"""Dice such as "2d6+1", as a kit's key and as a roll."""

import re
from functools import lru_cache
from random import Random
from typing import Annotated

from pydantic import AfterValidator

MOST_DICE, MOST_SIDES, LARGEST_BONUS = 1000, 1_000_000, 1_000_000

_DICE = re.compile(r"(?ai) *(\d{0,9}) *d *(\d{1,9}) *(?:([-+]) *(\d{1,9}) *)?| *(\d{1,9}) *")


@lru_cache(maxsize=4096)
def _parts(dice: str) -> tuple[int, int, int]:
    """Return the number of dice, their sides and the bonus."""
    if (found := _DICE.fullmatch(dice)) is None:
        raise ValueError('must be dice such as "1d6", "2d4+1" or "3"')
    count, sides, sign, bonus, fixed = found.groups()
    parts = (
        (0, 1, int(fixed)) if fixed else (int(count or 1), int(sides), int(f"{sign}{bonus}" if sign else 0))
    )
    if not (parts[0] <= MOST_DICE and 1 <= parts[1] <= MOST_SIDES and abs(parts[2]) <= LARGEST_BONUS):
        raise ValueError(
            f"can have {MOST_DICE:,} dice of 1 to {MOST_SIDES:,} sides, and add {LARGEST_BONUS:,}"
        )
    return parts


def _checked(dice: str) -> str:
    _parts(dice)
    return dice


Dice = Annotated[str, AfterValidator(_checked)]


def roll(dice: str, random: Random | None) -> float:
    """Roll dice that a `Dice` key gave. With no source of chance, return their average."""
    count, sides, bonus = _parts(dice)
    if random is None:
        return count * (sides + 1) / 2 + bonus
    return sum([random.randint(1, sides) for _ in range(count)]) + bonus
