"""In 10,000 rooms, an NPC plans to fetch a far key and unlock a far door, and then for hopeless goals."""

import asyncio
import gc
import tempfile
import time
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from random import Random
from statistics import median

from bench.rounds import spread
from db.rows import Saved
from scripts.budget import Budget, OutOfBudget
from scripts.errors import Source
from scripts.val import Machine, compile_script, parse_goal
from server.actions import inventory
from server.cli.tuning import tune_process
from server.content.loading import load_world
from server.game import Game
from server.scripting.val.limits import SEARCH_STEPS, SLICE_STEPS
from server.scripting.val.stored_facts import StoredFacts
from server.scripting.val.world_facts import WorldFacts
from server.world.clock import VirtualClock
from server.world.entities import Thing
from server.world.world import World

SIDE = 100
OTHER_ITEMS = 5_000
KINDS_OF_ITEM = 1_000
OTHER_LOCKS = 50
RUNS = 3

_WALK = "walk(To) {{ preconditions {{ at(From), connects(From, To){} }} effects {{ - at(From), + at(To) }} }}"
_ONE_HAND = r"""
    lift(It) {
      preconditions { holding([]), at(Here), is_at(It, Here) }
      effects { - is_at(It, Here), \- holding([]), \+ holding([It]) } }
    turn(Lock) {
      preconditions { holding([It]), key(It), lock(Lock), locks_key_is(Lock, It),
                      at(Here), is_at(Lock, Here) }
      effects { - is_at(Lock, Here), + is_at(Lock, 0), \- holding([It]), \+ holding([]) } }"""
_A_BAG = """
    lift(It) { preconditions { at(Here), is_at(It, Here) } effects { - is_at(It, Here) } }
    lower(It) { preconditions { at(Here), holding(Bag), member(It, Bag) } effects { + is_at(It, Here) } }
    turn(Lock) {
      preconditions { at(Here), is_at(Lock, Here), locks_key_is(Lock, It), holding(Bag), member(It, Bag) }
      effects { - is_at(Lock, Here) } }"""
ERRANDS = {
    "one hand": _WALK.format("") + _ONE_HAND,
    "a bag, and dropping": _WALK.format("") + _A_BAG,
    "a bag, and shunning rooms": _WALK.format(r", To \= r5_5, \+ var(To, flooded, true)") + _A_BAG,
}
# Each of these has no plan, and nothing short of trying everything can show that.
HOPELESS = {
    "counting without end": (
        r"up { preconditions { n(A) } effects { B is A + 1, \- n(A), \+ n(B) } }",
        "n(0).",
        "n(-1)",
    ),
    "two rooms at once": (ERRANDS["a bag, and dropping"], "", "at(r1_1), at(r90_90)"),
    "one peg in two holes": (
        r"swap(A, B, C) { preconditions { on(A, B), hole(C) } effects { \- on(A, B), \+ on(A, C) } }",
        " ".join(f"on({n}, {n}). hole({n})." for n in range(45)),  # for 91,125 possible steps
        ", ".join(["on(0, 0)", *[f"on({n}, 1)" for n in range(45)]]),
    ),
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


async def search(
    world: World, npc: Thing, abilities: str, knowledge: str, goal: str
) -> tuple[str, list[float]]:
    """Plans as an NPC does, and frees the memory. Returns the result, and each slice's seconds of CPU."""
    script = f"agent runner {{ abilities {{ {abilities} }} knowledge {{ {knowledge} }} }}"
    agent, budget = compile_script(Source("bench.val", script)).agent(), Budget(SEARCH_STEPS)
    facts = WorldFacts(world, npc, StoredFacts(world.journal, ()))
    gc.collect()
    ticks, result, outcome = [time.process_time()], None, "out of budget"
    machine = Machine(agent, facts, parse_goal(Source("goal", goal)), budget, fast=True)
    with suppress(OutOfBudget):
        while result is None:
            result = machine.advance(SLICE_STEPS)
            await asyncio.sleep(0)
            ticks.append(time.process_time())
        outcome = f"a plan of {len(result)} actions" if isinstance(result, list) else "no plan"
    while not machine.free(SLICE_STEPS):
        await asyncio.sleep(0)
        ticks.append(time.process_time())
    del machine, facts
    ticks.append(time.process_time())
    return f"{outcome} after {budget.limit - budget.left:,} steps", [b - a for a, b in pairwise(ticks)]


async def measure(label: str, world: World, npc: Thing, abilities: str, knowledge: str, goal: str) -> None:
    runs = [await search(world, npc, abilities, knowledge, goal) for _ in range(RUNS)]
    slices = [1000 * seconds for _, each in runs for seconds in each]
    print(
        f"  {label}: {runs[0][0]}, in {spread([sum(each) for _, each in runs], '.2f')} s; "
        f"slices: median {median(slices):.1f} ms, longest {max(slices):.0f} ms",
        flush=True,
    )


async def measure_all() -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_world(Path(folder))
        world = Game(load_world(Path(folder)), Saved(), VirtualClock(), limits=None, seed=0).world
    things = {thing.definition.id: thing for thing in world.things.by_id.values()}
    npc = things["npc:grid/runner"]
    print(f"  {OTHER_ITEMS:,} other items, and {OTHER_LOCKS} other locked doors with their keys; {RUNS} runs")
    thresholds, callbacks = gc.get_threshold(), gc.callbacks.copy()
    # The slices then include the collections that a server with one long search would make.
    tune_process(lambda: 0, lambda: 1)
    for label, abilities in ERRANDS.items():
        await measure(label, world, npc, abilities, "", "at(vault)")
    for label, task in HOPELESS.items():
        await measure(label, world, npc, *task)
    inventory.destroy(world, things["item:grid/vault_key"])
    for label, abilities in ERRANDS.items():
        await measure(f"{label}, with the key gone", world, npc, abilities, "", "at(vault)")
    gc.callbacks[:] = callbacks
    gc.set_threshold(*thresholds)
    gc.unfreeze()


def main() -> None:
    asyncio.run(measure_all())
