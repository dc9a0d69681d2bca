"""Converts between AP's absolute directions (`F R B L`) and those relative to a facing (`f r b l`)."""

ABSOLUTE = "FRBL"  # clockwise from north
RELATIVE = "frbl"
NAMES = {"F": "north", "R": "east", "B": "south", "L": "west"}


def absolute(letter: str, facing: str) -> str:
    """The absolute direction that `letter` means to an avatar with this facing."""
    if letter in ABSOLUTE:
        return letter
    return ABSOLUTE[(ABSOLUTE.index(facing) + RELATIVE.index(letter)) % 4]


def relative(heading: str, facing: str) -> str:
    """The relative letter for the absolute direction `heading`, to an avatar with this facing."""
    return RELATIVE[ABSOLUTE.index(heading) - ABSOLUTE.index(facing)]
