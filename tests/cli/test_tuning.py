"""No garbage collection looks through many objects, and yet garbage cannot pile up."""

import subprocess
import sys

import pytest

_PROGRAM = """
import asyncio, gc, sys
from server.cli import tuning

tuning._SECONDS_WHEN_BUSY = 0
sizes, kept = [], []

def note(phase, info):
    if phase == "start":
        sizes.append(sum(len(gc.get_objects(each)) for each in range(info["generation"] + 1)))

async def replace_all(objects):
    for at in range(len(objects)):
        objects[at] = [at]
        if at % 1000 == 0:
            await asyncio.sleep(0)

async def main():
    tuning.tune_process(lambda: {connections}, lambda: {searches})
    gc.callbacks.append(note)
    before = sys.getallocatedblocks()
    for _ in range(30):
        new = [[] for _ in range(30_000)]
        {step}
        await asyncio.sleep(0)
    print(sum(size > 50_000 for size in sizes), (sys.getallocatedblocks() - before) // before)

asyncio.run(main())
"""


def long_collections_and_growth(step, connections=0, searches=0):
    code = _PROGRAM.format(step=step, connections=connections, searches=searches)
    return tuple(map(int, subprocess.check_output([sys.executable, "-c", code]).split()))


@pytest.mark.parametrize("case", [("pass",), ("kept.append(new)", 3000), ("kept.append(new)", 0, 1)])
def test_collections_stay_short_as_objects_come_and_go_or_connections_and_searches_grow(case):
    assert long_collections_and_growth(*case)[0] == 0


def test_objects_that_only_replace_others_do_not_add_up_to_a_long_collection():
    step = "kept.extend(new); await replace_all(kept) if len(kept) == 90_000 else None"
    assert long_collections_and_growth(step, 3000)[0] == 0


def test_frozen_garbage_is_collected_once_memory_has_doubled():
    long_collections, growth = long_collections_and_growth("new.append(new)")
    assert long_collections > 0 and growth < 3
