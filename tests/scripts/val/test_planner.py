"""What abilities mean, and that plans are sound, shortest, and found a slice at a time."""

import gc
import sys
from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

from bench.planning_tasks import blocks, depot, driverlog, grid, gripper, lift, logistics, mystery, zenotravel
from scripts.budget import Budget, OutOfBudget
from scripts.errors import Source
from scripts.val import (
    Blocked,
    Machine,
    NoPlan,
    check_step,
    compile_script,
    holds,
    pausable,
    planner,
    search_memory,
)
from scripts.val.formatting import show_fact
from scripts.val.pausable import GiveUp
from scripts.val.steps import initial_situation
from server.content.garbage_collection import collector_paused
from tests.scripts.val.helpers import (
    ability,
    agent_of,
    facts_of,
    fewest_steps,
    goal_of,
    next_steps,
    plan,
    replay,
    search,
)

WALK = ability("walk(B)", "here(A), path(A, B), \\+ barred(B)", "- here(A), + here(B)")
COUNT = ability("count", "n(A)", "B is A + 1, - n(A), + n(B)")


def gives_up(*args):
    raise GiveUp
    yield


@pytest.fixture(params=["race", "as written", "strips if it can"])
def method(request, monkeypatch):
    """Small tasks would otherwise always go to the same winner."""

    def prefer_strips(*turns):
        try:
            return (yield from pausable.within(200_000, turns[0]))
        except GiveUp:
            return (yield from turns[-1])

    if request.param == "as written":
        monkeypatch.setattr(planner, "ground", gives_up)
    if request.param == "strips if it can":
        monkeypatch.setattr(planner, "race", prefer_strips)


def test_the_two_stores_are_apart(method):
    agent = agent_of(ability("wipe", "", "- mark"), ability("forget", "", "\\- mark"))
    assert plan(agent, facts_of("mark."), "\\+ mark") == "wipe"
    assert plan(agent, facts_of(state="mark."), "\\+ mark") == "forget"
    assert plan(agent, facts_of("mark.", "mark."), "\\+ mark") == "wipe forget"
    assert (
        plan(agent_of(ability("wipe", "", "- mark"), more="knowledge { mark. }"), facts_of(), "\\+ mark")
        is None
    )


def test_a_fact_in_the_other_store_outlasts_a_step_that_is_taken_for_something_else(method):
    agent = agent_of(ability("wipe", "", "- mark, + tired"))
    assert plan(agent, facts_of(state="mark."), "tired, \\+ mark") is None


def test_effects_see_earlier_ones_and_backtrack(method):
    agent = agent_of(ability("pick", "", "+ seen(z), item(X), + seen(X), seen(z), X \\= a"))
    facts = facts_of("item(a). item(b). item(c).")
    assert plan(agent, facts, "seen(b), \\+ seen(a)") == "pick"
    assert plan(agent, facts, "seen(c)") is None


def test_each_solution_of_the_preconditions_is_a_step(method):
    agent = agent_of(ability("eat", "food(F)", "- food(F), - absent"))
    assert plan(agent, facts_of("food(a). food(b)."), "\\+ food(_)") == "eat eat"


def test_the_last_effect_on_a_fact_counts(method):
    assert plan(agent_of(ability("blink", "", "+ lit, - lit")), facts_of(), "lit") is None
    assert plan(agent_of(ability("blink", "", "- lit, + lit")), facts_of(), "lit") == "blink"


def test_a_fault_in_a_situation_that_cannot_arise_is_none(method):
    agent = agent_of(ability("swap", "a", "- a, + b"), ability("odd", "a, b, X is 1 / 0", "+ c"))
    assert plan(agent, facts_of("a."), "b, \\+ a") == "swap"


