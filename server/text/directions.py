"""The usual directions, their short forms, and the words for leaving and arriving by them.

Any other word can be an exit too.
"""

from functools import lru_cache

SHORT_FORMS = {
    "n": "north",
    "e": "east",
    "s": "south",
    "w": "west",
    "ne": "northeast",
    "se": "southeast",
    "sw": "southwest",
    "nw": "northwest",
    "u": "up",
    "d": "down",
}
DIRECTIONS = tuple(SHORT_FORMS.values())

OPPOSITE = {"north": "south", "east": "west", "northeast": "southwest", "northwest": "southeast"}
OPPOSITE |= {"up": "down", "in": "out"}
OPPOSITE |= {second: first for first, second in OPPOSITE.items()}

# The four ways that an avatar can face, and one step that way: x grows eastward and y northward.
STEPS = {"north": (0, 1), "east": (1, 0), "south": (0, -1), "west": (-1, 0)}


def exit_name(typed: str) -> str:
    """Normalises an exit's name as it was typed or written, so that `N` becomes `north`."""
    if typed in OPPOSITE:
        return typed
    name = " ".join(typed.casefold().split())
    return SHORT_FORMS.get(name, name)


def listing_order(name: str) -> int:
    """The key that puts the usual directions first, in their usual order."""
    return DIRECTIONS.index(name) if name in DIRECTIONS else len(DIRECTIONS)


@lru_cache(maxsize=1024)
def leaving(name: str) -> str:
    """Words a departure by the named exit, to follow a name: "leaves north." """
    if name in DIRECTIONS:
        way = {"up": "upward", "down": "downward"}.get(name, name)
        return f"leaves {way}."
    return "leaves." if name in OPPOSITE else f"leaves by the {name}."


@lru_cache(maxsize=1024)
def arriving(way_back: str | None) -> str:
    """Words an arrival, to follow a name: "arrives from the south." `way_back` is the exit leading back."""
    if way_back not in DIRECTIONS:
        return "arrives."
    side = {"up": "above", "down": "below"}.get(way_back, f"the {way_back}")
    return f"arrives from {side}."
