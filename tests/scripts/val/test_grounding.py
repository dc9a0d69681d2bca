"""Joining tables finds the same steps as proving does, and each search of a grounded task is sound."""

from random import Random

import pytest

from scripts.budget import Budget
from scripts.val import flat_abilities, greedy_search, grounding, initial_situation, shortest_search
from scripts.val.formatting import show_fact
from scripts.val.pausable import GiveUp, Meter, finish
from scripts.val.shortening import shortened
from tests.scripts.val.helpers import ability, agent_of, facts_of, fewest_steps, goal_of, next_steps, replay


def ground(agent, facts, goal):
    start = initial_situation(agent, facts)
    return finish(grounding.ground(agent, start, goal_of(goal), Meter(Budget(10**7))))


def random_task(seed):
    chance = Random(seed)

    def fact(terms, kinds="p1 p1 q1 r2 s0 fixed2 near2"):
        name = chance.choice(kinds.split())
        args = ", ".join(chance.sample(terms, int(name[-1])))
        return f"{name}({args})" if args else name

    abilities, terms = [], ["X", "Y", "Z", "a"]
    for number in range(4):
        tests = f"\\+ {fact(terms)}", "X \\= Y", "Z == a", "\\+ X = Z", "r2(X, X)", "true"
        needs = [fact(terms), fact(terms), "thing(X), thing(Y), thing(Z)", chance.choice(tests)]
        effects = [f"{chance.choice('++-')} {fact(terms, 'p1 q1 r2 s0')}" for _ in range(2)]
        abilities.append(ability(f"act{number}(X, Y)", ", ".join(needs), ", ".join(effects)))
    world = "thing(a). thing(b). thing(c). " + "".join(f"{fact('abc')}. " for _ in range(14))
    agent = agent_of(*abilities, more="knowledge { near2(A, B) :- fixed2(B, A). thing(A) :- fixed2(A, _). }")
    facts = facts_of(world)
    situation = initial_situation(agent, facts)
    for _ in range(6):
        situation = chance.choice([after for _, after in next_steps(agent, situation)] or [situation])
    wandered = ["\\+ " * (not stores) + show_fact(each) for each, stores in situation.differences.items()]
    return agent, facts, ", ".join(wandered or ["s0"])


@pytest.mark.parametrize("batch", [2, 600])
def test_joins_find_the_steps_that_proofs_do(batch, monkeypatch):
    def steps(seed):
        task = ground(*random_task(seed))
        return [step[1:] for step in task.plan([*range(len(task.needs)), 0])]

    monkeypatch.setattr(flat_abilities, "_BATCH", batch)
    joined = [steps(seed) for seed in range(30)]
    monkeypatch.setattr(grounding, "is_flat", lambda ability, tables: False)
    proved = [steps(seed) for seed in range(30)]
    assert sum(len(each) > 5 for each in proved) > 10
    order = sorted if batch == 2 else list  # which decides between equally good plans
    assert [*map(order, joined)] == [*map(order, proved)]


@pytest.mark.parametrize(
    ("search", "is_shortest"),
    [
        (shortest_search._a_star, True),
        (shortest_search._breadth_first, True),
        (greedy_search._by_relaxed_plans, False),
        (greedy_search._by_novelty, False),
    ],
)
def test_each_search_alone(search, is_shortest, monkeypatch):
    monkeypatch.setattr(greedy_search, "_UNHURRIED", 0)
    lengths = []
    for seed in range(30):
        agent, facts, goal = random_task(seed)
        task = ground(agent, facts, goal)
        if (actions := finish(search(task))) is None:
            assert finish(shortest_search.shortest_plan(task)) is None
            continue
        replay(agent, facts, goal_of(goal), steps := task.plan(finish(shortened(task, actions.copy()))))
        lengths.append(len(steps))
        if is_shortest and len(steps) < 3:
            assert len(actions) - 1 == fewest_steps(agent, facts, goal_of(goal))
    assert len(lengths) > 10 and max(lengths) > 2


def test_too_many_steps_are_left_to_the_other_method(monkeypatch):
    monkeypatch.setattr(grounding, "MAX_GROUND_ACTIONS", 1000)
    agent = agent_of(ability("mix(A, B, C)", "n(A), n(B), n(C)", "+ done"))
    with pytest.raises(GiveUp):
        ground(agent, facts_of("".join(f"n({n}). " for n in range(200))), "done")