def random_task(chance):
    """Small enough to search blindly. Its abilities mix lists, sums, negation, rules and both stores."""
    things = "abc"

    def fact(terms):
        name, count = chance.choice([("p", 1), ("q", 1), ("r", 2), ("s", 0)])
        return f"{name}({', '.join(chance.choices(terms, k=count))})" if count else name

    def odd(terms):
        a, b = chance.choices(terms, k=2)
        denials = f"\\+ {fact(terms)}", "\\+ p(_)", f"\\+ linked({a}, {b})", f"{a} \\= {b}"
        choices = f"(p({a}) ; q({b}))", f"(s -> p({a}) ; q({b}))"
        lists = f"bag(L), member({a}, L)", f"bag([{a}|_])"
        return chance.choice([*denials, *choices, *lists, f"linked({a}, {b})", f"here({a})", "n(N), N > 1"])

    abilities = chance.sample(
        [
            WALK.replace("barred", chance.choice(["p", "barred"])),
            ability("count", "n(A), A < 2", "B is A + 1, - n(A), + n(B)"),
            ability(
                "pack(X)",
                "p(X)",
                "bag(L), length(L, N), N < 2, append(L, X, M), - p(X), \\- bag(L), \\+ bag(M)",
            ),
            ability("unpack(X)", "bag(L), select(X, L, M), here(X)", "\\- bag(L), \\+ bag(M), + q(X)"),
        ],
        chance.randint(1, 4),
    )
    for number in range(chance.randint(1, 3)):
        terms = ["X", "X", chance.choice(things)]
        needs = [chance.choice(["p(X)", "q(X)", "here(X)", "path(X, _)"])]
        needs += [chance.choice([fact, odd])(terms) for _ in range(chance.randint(0, 2))]
        signs = chance.choices(["+", "-", "\\+", "\\-"], [12, 8, 1, 1], k=chance.randint(1, 2))
        abilities.append(
            ability(f"act{number}(X)", ", ".join(needs), ", ".join(f"{sign} {fact(terms)}" for sign in signs))
        )
    agent = agent_of(
        *abilities, more="knowledge { linked(A, B) :- r(A, B). linked(A, B) :- p(A), path(A, B). }"
    )
    world = "here(a). n(0). path(a, b). path(b, c). " + chance.choice(["", "path(c, a). "])
    facts = facts_of(world + "".join(f"{fact(things)}. " for _ in range(4)), f"bag([]). {fact(things)}.")
    situation = initial_situation(agent, facts)
    for _ in range(10):
        situation = chance.choice([after for _, after in next_steps(agent, situation)] or [situation])
    wandered = ["\\+ " * (not stores) + show_fact(each) for each, stores in situation.differences.items()]
    wishes = [chance.choice([fact, odd, odd])(things) for _ in range(chance.randint(0, 1))]
    return agent, facts, ", ".join([*chance.sample(wandered, min(len(wandered), 4)), *wishes] or ["s"])


@pytest.fixture(scope="module")
def solved_blindly():
    tasks = [random_task(Random(seed)) for seed in range(60)]
    return [(*task, fewest_steps(*task[:2], goal_of(task[2]))) for task in tasks]


def test_random_tasks_against_breadth_first_search(solved_blindly, method):
    assert {None, *range(6)} <= {fewest for *_, fewest in solved_blindly}
    for seed, (agent, facts, goal, fewest) in enumerate(solved_blindly):
        shortest = plan(agent, facts, goal)
        assert (None if shortest is None else len(shortest.split())) == fewest, seed
        assert (plan(agent, facts, goal, fast=True) is None) == (fewest is None), seed


def classic(generate, size, seed):
    agent, world, goal = generate(size, Random(seed)).as_val()
    return compile_script(Source("t.val", agent)).agent(), facts_of(world), goal


@pytest.mark.parametrize(
    ("generate", "size"),
    [(blocks, 4), (gripper, 3), (lift, 3), (logistics, 1), (mystery, 2)],
)
def test_classic_tasks_against_breadth_first_search(generate, size):
    for seed in range(3):
        agent, facts, goal = classic(generate, size, seed)
        assert len(plan(agent, facts, goal).split()) == fewest_steps(agent, facts, goal_of(goal))


@pytest.mark.parametrize(
    ("generate", "size"),
    [
        (blocks, 10),
        (gripper, 18),
        (lift, 12),
        (logistics, 12),
        (grid, 5),
        (zenotravel, 8),
        (driverlog, 8),
        (depot, 6),
        (mystery, 10),
    ],
)
def test_large_tasks_are_not_searched_blindly(generate, size):
    agent, facts, goal = classic(generate, size, 0)
    steps = search(agent, facts, goal, fast=True, steps=400_000)
    replay(replace(agent, abilities=tuple({step.ability for step in steps})), facts, goal_of(goal), steps)


def corridor(length):
    return facts_of("here(0). " + "".join(f"path({n}, {n + 1}). path({n + 1}, {n}). " for n in range(length)))


@pytest.mark.parametrize(
    "task",
    [
        lambda: classic(depot, 4, 1),
        lambda: classic(mystery, 5, 1),
        lambda: (agent_of(WALK), corridor(400), "here(400)"),
        lambda: (
            agent_of(more="knowledge { down(0). down(N) :- N > 0, M is N - 1, down(M). }"),
            facts_of(),
            "down(3000)",
        ),
    ],
)
@pytest.mark.parametrize("fast", [False, True])
def test_slices_are_short_and_change_nothing(task, fast):
    (agent, facts, goal), budget = task(), Budget(5_000_000)
    sliced, result, lengths = Machine(agent, facts, goal_of(goal), budget, fast, patience=0), None, []
    while result is None:
        before, result = budget.left, sliced.advance(1000)
        lengths.append(before - budget.left)
    assert len(lengths) > 5 and max(lengths) < 2000
    assert [*map(str, result)] == [*map(str, search(agent, facts, goal, fast))]


@pytest.mark.parametrize("fast", [False, True])
def test_an_endless_search_is_not_taken_for_no_plan(fast, monkeypatch):
    task = agent_of(COUNT), facts_of("n(0)."), "n(-1)"
    with pytest.raises(OutOfBudget, match="200,000 steps"):
        search(*task, fast, steps=200_000)
    monkeypatch.setattr(search_memory, "MAX_SEARCH_WORDS", 10_000)
    monkeypatch.setattr(planner, "ground", gives_up)
    with pytest.raises(OutOfBudget, match="memory"):
        search(*task, fast)


