"""AP's four directions. `F R B L` are absolute, and `f r b l` are relative to a facing."""

ABSOLUTE = "FRBL"  # clockwise from north
RELATIVE = "frbl"
NAMES = {"F": "north", "R": "east", "B": "south", "L": "west"}


def absolute(letter: str, facing: str) -> str:
    if letter in ABSOLUTE:
        return letter
    return ABSOLUTE[(ABSOLUTE.index(facing) + RELATIVE.index(letter)) % 4]


def relative(heading: str, facing: str) -> str:
    return RELATIVE[ABSOLUTE.index(heading) - ABSOLUTE.index(facing)]
