"""How soon an empty server with the shipped world is ready, and what it then costs."""

import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from bench.load_generator import share_of_a_core
from bench.servers import serving

STARTS = 7
SECONDS = 30.0


def main() -> None:
    with TemporaryDirectory() as name:
        times = []
        for _ in range(STARTS):
            start = time.perf_counter()
            with serving(Path(name)):
                times.append(time.perf_counter() - start)
        print(f"  ready in {median(times):.2f} s ({min(times):.2f} to {max(times):.2f})")
        with serving(Path(name)) as server:
            time.sleep(3)
            print(f"  {share_of_a_core(server.pids, SECONDS):.2%} of a core, {server.megabytes():.0f} MB")