def test_no_plan_is_proved_even_where_the_search_would_be_endless():
    assert isinstance(search(agent_of(COUNT, WALK), facts_of("n(0). here(a)."), "n(5), here(b)"), NoPlan)


def test_why_there_is_no_plan():
    unbar = ability("unbar(B)", "here(A), path(A, B), has(crowbar)", "- barred(B)")
    facts = facts_of("here(a). path(a, x). path(a, b). path(b, c). barred(x). barred(b).")
    assert search(agent_of(WALK, unbar), facts, "here(c)").reasons == (
        "the goal needs here(c)",
        "walk(b) needs \\+ barred(b) (t.val:2:48)",
        "unbar(b) needs has(crowbar) (t.val:3:49)",
        "nothing that it can do brings that about",
    )
    assert search(agent_of(WALK), corridor(2), "here(1), here(2)").reasons == (
        "the goal needs here(1)",
        "every order of steps was tried, and none makes the whole goal hold",
    )


def test_checking_a_step_again():
    agent = agent_of(WALK)
    (step,) = search(agent, corridor(1), "here(1)")

    def checked(world):
        return check_step(agent, facts_of(world), step, Budget(1000))

    assert checked("here(0). path(0, 1).") == step
    assert [change.fact for change in checked("here(7). path(7, 1).").changes] == [("here", 7), ("here", 1)]
    assert isinstance(checked("here(7). path(7, 2)."), Blocked)
    assert str(checked("here(7). path(7, 2).")) == "path(7, 1) fails, at t.val:2:36"
    assert checked("path(0, 1).").text == "here(A)"
    assert checked("here(0). path(0, 1). barred(1).").text == "\\+ barred(1)"


def test_holds():
    assert holds(agent_of(), corridor(1), goal_of("here(A), path(A, _)"), Budget(100))
    assert not holds(agent_of(), corridor(1), goal_of("here(1)"), Budget(100))


def test_grounding_that_leads_nowhere_does_not_take_the_whole_budget():
    agent = agent_of(
        ability(
            "move(A, B)",
            "peg(A, [D | Rest]), peg(B, Old), A \\= B, not((Old = [Top | _], Top < D))",
            "- peg(A, [D | Rest]), + peg(A, Rest), - peg(B, Old), + peg(B, [D | Old])",
        )
    )
    facts = facts_of("peg(a, [1, 2, 3, 4, 5, 6]). peg(b, []). peg(c, []).")
    assert len(plan(agent, facts, "peg(c, [1, 2, 3, 4, 5, 6])", steps=1_300_000).split()) == 63


@pytest.mark.parametrize(
    "task",
    [
        lambda: (agent_of(COUNT), facts_of("n(0)."), "n(-1)"),
        lambda: (*classic(blocks, 12, 0)[:2], "on(b1, b2), on(b2, b1)"),
        lambda: (agent_of(WALK, COUNT), corridor(3000), "here(3000), here(0)"),
    ],
)
@pytest.mark.parametrize("fast", [False, True])
def test_memory_is_freed_in_slices_and_needs_no_collection(task, fast):
    agent, facts, goal = task()
    machine = Machine(agent, facts, goal_of(goal), Budget(10**7), fast, patience=0)
    with collector_paused():
        gc.collect(1)
        before = sys.getallocatedblocks()
        assert machine.advance(200_000) is None
        blocks_held = [sys.getallocatedblocks()]
        while not machine.free(200):
            blocks_held.append(sys.getallocatedblocks())
        del machine
        blocks_held.append(sys.getallocatedblocks())
        assert gc.collect(0) < 20  # what is left in circles
    grown = blocks_held[0] - before
    assert max(one - other for one, other in pairwise(blocks_held)) < grown / 3
    assert blocks_held[-1] - before < grown / 3


def routes_only(monkeypatch):
    """Has `--fast` plan by routes, and fail if that finds nothing."""
    monkeypatch.setattr(planner, "ground", gives_up)
    monkeypatch.setattr(planner.StateSearch, "plan", lambda search, is_greedy: gives_up())


@pytest.mark.parametrize(
    ("further", "route"),
    [
        ("B \\= b", "walk(c) walk(e) walk(d)"),
        ("\\+ steep(A, B)", "walk(c) walk(b) walk(d)"),
        ("\\+ too_steep(B)", "walk(c) walk(b) walk(d)"),
        ("(B = d -> lit ; true)", "light walk(b) walk(d)"),
    ],
)
def test_routes_heed_further_preconditions(further, route, monkeypatch):
    routes_only(monkeypatch)
    walk = ability("walk(B)", f"here(A), path(A, B), {further}", "- here(A), + here(B)")
    agent = agent_of(walk, ability("light", "here(a)", "+ lit"))
    world = "here(a). path(a, b). path(a, c). path(c, b). path(c, e). path(b, d). path(e, d). steep(a, b). "
    facts = facts_of(world + "too_steep(B) :- here(A), steep(A, B).")
    assert plan(agent, facts, "here(d)", fast=True) == route
