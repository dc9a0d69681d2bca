"""A small world with homes and every kit on, and ways to build in one."""

import re

from db.memory_store import MemoryStore
from tests.support.harness import Harness

TOWN = {
    "world.toml": """
name = "Town"
start = "town/square"
homes = true
recall = true
kits = ["money", "gear", "light", "combat", "food", "wandering"]
[money]
start = 20
[combat]
pvp = true
""",
    "town/square.toml": """
name = "Square"
description = "Wide."
size = [3, 3]
items = ["gem", "bag", "charm"]
[vars]
secret = "swordfish"
[exits]
north = { to = "lane", door = "gate", closed = false }
""",
    "town/lane.toml": 'name = "Lane"\ndescription = "Narrow."\nnpcs = ["rat"]\n[exits]\nsouth = "square"\n',
    "town/npcs/rat.toml": 'name = "rat"\ndescription = "Grey."\n[combat]\nhealth = 500\n',
    "town/items/gem.toml": 'name = "gem"\ndescription = "Green."\n[vars]\nmarks = [1]\n',
    "town/items/bag.toml": 'name = "bag"\ndescription = "Roomy."\ncontainer = true\n',
    "town/items/charm.toml": """
name = "charm"
description = "Frail."
script = "charm.moge"
[commands]
rub = 'self.destroy();'
""",
    "town/charm.moge": 'join *p.say(text) where text == "shatter" { self.destroy(); }',
}


def town(folder, files=None, **options):
    return Harness(folder, TOWN | (files or {}), **options)


def write(owner, files):
    """Type each file with `@edit`, and return the last answer. Every one before it must be accepted."""
    answer = "You wrote"
    for name, text in files.items():
        assert "You wrote" in answer, answer
        answer = owner.type(f"@edit {name}", *text.strip().split("\n"), ".")
    return answer


def entrance(more):
    return {"entrance.toml": f'name = "Porch"\ndescription = "Snug."\n{more}'}


def stored_rows(harness):
    harness.commit()
    store = MemoryStore()
    store.save(harness.changes)
    return {(table, *row) for table, rows in vars(store.load()).items() for row in rows}


def rows_of_homes(harness):
    """The rows of play, as against those that say whose a home is and what its files are."""
    rows = stored_rows(harness)
    return {row for row in rows if re.search(r"~\d", repr(row)) and row[0] not in ("homes", "home_files")}
