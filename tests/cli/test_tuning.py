"""When the collector may hold everyone up."""

import subprocess
import sys

import pytest

_COUNT_FULL_COLLECTIONS = """
import gc
from server.cli.tuning import tune_process

tune_process()
ballast = [str(number) for number in range(300_000)]
gc.collect()
before = gc.get_stats()[2]["collections"]
for _ in range(40):
    old = [[] for _ in range(30_000)]
    {more}
print(gc.get_stats()[2]["collections"] - before)
"""


@pytest.mark.parametrize(("more", "is_collected"), [("pass", False), ("old.append(old)", True)])
def test_a_full_collection_waits_until_memory_has_grown(more, is_collected):
    code = _COUNT_FULL_COLLECTIONS.format(more=more)
    assert bool(int(subprocess.check_output([sys.executable, "-c", code]))) is is_collected
