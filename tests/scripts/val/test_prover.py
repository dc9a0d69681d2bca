"""Terms, unification, rules and what is built in. The answers in answers.txt are SWI-Prolog 9's."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scripts.budget import OutOfBudget
from scripts.errors import ScriptError, Source
from scripts.grammar import build_parser
from scripts.val.compiler import parse_fact
from scripts.val.formatting import show_fact
from scripts.val.parser import STARTS
from scripts.val.terms import LIST, Real
from tests.scripts.val.helpers import answers, goal_of

HERE = Path(__file__).parent
FAMILY = (HERE / "family.pl").read_text(encoding="utf-8")
ANSWERS = [line.split("  ==>  ") for line in (HERE / "answers.txt").read_text(encoding="utf-8").splitlines()]


def test_the_grammar_has_no_conflict():
    assert build_parser("scripts.val", start=STARTS, strict=True)


@pytest.mark.parametrize(("query", "expected"), ANSWERS)
def test_answers(query, expected):
    assert ("   ".join(answers(query, FAMILY)) or "no") == expected


def test_append_takes_a_bare_item_as_one_more():
    assert answers("append([a], b, X)") == ["[a,b]"]
    assert answers("append(X, f(b), [a, f(b)])") == ["[a]"]


def test_words_of_the_language_are_ordinary_names_elsewhere():
    assert answers("goals(X), agent, island", "goals(effects). agent. island.") == ["effects"]


def test_a_long_list_is_not_deep():
    numbers = ", ".join(map(str, range(1500)))
    assert answers("long(L), size(L, X)", f"{FAMILY} long([{numbers}]).") == ["1500"]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("X is 1 / 0", "divides by zero"),
        ("X is 1 mod 0", "divides by zero"),
        ("X is pear + 1", "pear is not a number"),
        ("X is 1.5 // 2", "for whole numbers"),
        ("X is sqrt(-1)", "has no value"),
        ("X is 9 ** 9 ** 9", "should come"),
        ("X is 9 ^ 9 ^ 9", "at most 1e+100"),
        ("same(A, B), X is A + 1", "no value yet"),
        ("X = f(X)", "at most 2,000 parts"),
        ("A = f(A), B = f(B), A = B", "at most 2,000 parts"),
        ("A = [a|A], length(A, X)", "at most 2,000 parts"),
        ("length(X, 1000000000)", "at most 2,000 parts"),
        ("length(pear, X)", "takes a list"),
    ],
)
def test_faults_have_a_place(query, message):
    with pytest.raises(ScriptError) as caught:
        answers(query, FAMILY)
    assert message in caught.value.message
    assert caught.value.place or query == "X = f(X)"


@pytest.mark.parametrize(
    "rules",
    ["p :- p.", "p :- p, p.", "p :- \\+ p.", "p :- q(a). q(A) :- q(f(A, A)).", "p :- member(a, _), fail."],
)
def test_endless_proofs_end(rules):
    with pytest.raises(OutOfBudget, match="budget"):
        answers("p", rules)


NAMES = st.sampled_from(
    ["a", "is", "mod", "-", "+", "\\+", ",", ";", "->", ":", "^", "**", "=", "/", "*", "[]", "|"]
)
ATOMS = NAMES | st.text(st.characters(exclude_characters="\0", exclude_categories=["Cs"]), max_size=3)
TERMS = st.recursive(
    ATOMS | st.integers(-5, 5) | st.floats(-1e99, 1e99).map(Real) | st.just((LIST,)),
    lambda inner: st.builds(
        lambda name, args: (name, *args), NAMES | st.just(LIST), st.lists(inner, min_size=1, max_size=3)
    ),
    max_leaves=8,
)


@settings(max_examples=250, derandomize=True, database=None, deadline=None)
@given(TERMS, st.sampled_from(["", " "]))
def test_what_is_written_reads_back(term, gap):
    assert parse_fact(Source("t", show_fact(("kept", term), gap))) == ("kept", term)


def test_a_goal_reads_back():
    goal = goal_of("at( 'forest/edge' ),\\+holding([_,b|T]) , % why\n (n(N),N>=2;done).")
    assert str(goal) == "at('forest/edge'), \\+ holding([_, b|T]), (n(N), N >= 2 ; done)"
    assert goal_of(str(goal)) == goal
