"""ISL: loading and running a network of the paper's largest size, against plain arc consistency."""

import time
from dataclasses import dataclass
from random import Random

from bench.rounds import spread, spread_of_ratios
from scripts.budget import Budget
from scripts.errors import Source
from scripts.isl import CYCLE_SECONDS, Machine, Script, compile_script
from scripts.isl.interval_algebra import PRIMITIVES, RELATIONS, primitive_between
from scripts.isl.limits import MAX_INTERVALS
from scripts.mogemoge import Object, StandaloneHost
from scripts.undo import UndoLog
from tests.scripts.isl.reference_network import with_reference_network

INTERVALS, CONSTRAINTS = 224, 355
CYCLES = 400
RUNS = 5  # of each side, in turn


def story(size: int, constraints: int, sensors: int) -> str:
    """Generates a connected script. Its relations hold in one random timeline, so they never contradict."""
    chance = Random(1)
    starts = sorted(chance.randrange(size) for _ in range(size))
    spans = [(start, start + chance.randint(1, 8)) for start in starts]
    sensed = chance.sample(range(size), sensors)
    lines = ["declare [> acts = 0 <]."]
    for number in range(size):
        if number in sensed:
            reading = f"world.s{sensed.index(number)} ? _N_ : P_F"
            lines.append(f'"i{number}" = {{ STATE: set-state pnf-expression [> {reading} <]. }}.')
        else:
            lines.append(f'"i{number}" = {{ START: execute [> acts = acts + 1 <]. duration(0, 0.5). }}.')
            lines.append(f'when "i{chance.choice(sensed)}" is NOW tryto start "i{number}".')
    pairs = {(chance.randrange(max(number - 8, 0), number), number) for number in range(1, size)}
    while len(pairs) < constraints:
        first = chance.randrange(size - 1)
        pairs.add((first, min(first + chance.randint(1, 12), size - 1)))
    for first, second in sorted(pairs):
        true = primitive_between(spans[first], spans[second])
        words = [word for word, relation in RELATIONS.items() if relation >> true & 1 and word != "different"]
        relation = chance.choice(words) + chance.choice(["", f" or {chance.choice(PRIMITIVES)}"])
        lines.append(f'better-if "i{first}" {relation} "i{second}".')
    everything = ", ".join(f'"i{number}"' for number in range(size))
    return "\n".join([*lines, f"when bool-expression [> world.again <] tryto forget {everything}."])


@dataclass
class Result:
    rate: float  # cycles a second
    steps: int  # of the costliest cycle
    log: list[tuple[list[str], list[str]]]


def play(script: Script, sensors: int) -> Result:
    """Times a script's cycles. One sensor changes in each, and the story begins again every 20 cycles."""
    world, chance = Object({f"s{number}": False for number in range(sensors)}), Random(2)
    host = StandaloneHost(print, Budget(40_000), UndoLog())
    host.instance.globals["world"] = world
    engine, run = Machine(script, host.instance), host.run
    engine.begin(run)
    log, steps, name, start = [], 0, "", time.process_time()
    for number in range(CYCLES):
        if number % 2 == 0:
            name = f"s{chance.randrange(sensors)}"
        world.variables |= {name: number % 2 == 0, "again": number % 20 == 19}
        run.budget = Budget(40_000)
        run.undo.forget()
        cycle = engine.cycle(run, number * CYCLE_SECONDS)
        log.append((cycle.started, cycle.stopped))
        steps = max(steps, run.budget.limit - run.budget.left)
    return Result(CYCLES / (time.process_time() - start), steps, log)


def measure(size: int, constraints: int, sensors: int) -> None:
    source = Source("bench.isl", story(size, constraints, sensors))
    loads, rates, plain_rates = [], [], []
    for _ in range(RUNS):
        start = time.process_time()
        script = compile_script(source)
        loads.append(time.process_time() - start)
        ours, plain = play(script, sensors), play(with_reference_network(script), sensors)
        if plain.log != ours.log:
            raise SystemExit("the plain network decided otherwise")
        rates.append(ours.rate)
        plain_rates.append(plain.rate)
    print(
        f"  {size} intervals, {constraints} constraints, {sensors} sensors: "
        f"loads in {spread(loads, '.2f')} s; {spread(rates, ',.0f')} cycles/s, "
        f"plain {spread(plain_rates, ',.0f')}, {spread_of_ratios(rates, plain_rates)} times as fast "
        f"({sum(len(started) for started, _ in ours.log):,} starts, at most {ours.steps:,} steps a cycle)"
    )


def main() -> None:
    print(f"  medians and ranges of {RUNS} runs, of {CYCLES} cycles each")
    measure(INTERVALS, CONSTRAINTS, 24)
    measure(INTERVALS, CONSTRAINTS, INTERVALS // 2)
    measure(MAX_INTERVALS, MAX_INTERVALS * CONSTRAINTS // INTERVALS, 50)
