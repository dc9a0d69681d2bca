from random import Random

import pytest

from scripts.budget import Budget
from scripts.errors import ScriptError, Source
from scripts.grammar import build_parser
from scripts.mogemoge import compile_command, run_alone
from scripts.mogemoge.library import LIBRARY
from scripts.mogemoge.operators import BINARY
from scripts.mogemoge.parser import STARTS
from tests.scripts.mogemoge.helpers import RecordingHost, failure


def test_the_grammar_has_no_conflict():
    build_parser("scripts.mogemoge", start=STARTS, strict=True)


@pytest.mark.parametrize(
    ("program", "place", "words"),
    [
        ("print “hi”;", "1:7", "curly quote"),
        ("print 'hi';", "1:7", "double quotes"),
        ('print "hi;', "1:7", "never closed"),
        ('print "a\\qb";', "1:9", "'\\q' has no meaning"),
        ("x = \u00a01;", "1:5", "invisible character U+00A0"),
        ("x = 1\ny = 2;", "1:6", "a ';' is missing"),
        ("f = method() { }\nf();", "1:17", "a ';' is missing"),
        ("x = 1", "1:6", "ends where ';' should come"),
        ("if (x) {\n  y = [1];\n", "1:8", "'{' is never closed"),
        ("x = ;", "1:5", "expected a value but found ';'"),
        ("if (x) print 1;", "1:8", "expected '{' but found 'print'"),
        ("if (x = 1) { }", "1:7", "Compare with '=='"),
        ("if (x and y) { }", "1:7", "Write '&&'"),
        ("x += 1;", "1:4", "n = n + 1"),
        ("// note", "1:1", "starts with '#'"),
        ("f = method() { return 1; };", "1:23", "with 'result'"),
        ("prnt 1;", "1:6", "Did you mean 'print'?"),
        ("f() = 1;", "1:5", "can be assigned"),
        ("my while = 1;", "1:4", "word of the language"),
        ("f = method(a, a) { };", "1:15", "'a' is named twice"),
        ("join p.a p.b { }", "1:10", "where p == p2"),
        ("join say(x) { }", "1:9", "'.' and a token's name"),
        ("if (true) { join p.a { } }", "1:13", "top level"),
        ("result 1;", "1:1", "inside a method"),
        ("f = method() { object { result 1; }; };", "1:25", "inside a method"),
        ("while (true) { f = method() { break; }; }", "1:31", "inside a loop"),
        ("while (true) { object { continue; }; }", "1:25", "inside a loop"),
        ("f = method(amount) { result amuont; }; f();", "1:29", "Did you mean 'amount'?"),
        ("lenn([]);", "1:1", "Did you mean 'len'?"),
        ("o = object { gold = 1; }; o.glod();", "1:29", "Did you mean 'gold'?"),
        ("x = nil; x.y = 1;", "1:12", "nil is not an object"),
        ("x = nil + 1;", "1:9", "(value || 0)"),
        ("x = [1, 2][2];", "1:11", "from 0 to 1"),
        ("x = slice([], 0.5);", "1:5", "a whole number as argument 2, not 0.5"),
    ],
)
def test_a_fault_has_a_place_and_plain_words(program, place, words):
    error = failure(program)
    assert str(error.place) == f"test.moge:{place}"
    assert words in error.summary()


def test_an_error_lists_its_calls_innermost_first():
    error = failure(
        "inner = method() { 1 / 0; };\no = object { outer = method() { inner(); }; };\no.outer();"
    )
    assert error.place.line == 1
    assert [(name, place.line) for name, place in error.calls] == [("inner", 2), ("outer", 3)]


def test_a_command_refuses_join_at_its_place_in_the_file():
    with pytest.raises(ScriptError, match="top level") as caught:
        compile_command(Source("room.toml", "x = 1; join p.a { }", line=7, column=9))
    assert str(caught.value.place) == "room.toml:7:16"


def test_any_operands_give_a_value_or_a_script_error():
    values = [
        "nil",
        "true",
        "0",
        "-1",
        "0.5",
        "1e100",
        "1e-320",
        '""',
        '"ab"',
        "[]",
        "[1, nil]",
        "self",
        "len",
    ]
    chance, host = Random(1), RecordingHost()
    lines = [f"{name}({', '.join(chance.choices(values, k=3))})" for name in LIBRARY for _ in range(40)]
    lines += [f"{a} {symbol} {b}" for symbol in BINARY for a in values for b in values[2::2]]
    lines += [
        f"{form}({a}, {b})" for form in ("pow", "random", "range") for a in values[2:7] for b in values[2:7]
    ]
    lines += [f"{a}[{b}]" for a in values for b in values]
    for line in lines:
        try:
            assert host.do(line) not in ("inf", "-inf", "nan"), line
        except ScriptError as error:
            assert error.place, line


def test_damaged_source_gives_a_script_error():
    program = "my f = method ( a ) { if ( a ) { throw t ( [ a ] ) ; } } ; join * p . t ( n ) { } f ( 1 ) ;"
    words = program.split()
    chance = Random(1)
    for _ in range(500):
        damaged = words.copy()
        damaged[chance.randrange(len(words))] = chance.choice([*words, ""])
        text = " ".join(damaged[: chance.randrange(1, 2 * len(words))])
        try:
            run_alone(Source("damaged", text), lambda line: None, Budget(1000))
        except ScriptError as error:
            assert error.report().startswith("damaged:1:"), text
