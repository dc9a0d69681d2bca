"""An NPC plans to fetch a far key, unlock a far door and go through it, in a world of 10,000 rooms."""

import gc
import tempfile
import time
from itertools import pairwise
from pathlib import Path
from random import Random

from db.rows import Saved
from scripts.budget import Budget
from scripts.errors import Source
from scripts.val import Machine, compile_script, parse_goal
from scripts.val.limits import STANDALONE_STEPS
from server.actions import inventory
from server.content.loading import load_world
from server.game import Game
from server.scripting.val.stored_facts import StoredFacts
from server.scripting.val.world_facts import WorldFacts
from server.world.clock import VirtualClock
from server.world.entities import Thing
from server.world.world import World

SIDE = 100
OTHER_ITEMS = 5_000
KINDS_OF_ITEM = 1_000
OTHER_LOCKS = 50
SLICE = 2_000  # steps

_WALK = "walk(To) { preconditions { at(From), connects(From, To) } effects { - at(From), + at(To) } }"
AGENTS = {
    "one hand": r"""
        lift(It) {
          preconditions { holding([]), at(Here), is_at(It, Here) }
          effects { - is_at(It, Here), \- holding([]), \+ holding([It]) } }
        turn(Lock) {
          preconditions { holding([It]), key(It), lock(Lock), locks_key_is(Lock, It),
                          at(Here), is_at(Lock, Here) }
          effects { - is_at(Lock, Here), + is_at(Lock, 0), \- holding([It]), \+ holding([]) } }""",
    "a bag, and dropping": """
        lift(It) { preconditions { at(Here), is_at(It, Here) } effects { - is_at(It, Here) } }
        lower(It) { preconditions { at(Here), holding(Bag), member(It, Bag) } effects { + is_at(It, Here) } }
        turn(Lock) {
          preconditions { at(Here), is_at(Lock, Here), locks_key_is(Lock, It), holding(Bag), member(It, Bag) }
          effects { - is_at(Lock, Here) } }""",
}


def write_world(folder: Path) -> None:
    """Writes a grid of rooms, with the NPC in one corner, the key in a second and the vault off a third."""
    chance, last = Random(1), SIDE - 1
    spots = [(x, y) for x in range(SIDE) for y in range(SIDE)]
    items: dict[tuple[int, int], list[str]] = {(last, 0): ["vault_key"]}
    junk = [f"junk{number % KINDS_OF_ITEM}" for number in range(OTHER_ITEMS)]
    others = [*junk, *[f"key{number}" for number in range(OTHER_LOCKS)]]
    for item in others:
        items.setdefault(chance.choice(spots), []).append(item)
    doors = {spot: f"key{number}" for number, spot in enumerate(chance.sample(spots[:-SIDE], OTHER_LOCKS))}
    named = 'name = "{}"\ndescription = "Plain."\n'.format
    files = {f"items/{item}": named(item) for item in ("vault_key", *others)}
    files |= {"npcs/runner": named("runner"), "vault": f'{named("Vault")}[exits]\ndown = "r0_{last}"'}
    for x, y in spots:
        ways = {"east": (x + 1, y), "west": (x - 1, y), "north": (x, y + 1), "south": (x, y - 1)}
        exits = {way: f'"r{i}_{j}"' for way, (i, j) in ways.items() if 0 <= i < SIDE and 0 <= j < SIDE}
        if (x, y) in doors:
            exits["east"] = f'{{ to = {exits["east"]}, door = "gate", key = "{doors[x, y]}", locked = true }}'
        if (x, y) == (0, last):
            exits["up"] = '{ to = "vault", door = "hatch", key = "vault_key", locked = true }'
        listed = f"items = {items.get((x, y), [])}\nnpcs = {['runner'] * (x + y == 0)}\n[exits]\n"
        files[f"r{x}_{y}"] = named("Room") + listed + "".join(f"{way} = {to}\n" for way, to in exits.items())
    for name, text in files.items():
        path = folder / "grid" / f"{name}.toml"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    (folder / "world.toml").write_text('name = "Grid"\nstart = "grid/r0_0"', encoding="utf-8")


def measure(label: str, world: World, npc: Thing, abilities: str) -> None:
    agent = compile_script(
        Source("bench.val", f"agent runner {{ abilities {{ {_WALK} {abilities} }} }}")
    ).agent()
    goal, budget = parse_goal(Source("goal", "at(vault)")), Budget(STANDALONE_STEPS)
    gc.collect()
    ticks, result = [time.process_time()], None
    search = Machine(agent, WorldFacts(world, npc, StoredFacts(world.journal, ())), goal, budget, fast=True)
    while result is None:
        result = search.advance(SLICE)
        ticks.append(time.process_time())
    slices = sorted(1000 * (end - start) for start, end in pairwise(ticks))
    found = f"a plan of {len(result)} actions" if isinstance(result, list) else "no plan"
    print(
        f"  {label}: {found} in {ticks[-1] - ticks[0]:.2f} s and {budget.limit - budget.left:,} steps; "
        f"slices: median {slices[len(slices) // 2]:.1f} ms, "
        f"99th percentile {slices[len(slices) * 99 // 100]:.1f} ms, longest {slices[-1]:.1f} ms"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_world(Path(folder))
        world = Game(load_world(Path(folder)), Saved(), VirtualClock(), limits=None, seed=0).world
    gc.freeze()  # as the server does with its world
    things = {thing.definition.id: thing for thing in world.things.by_id.values()}
    print(f"  {OTHER_ITEMS:,} other items, and {OTHER_LOCKS} other locked doors with their keys")
    for label, abilities in AGENTS.items():
        measure(label, world, things["npc:grid/runner"], abilities)
    inventory.destroy(world, things["item:grid/vault_key"])
    for label, abilities in AGENTS.items():
        measure(f"{label}, with the key gone", world, things["npc:grid/runner"], abilities)
    gc.unfreeze()
