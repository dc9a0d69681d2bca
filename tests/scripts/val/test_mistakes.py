"""A predicate that VAL lacks, and a retraction from the wrong store, are named."""

import pytest

from scripts.errors import Source
from scripts.val import compile_clauses, initial_situation, lacking_predicates, wrong_stores
from scripts.val.library import BUILT_IN
from scripts.val.prolog_predicates import LACKING
from tests.scripts.val.helpers import ability, agent_of, facts_of, goal_of, search


def test_nothing_is_both_lacking_and_built_in():
    assert not LACKING.keys() & BUILT_IN


@pytest.mark.parametrize(
    ("parts", "more", "goal", "file", "lacking"),
    [
        (("go", "(a ; \\+ between(1, 2, 3))"), "", "a", "", ["between"]),
        (("go", "", "write(hi), nl"), "", "a", "", ["write", "nl"]),
        (("go",), "knowledge { a :- last([1], 1). }", "a", "", ["last"]),
        (("go",), "", "not(atom(a))", "", ["atom"]),
        (("go", "a"), "", "a", "a :- b. b :- succ(1, 2). unused :- nl.", ["succ"]),
        (("go", "last(a, b), name(a, b), number(1), sort(a)", "+ number(2)"), "knowledge { last(a, b). }", "a", "name(a, b).", []),
    ],
)  # fmt: skip
def test_lacking_predicates(parts, more, goal, file, lacking):
    agent, files = agent_of(ability(*parts), more=more), [compile_clauses(Source("w.pl", file))]
    errors = lacking_predicates(agent, [goal_of(goal)], files)
    assert [error.message.split("'")[2] for error in errors] == lacking


@pytest.mark.parametrize(
    ("effects", "world", "state", "hints"),
    [
        ("- lit(a)", "", "lit(a).", ["Write \\- lit(a)."]),
        ("\\- lit(a)", "lit(a).", "lit(b).", ["Write - lit(a)."]),
        ("\\+ lit(a), - lit(a)", "", "", ["Write \\- lit(a)."]),
        ("- lit(a)", "lit(a).", "lit(a).", ["Write \\- lit(a)."]),
        ("- lit(a)", "lit(a).", "lit(b).", []),
        ("- lit(a), \\- lit(a)", "", "lit(a).", []),
    ],
)
def test_wrong_stores(effects, world, state, hints):
    agent = agent_of(ability("go", "", effects))
    assert [
        each.hint for each in wrong_stores(agent, initial_situation(agent, facts_of(world, state)))
    ] == hints


def test_the_wrong_store_is_a_reason_for_no_plan():
    agent = agent_of(ability("unbar", "", "\\- barred"), ability("leave", "\\+ barred", "+ out"))
    assert "Write - barred." in search(agent, facts_of("barred."), "out").reasons[-1]
