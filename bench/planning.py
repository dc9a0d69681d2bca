"""VAL's planner beside pyperplan, on the same generated tasks. Both times include reading and grounding."""

import gc
import signal
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random
from typing import NamedTuple

from pyperplan.planner import HEURISTICS, SEARCHES, search_plan

from bench import planning_tasks as tasks
from bench.planning_problem import Problem
from bench.rounds import spread
from scripts.budget import Budget
from scripts.errors import Source
from scripts.val import Clauses, FileFacts, Machine, compile_clauses, compile_script, parse_goal
from scripts.val.limits import STANDALONE_STEPS

SECONDS = 3  # of CPU time, after which either planner is stopped
SEEDS = range(2)
# For each domain, the sizes of its tasks: for shortest plans, and for --fast
SIZES = {
    tasks.blocks: ((4, 5, 6), (4, 7, 10)),
    tasks.gripper: ((2, 4, 6), (2, 9, 18)),
    tasks.lift: ((2, 4, 6), (2, 6, 12)),
    tasks.logistics: ((2, 3, 4), (2, 6, 12)),
    tasks.grid: ((3, 4), (3, 4, 5)),
    tasks.zenotravel: ((2, 3, 4), (2, 6, 10)),
    tasks.driverlog: ((1, 2, 3), (2, 5, 8)),
    tasks.depot: ((2, 3), (2, 4, 6)),
    tasks.mystery: ((4, 6, 8), (6, 10, 14)),
}


class Run(NamedTuple):
    seconds: float
    length: int | None  # of the plan, or None if the planner was stopped


def timed(solve: Callable[[], object]) -> Run:
    """Runs a planner until it has a plan or its time is up."""

    def check_time(*_: object) -> None:
        if time.process_time() - start > SECONDS:
            raise TimeoutError

    gc.collect()
    start = time.process_time()
    # A timer on CPU time would make Linux count that time in coarse ticks.
    before = signal.signal(signal.SIGALRM, check_time)
    signal.setitimer(signal.ITIMER_REAL, SECONDS, 0.05)
    try:
        plan = solve()
    except TimeoutError:
        return Run(SECONDS, None)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    if not isinstance(plan, list):
        raise SystemExit("a planner found no plan")
    return Run(time.process_time() - start, len(plan))


def with_val(problem: Problem, fast: bool) -> Run:
    script, world, goal = (Source("bench.val", text) for text in problem.as_val())

    def solve() -> object:
        agent, facts = compile_script(script).agent(), FileFacts(compile_clauses(world), Clauses())
        search = Machine(agent, facts, parse_goal(goal), Budget(STANDALONE_STEPS), fast, patience=0)
        return search.advance(STANDALONE_STEPS)

    return timed(solve)


def with_pyperplan(problem: Problem, fast: bool) -> Run:
    search, heuristic = ("gbf", "hff") if fast else ("astar", "lmcut")
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "domain.pddl"), Path(folder, "problem.pddl")
        for path, text in zip(paths, problem.as_pddl(), strict=True):
            path.write_text(text, encoding="utf-8")
        return timed(partial(search_plan, *paths, SEARCHES[search], HEURISTICS[heuristic]))


def report(label: str, pairs: list[tuple[Run, Run]]) -> None:
    """Prints one row, for pairs of VAL's run and pyperplan's. A run that was stopped counts as `SECONDS`."""
    ratios = [theirs.seconds / ours.seconds for ours, theirs in pairs]
    losses = [
        1000 * (ours.seconds - theirs.seconds) for ours, theirs in pairs if ours.seconds > theirs.seconds
    ]
    stopped = [sum(run.length is None for run in side) for side in zip(*pairs, strict=True)]
    solved = [pair for pair in pairs if all(run.length is not None for run in pair)]
    lengths = [sum(pair[side].length or 0 for pair in solved) for side in (0, 1)]
    print(
        f"    {label}: {spread(ratios, '.1f')} times as fast; slower on {len(losses)} of {len(pairs)} tasks"
        + (f", by {max(losses):.1f} ms at most" if losses else "")
        + f"; stopped {stopped[0]} against {stopped[1]}; {lengths[0]} steps against {lengths[1]}",
        flush=True,
    )


def main() -> None:
    for fast in (False, True):
        title = "--fast against greedy search with hFF" if fast else "shortest against A* with lmcut"
        print(f"  {title}: one run of each on each task, and the median and range over the tasks")
        for planner in (with_val, with_pyperplan):
            planner(tasks.gripper(2, Random(0)), fast)  # to warm up
        gc.freeze()  # so that neither pays for collections of what was imported
        everything = []
        for generate, sizes in SIZES.items():
            problems = [generate(size, Random(seed)) for size in sizes[fast] for seed in SEEDS]
            pairs = [(with_val(problem, fast), with_pyperplan(problem, fast)) for problem in problems]
            if not fast and any(len({run.length for run in pair} - {None}) > 1 for pair in pairs):
                raise SystemExit(f"{generate.__name__}: the shortest plans differ in length")
            report(generate.__name__, pairs)
            everything += pairs
        report("all", everything)
        gc.unfreeze()
