"""Plans for one VAL agent against files of facts, and prints the plan."""

import sys
from argparse import Namespace
from pathlib import Path

from scripts.budget import Budget, OutOfBudget
from scripts.errors import ScriptError, Source, quote
from scripts.val import (
    Clauses,
    FileFacts,
    Machine,
    NoPlan,
    check_goal,
    compile_clauses,
    compile_script,
    initial_situation,
    lacking_predicates,
    parse_goal,
    wrong_stores,
)
from scripts.val.limits import STANDALONE_STEPS
from server.cli.failure import Failure
from server.content.text_files import read_text


def run(source: Source, options: Namespace) -> int:
    script = compile_script(source)
    if options.agent is None and len(script.agents) > 1:
        raise Failure(
            f"{source.name} has several agents: name one, as in --agent {next(iter(script.agents))}"
        )
    agent = script.agent(options.agent)
    world, state = _clauses(options.facts), _clauses(options.state)
    goals = agent.goals if options.goal is None else (parse_goal(Source("--goal", options.goal)),)
    if not goals:
        raise Failure(f"the agent {quote(agent.name)} has no goals: give it one with --goal")
    if lacking := lacking_predicates(agent, goals, (world, state)):
        raise lacking[0]
    try:
        for goal in goals:
            check_goal(agent, goal, [*world.keys, *state.keys])
    except ScriptError:
        print("no plan", flush=True)
        raise
    budget = Budget(options.steps or STANDALONE_STEPS)
    facts = FileFacts(world, state)
    reasons: list[str] = []
    for goal in goals:
        search = Machine(agent, facts, goal, budget, options.fast, patience=0)
        try:
            plan = search.advance(budget.limit + 1)
        except OutOfBudget as error:
            error.hint += " --steps allows more." * (budget.left < 0)
            error.message = f"ran out of budget: {error.message}"
            raise
        if isinstance(plan, NoPlan):
            reasons += plan.reasons
        elif plan:
            print(*plan, sep="\n", flush=True)
            for mistake in wrong_stores(agent, initial_situation(agent, facts)):
                print(f"{mistake.place}: warning: {mistake.summary()}", file=sys.stderr)
            return 0
    if reasons:
        print("no plan", flush=True)
        print(*[f"  {reason}" for reason in reasons], sep="\n", file=sys.stderr)
    return 1 if reasons else 0


def _clauses(path: Path | None) -> Clauses:
    return compile_clauses(Source(str(path), read_text(path))) if path else Clauses()
