"""VAL's planner beside pyperplan, on the same generated tasks. Both times include reading and grounding."""

import gc
import tempfile
import time
from pathlib import Path
from random import Random

from pyperplan.planner import HEURISTICS, SEARCHES, search_plan

from bench.planning_tasks import Problem, blocks, gripper, lift, logistics
from scripts.budget import Budget
from scripts.errors import Source
from scripts.val import FileFacts, Machine, compile_clauses, compile_script, parse_goal
from scripts.val.limits import STANDALONE_STEPS

SEEDS = range(5)
SHORTEST = ((blocks, 7), (gripper, 6), (lift, 5), (logistics, 4))
FAST = ((blocks, 10), (gripper, 18), (lift, 12), (logistics, 12))


def with_val(problem: Problem, fast: bool) -> tuple[float, int]:
    """Solves a problem with VAL, and returns the seconds and the plan's length."""
    agent, world, goal = (Source("bench.val", text) for text in problem.as_val())
    gc.collect()
    start = time.process_time()
    facts = FileFacts(compile_clauses(world), compile_clauses(Source("bench.val", "")))
    budget = Budget(STANDALONE_STEPS)
    search = Machine(compile_script(agent).agent(), facts, parse_goal(goal), budget, fast, patience=0)
    plan = search.advance(STANDALONE_STEPS)
    if not isinstance(plan, list):
        raise SystemExit("VAL found no plan")
    return time.process_time() - start, len(plan)


def with_pyperplan(problem: Problem, fast: bool) -> tuple[float, int]:
    search, heuristic = ("gbf", "hff") if fast else ("astar", "lmcut")
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "domain.pddl"), Path(folder, "problem.pddl")
        for path, text in zip(paths, problem.as_pddl(), strict=True):
            path.write_text(text, encoding="utf-8")
        gc.collect()
        start = time.process_time()
        plan = search_plan(*paths, SEARCHES[search], HEURISTICS[heuristic])
        return time.process_time() - start, len(plan)


def main() -> None:
    with_val(gripper(1, Random(0)), fast=True)  # builds the parser
    for fast, sizes in ((False, SHORTEST), (True, FAST)):
        title = "--fast against greedy search with hFF" if fast else "shortest against A* with lmcut"
        print(f"  {title}, totals of {len(SEEDS)} tasks")
        for generate, size in sizes:
            problems = [generate(size, Random(seed)) for seed in SEEDS]
            runs = [(*with_val(problem, fast), *with_pyperplan(problem, fast)) for problem in problems]
            if not fast and any(run[1] != run[3] for run in runs):
                raise SystemExit(f"{generate.__name__}: the shortest plans differ in length")
            ours, our_length, theirs, their_length = map(sum, zip(*runs, strict=True))
            worst = min(run[2] / run[0] for run in runs)
            print(
                f"    {generate.__name__} {size}: VAL {ours:.2f} s, pyperplan {theirs:.2f} s, "
                f"{theirs / ours:.1f} times faster (the worst task {worst:.1f}); "
                f"{our_length} steps against {their_length}",
                flush=True,
            )
