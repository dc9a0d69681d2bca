"""Times one Mogemoge ignition by the indexed matcher, and one by the paper's linear search."""

import gc
import time
from collections.abc import Callable, Sequence
from random import Random

from bench.rounds import spread, spread_of_ratios
from scripts.budget import Budget
from scripts.errors import Source
from scripts.mogemoge import Handler, Object, Pool, Run, StandaloneHost, compile_script, ignite
from scripts.undo import UndoLog
from tests.scripts.mogemoge.reference_ignition import reference_ignite

Matcher = Callable[[Run, Pool, Sequence[Handler]], int]

HANDLERS = 100
TOKENS = 1_000
RUNS = 5  # of each side, in turn

# Rules about two characters: on the same spot, on the same spot and able, the same one, one at a landmark.
EQUALITIES = ("x == y", "x == y && m > n", "p == q && m > 7", "x == 3 && m > n")


def rules(count: int, names: int, guards: Sequence[str]) -> str:
    chance = Random(1)
    lines = ["total = 0;"]
    for number in range(count):
        first, second = chance.sample(range(names), 2)
        guard = guards[number % len(guards)]
        lines.append(f"join *p.t{first}(x, m) *q.t{second}(y, n) where {guard} {{ total = total + m; }}")
    return "\n".join(lines)


def measure(matcher: Matcher, script: str, tokens: int, names: int) -> tuple[float, int]:
    """Times one ignition, and returns its seconds and the number of handlers fired.

    Each character has a token of each name, and there are as many spots as characters. The pool is new, so
    the indexed matcher's time includes building its indexes.
    """
    host = StandaloneHost(print, Budget(10**9), UndoLog())
    host.run.caps_kept = False  # the linear search does not weigh the pool either
    host.instance.load(host.run, compile_script(Source("bench.moge", script)))
    chance, characters = Random(2), tokens // names
    for _ in range(characters):
        owner = Object({})
        for name in range(names):
            host.pool.throw(owner, f"t{name}", (chance.randrange(characters), chance.randrange(10)))
    gc.collect()
    start = time.process_time()
    firings = matcher(host.run, host.pool, host.instance.handlers)
    return time.process_time() - start, firings


def compare(label: str, names: int, guards: Sequence[str]) -> None:
    script, linear, indexed = rules(HANDLERS, names, guards), [], []
    for _ in range(RUNS):
        slow, expected = measure(reference_ignite, script, TOKENS, names)
        quick, firings = measure(ignite, script, TOKENS, names)
        if firings != expected:
            raise SystemExit(f"{label}: {firings} firings, but the linear search had {expected}")
        linear.append(1000 * slow)
        indexed.append(1000 * quick)
    print(
        f"  {label}: linear {spread(linear, ',.0f')} ms, indexed {spread(indexed, '.0f')} ms, "
        f"{spread_of_ratios(linear, indexed)} times as fast ({firings:,} firings)"
    )


def main() -> None:
    print(f"  {HANDLERS} handlers of two patterns, {TOKENS:,} tokens; medians and ranges of {RUNS} runs")
    compare("equality guards, 10 names", 10, EQUALITIES)
    compare("equality guards, 100 names", 100, EQUALITIES)
    compare("no equality to index, 100 names", 100, ["x + m == y + 9"])
    script = rules(1, 2, ["x == y"])
    runs = [[measure(ignite, script, tokens, 2)[0] for tokens in (TOKENS, 10 * TOKENS)] for _ in range(RUNS)]
    small, large = zip(*runs, strict=True)
    print(f"  One equality guard: ten times the tokens take {spread_of_ratios(large, small)} times as long")
