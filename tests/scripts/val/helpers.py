"""Short ways to ask the prover and the planner, and a blind search to check the planner against."""

from scripts.budget import Budget
from scripts.errors import Source
from scripts.val import FileFacts, Machine, NoPlan, compile_clauses, compile_script, parse_goal
from scripts.val.formatting import show
from scripts.val.pausable import Meter, finish
from scripts.val.prover import Prover, fresh
from scripts.val.steps import initial_situation, is_true, successors
from scripts.val.terms import Open, slots_in


def ability(head, preconditions="", effects=""):
    return f"{head} {{ preconditions {{ {preconditions} }} effects {{ {effects} }} }}\n"


def agent_of(*abilities, more=""):
    return compile_script(
        Source("t.val", f"agent t {{ abilities {{\n{''.join(abilities)}}} {more} }}")
    ).agent()


def facts_of(world="", state=""):
    return FileFacts(compile_clauses(Source("w.pl", world)), compile_clauses(Source("s.pl", state)))


def goal_of(text):
    return parse_goal(Source("goal", text))


def answers(query, world=""):
    """The value of X in each solution."""
    goal, situation = goal_of(query), initial_situation(agent_of(), facts_of(world))
    prover, variables = Prover(situation, Meter(Budget(500_000))), fresh(goal.variables)
    wanted = [variables[slot.index] for slot in slots_in(goal.parts) if slot.name == "X"][:1] or ["yes"]
    solutions = (each for each in prover.solve(goal.body, variables) if each is not None)
    return [show(prover.freeze(Open(("x", *wanted)))[1]) for _ in solutions]


def search(agent, facts, goal, fast=False, steps=5_000_000, patience=0):
    return Machine(agent, facts, goal_of(goal), Budget(steps), fast, patience).advance(steps + 1)


def plan(agent, facts, goal, **options):
    """Replayed, and as text. None if there is none."""
    steps = search(agent, facts, goal, **options)
    if isinstance(steps, NoPlan):
        return None
    replay(agent, facts, goal_of(goal), steps)
    return " ".join(map(str, steps))


def next_steps(agent, situation):
    return filter(None, successors(agent.abilities, situation, Meter(Budget(10**9))))


def _meets(goal, situation):
    return finish(is_true(goal.body, goal.variables, situation, Meter(Budget(10**9))))


def replay(agent, facts, goal, steps):
    situation = initial_situation(agent, facts)
    for step in steps:
        afters = [after for each, after in next_steps(agent, situation) if each[1:] == step[1:]]
        assert afters, f"{step} cannot be taken"
        situation = afters[0]
    assert _meets(goal, situation)


def fewest_steps(agent, facts, goal):
    """By breadth-first search. None if there is no plan."""
    layer, seen, length = [initial_situation(agent, facts)], {frozenset()}, 0
    while layer:
        if any(_meets(goal, situation) for situation in layer):
            return length
        afters = {
            frozenset(after.differences.items()): after
            for each in layer
            for _, after in next_steps(agent, each)
        }
        layer, length = [after for key, after in afters.items() if key not in seen], length + 1
        seen.update(afters)
    return None
