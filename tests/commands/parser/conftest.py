import pytest

from tests.support.harness import Harness
from tests.support.worlds import room, thing

_LYING = ["tarred rope", "ash oar", "pine oar", "iron key", "brass key", "salt and pepper", "note from home"]
_LYING += ["map of St. Ives", *["penny"] * 3, *["knife"] * 2, *["loaf of bread"] * 2]


def _id(name):
    return name.lower().replace(".", "").replace(" ", "_")


HARBOUR = {
    "world.toml": 'name = "Harbour"\nstart = "port/quay"\n',
    "port/quay.toml": room(
        "Quay",
        f"items = {[*map(_id, _LYING), 'basket', 'locker']}\nnpcs = ['ferryman']\n[exits]\n"
        'east = "tavern"\nin = "tavern"\nsouth = "beach"\nnortheast = "beach"\ngangway = "beach"\n'
        '"sea wall" = "beach"\nwest = { to = "yard", door = "iron gate", key = "brass_key", locked = true }\n'
        '[details]\nnotice = "No diving."',
    ),
    "port/tavern.toml": room("The Anchor Tavern", west="quay", out="quay", up="garret"),
    "port/garret.toml": room("Garret", down="tavern"),
    "port/beach.toml": room("Beach", north="quay"),
    "port/yard.toml": room("Boat Yard", east="quay"),
    "port/items/basket.toml": thing("basket", 'container = true\nitems = ["herring", "net"]'),
    "port/items/locker.toml": thing(
        "locker", 'container = true\nportable = false\nclosed = true\nitems = ["chart"]'
    ),
    "port/npcs/ferryman.toml": thing("old ferryman"),
    **{f"port/items/{_id(name)}.toml": thing(name) for name in (*_LYING, "herring", "net", "chart")},
}


@pytest.fixture
def harbour(tmp_path):
    """Makes a game on a quay with many things, with more TOML at the end of some files. Returns Ann."""

    def harbour(added=(), **options):
        files = HARBOUR | {name: f"{HARBOUR.get(name, '')}\n{text}" for name, text in dict(added).items()}
        harness = Harness(tmp_path, files, **options)
        harness.join("Bob")
        return harness.join("Ann")

    return harbour
