"""The planner reorders costly preconditions, and never changes what they mean."""

from itertools import permutations
from random import Random

import pytest

from scripts.budget import Budget
from scripts.val import initial_situation, join_order
from scripts.val.join_order import JoinOrder
from scripts.val.pausable import Meter, finish
from tests.scripts.val.helpers import ability, agent_of, facts_of, next_steps, plan, search

STONES = "".join(f"stone({n}). gap({n}, {n + 1}). " for n in range(60)) + "on(0). dry(X) :- stone(X)."


@pytest.mark.parametrize("kind", ["stone", "dry"])
@pytest.mark.parametrize("fast", [False, True])
def test_any_order_finds_the_plan_within_a_small_budget(kind, fast):
    parts = [f"{kind}(A)", f"{kind}(B)", f"{kind}(C), A \\= C", "on(A)", "gap(A, B)", "gap(B, C)"]
    orders = [each for each in permutations(parts) if each.index(parts[0]) < each.index(parts[2])]
    for order in orders[::36]:
        agent = agent_of(ability("hop(C)", ", ".join(order), "- on(A), + on(C)"))
        steps = search(agent, facts_of(STONES), "on(6)", fast=fast, steps=100_000)
        assert [*map(str, steps)] == ["hop(2)", "hop(4)", "hop(6)"], order


def test_a_goal_is_ordered_too():
    goal = "stone(A), stone(B), stone(C), stone(D), gap(A, B), gap(B, C), gap(C, D), seen(D)"
    agent = agent_of(ability("peer", "", "+ seen(50)"))
    assert [*map(str, search(agent, facts_of(STONES), goal, steps=50_000))] == ["peer"]


def test_a_cheap_order_is_kept():
    agent = agent_of(ability("pick(A)", "fruit(A), ripe(A)", "+ fed"))
    assert (
        plan(agent, facts_of("fruit(fig). fruit(yam). fruit(nut). ripe(yam). ripe(fig)."), "fed")
        == "pick(fig)"
    )


def test_random_preconditions_keep_their_solutions(monkeypatch):
    monkeypatch.setattr(join_order, "_CHEAP", 0)
    monkeypatch.setattr(join_order, "_WORTHWHILE", 0)
    chance, changed = Random(1), 0
    world = "".join(f"n({n}). e({n}, {n * 3 % 7}). " for n in range(7))
    world += "one(2). any(_). odd(X) :- \\+ one(X). via(X, Y) :- e(X, Z), e(Z, Y)."
    forms = ["n({})"] * 5 + ["e({}, {})", "one({})", "via({}, {})"] * 2
    forms += [
        "\\+ one({})",
        "{} \\= {}",
        "{} == {}",
        "{} = {}",
        "any({})",
        "odd({})",
        "(n({}) -> true ; fail)",
    ]
    for _ in range(150):
        parts = [chance.choice(forms).format(*chance.sample("ABC", 2)) for _ in range(6)]
        agent = agent_of(ability("go(A, B, C)", ", ".join([*parts, "n(A), n(B), n(C)"])))
        start = initial_situation(agent, facts_of(world))
        ordered = finish(JoinOrder(start, Meter(Budget(10**6))).agent(agent))
        if ordered is not agent:
            changed += 1
            before, after = (
                sorted(str(step) for step, _ in next_steps(each, start)) for each in (agent, ordered)
            )
            assert before == after, parts
    assert changed > 20
