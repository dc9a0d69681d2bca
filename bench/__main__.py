"""`python -m bench [NAME ...]` runs the named benchmarks, or all of them."""

import argparse
from importlib import import_module

from bench import release

# Each benchmark's name on the command line, and its module.
BENCHMARKS = {
    "mixed": "mixed_play",
    "gmcp": "gmcp",
    "crowd": "crowd",
    "pauses": "pauses",
    "chorus": "busy_room",
    "idle": "idle",
    "soak": "soak",
    "world_size": "world_size",
    "hogs": "heavy_programs",
    "listeners": "listeners",
    "durability": "durability",
    "postgres": "postgres",
    "cluster": "cluster",
    "joins": "join_matching",
    "intervals": "isl_networks",
    "performers": "npc_scripts",
    "fights": "fights",
    "wanderers": "wanderers",
    "handlers": "unrelated_handlers",
    "runaways": "runaway_scripts",
    "homes": "homes",
    "planning": "planning",
    "errand": "npc_planning",
    "importing": "importing",
    "building": "builder_tools",
    "keystrokes": "keystrokes",
    "edits": "edit_cost",
    "release": "release",
}

parser = argparse.ArgumentParser(prog="python -m bench")
parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)}")
parser.add_argument(
    "--against", default=release.RELEASE, metavar="COMMIT", help="release: the commit to compare with"
)
parser.add_argument(
    "--rounds", type=int, default=release.ROUNDS, metavar="N", help="release: rounds after each start"
)
options = parser.parse_args()
names = options.names or BENCHMARKS
if not 1 <= options.rounds <= release.MOST_ROUNDS:
    parser.error(f"--rounds is from 1 to {release.MOST_ROUNDS}")
if unknown := set(names) - set(BENCHMARKS):
    parser.error(f"there is no benchmark {min(unknown)!r}")
for name in names:
    benchmark = import_module(f"bench.{BENCHMARKS[name]}")
    print(f"\n{name}: {benchmark.__doc__}", flush=True)
    if benchmark is release:
        release.main(options.against, options.rounds)
    else:
        benchmark.main()
