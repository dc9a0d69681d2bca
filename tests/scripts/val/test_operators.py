"""Operators bind as in Prolog, and a term is written so that it reads back the same."""

from random import Random

import pytest

from scripts.errors import ScriptError, Source
from scripts.val.compiler import parse_fact
from scripts.val.formatting import show_fact
from tests.scripts.val.helpers import answers

# Each operator's priority and type, as Prolog's op/3 has them
TABLE = {
    (1100, "xfy"): ";",
    (1050, "xfy"): "-> *->",
    (1000, "xfy"): ",",
    (700, "xfx"): r"= \= == \== is < > =< >= =:= =\= @< @> @=< @>= =@= \=@= =..",
    (600, "xfy"): ":",
    (500, "yfx"): r"+ - /\ \/ xor",
    (400, "yfx"): "* / // mod rem div rdiv << >>",
    (200, "xfx"): "**",
    (200, "xfy"): "^",
}
OPERATORS = {name: kind for kind, names in TABLE.items() for name in names.split()}


def read(text):
    return parse_fact(Source("t", f"t(({text}))"))[1]


@pytest.mark.parametrize("first", OPERATORS)
def test_every_pair_groups_as_the_table_says(first):
    for second, (priority, kind) in OPERATORS.items():
        text, (own, own_kind) = f"a {first} b {second} c", OPERATORS[first]
        if own < priority or (own == priority and kind == "yfx"):
            assert read(text) == (second, (first, "a", "b"), "c")
        elif own > priority or own_kind == "xfy":
            assert read(text) == (first, "a", (second, "b", "c"))
        else:
            with pytest.raises(ScriptError):
                read(text)


def test_random_terms_read_back():
    chance = Random(2)

    def term(depth):
        if not depth:
            return chance.choice(["a", "div", 1, -1])
        if chance.random() < 0.25:
            return chance.choice(["-", "+", "\\", "\\+"]), term(depth - 1)
        return chance.choice([*OPERATORS, ":-", "^", "-"]), term(chance.randrange(depth)), term(depth - 1)

    for _ in range(1500):
        fact = "t", term(3)
        for gap in ("", " "):
            assert parse_fact(Source("t", text := show_fact(fact, gap))) == fact, text


@pytest.mark.parametrize(
    ("expression", "value"),
    [("-7 div 2", -4), ("1 << 4 + 1", 17), ("-16 >> 2", -4), ("6 /\\ 3 \\/ 8", 10), ("6 xor 3", 5), ("\\ 5", -6),
     ("-(3)^2", 9), ("- 3^2", -9), ("+(1, 2)", 3), ("9-(2)-(3)", 4)],
)  # fmt: skip
def test_arithmetic(expression, value):
    assert answers(f"X is {expression}") == [str(value)]


@pytest.mark.parametrize(
    ("query", "message"),
    [("X is 1 << 10 ** 50", "at most"), ("a @< b", "not built in"), ("X =.. [f]", "not built in")],
)
def test_what_cannot_be_worked_out(query, message):
    with pytest.raises(ScriptError, match=message):
        answers(query)
