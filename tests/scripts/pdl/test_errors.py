"""Every fault has its place and plain words."""

import random
import re

import pytest

from scripts.errors import ScriptError
from scripts.grammar import build_parser
from tests.scripts.pdl.helpers import RunningScript, compiled, fault, program
from tests.scripts.pdl.test_language import CASES, TOP


def test_the_grammar_has_no_conflict():
    build_parser("scripts.pdl", start="program", lexer="basic", strict=True)


def check(error, line, at, words):
    assert error.place.line == line and words in error.summary()
    assert error.place.source.text[error.place.offset :].startswith(at)


@pytest.mark.parametrize(
    ("process", "at", "words"),
    [
        ("var a = 1 var b", "var b", "expected ';' but found 'var'"),
        ("retrun 1", "1", "Did you mean 'return'?"),
        ("var a = (1 + ;", ";", "expected a value"),
        ("if (1 and 2) {}", "and", "Write '&&'"),
        ("if (1) {", "{ if", "never closed"),
        ("/* so", "/*", "comment is never closed"),
        ("value('wind)", "'wind)", "text is never closed"),
        ("value(‘wind’)", "‘", "straight quotes"),
        ("var a = '\\q'", "\\q", "no meaning in a text"),
        ("var a = {b: 1}", "{b", "no objects"),
        ("var f = function () {}", "function (", "top level"),
        ("var f = x => x", ">", "arrow"),
        ("function inner() {}", "inner", "inside a function"),
        ("for (var k in []) {}", "in [", "for (var item of array)"),
        ("try {} catch (e) {}", "try", "PDL has no 'try'"),
        ("var a = 1 << 2", "< 2", "bits"),
        ("var d = new Date()", "Date", "nothing but an Array"),
        ("var a = 1e999", "1e999", "too large"),
        ("value('sail') = 1", "= 1", "add_value"),
        ("break", "break", "inside a loop"),
        ("switch (1) { default: continue }", "continue", "inside a loop"),
        ("const k = 1; k++", "k++", "constant"),
        ("let k; let k = 2", "k = 2", "declared twice"),
        ("Math.PI = 3", "Math", "constant"),
        ("var speed = 1; return sped", "sped", "Did you mean 'speed'?"),
        ("addValue('sail', 1)", "addValue", "Did you mean 'add_value'?"),
        ("abs(1)", "abs", "Did you mean 'Math.abs'?"),
        ("Math.flor(1)", "Math", "Did you mean 'Math.floor'?"),
        ("value(wind)", "wind)", "as in value('wind')"),
        ("[].lenght", "lenght", "Did you mean 'length'?"),
        ("add_value('sail')", "add_value", "Write add_value(name, change)"),
        ("if (0) value('Wind')", "value", "Did you mean 'wind'?"),
        ("if (0) add_value('wind', 1)", "add_value", "is a sensor"),
        ("actuator_value('wear')", "actuator_value", "needs an actuator"),
        ("for (i = 0; i < 2; i++) {}", "i = 0", "may not assign the global 'i'"),
    ],
)
def test_faults_found_before_running(process, at, words):
    check(fault(compiled, program(process)), 3, at, words)


@pytest.mark.parametrize(
    ("main", "at", "words"),
    [
        ("add_actuator('sail', 1, 0, 0)", "add_actuator('sail', 1,", "declared twice"),
        ("add_quantity('x', 0, 9, 0)", "add_quantity('x'", "The upper one comes first: 9, 0"),
        ("add_quantity('x', Infinity, 0, 0)", "add_quantity('x'", "finite"),
        ("add_quantity('x', '9', 0, 0)", "add_quantity('x'", "needs a number, not a text"),
        ("add_quantity('', 1, 0, 0)", "add_quantity(''", "from 1 to 64"),
        ("for (var i = 0; ; i++) add_sensor('s' + i, 1, 0, 0)", "add_sensor('s'", "at most 1,000"),
        ("add_process(work)", "add_process(work", "added twice"),
        ("add_process('wrok')", "add_process('wrok", "Did you mean 'work'?"),
        ("add_process('wr' + 'ok')", "add_process('wr'", "Did you mean 'work'?"),
        ("add_value('sail', 1)", "add_value", "belongs in a process"),
        ("run_pdl(1.5)", "run_pdl", "whole number"),
        ("connect_sensor('sail', 'a')", "connect", "needs a sensor"),
        ("connect_sensor('wind', 'a'); connect_sensor('wind', 'b')", "connect_sensor('wind', 'b", "twice"),
    ],
)
def test_faults_at_the_start(main, at, words):
    check(fault(RunningScript, program("", main)), 2, at, words)


@pytest.mark.parametrize(
    ("process", "line", "at", "words"),
    [
        ("1 / value('wear')", 3, "/", "divides by zero"),
        ("1 % 0", 3, "%", "divides by zero"),
        ("Math.sqrt(-1)", 3, "Math", "not a number"),
        ("Infinity - Infinity", 3, "- Inf", "not a number"),
        ("(-8) ** .5", 3, "**", "not a number"),
        ("Math.exp(1000)", 3, "Math", "too large"),
        ("1e99 * 1e99", 3, "*", "too large"),
        ("var x; x + 1", 3, "+", "not undefined"),
        ("add_value('sail', Infinity)", 3, "add_value('sail', I", "finite"),
        ("add_value('sail', 'far')", 3, "add_value('sail', 'f", "needs a number"),
        ("add_value('wi' + 'nd', 1)", 3, "add_value('wi", "is a sensor"),
        ("value('sa' + 'le')", 3, "value('sa'", "Did you mean 'sail'?"),
        ("while (1) {}", 3, "while", "budget"),
        ("for (;;) continue", 3, "for", "budget"),
        ("do {} while (1)", 3, "do", "budget"),
        ("var a = [1]; for (var x of a) a.push(x)", 3, "for", "budget"),
        ("var t = 'ab'; for (;;) t += t", 3, "+=", "at most"),
        ("var a = []; a.push(a); console.log(a)", 3, "console", "32 deep"),
        ("new Array(1e9)", 3, "Array", "at most"),
        ("[][1e9] = 1", 3, "= 1", "at most"),
        ("[1][.5]", 3, "[.5", "whole number"),
        ("forever()", 1, "forever() }", "nested too deeply"),
        ("count()", 3, "count()", "a number, not a function"),
        ("bump()", 1, "count++", "may not assign the global 'count'"),
        ("grid[0][0] = 1", 3, "= 1", "may not change a global array"),
        ("var row = grid.slice()[0]; row.pop()", 3, "pop", "may not change a global array"),
        ("add_quantity('late', 1, 0, 0)", 3, "add_quantity('late", "inside a process"),
        ("run_pdl(0)", 3, "run_pdl", "inside a process"),
    ],
)
def test_a_loop_that_fails_changes_nothing(process, line, at, words):
    top = "var count = 0, grid = [[0]]; function bump() { count++ } function forever() { forever() }"
    running = RunningScript(program(f"add_value('sail', 5); {process}", "run_pdl(2)", top))
    before = running.machine.save()
    check(fault(running.loop, wind=3), line, at, words)
    assert running.machine.save() == before


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no function pdl_main"),
        ("function pdl-main() {}", "Write '_'"),
        ("function a() {} function a() {}", "declared twice"),
        ("return", "inside a function"),
        ("var a =", "the program ends where a value should come"),
        ("{" * 5000 + "}" * 5000, "too deeply nested"),
        ("1" + "+1" * 5000, "too deeply nested"),
        ("for (;;) " * 5000 + ";", "too deeply nested"),
        (" " * 200_001, "at most 200,000"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_of_a_whole_program(text, words):
    assert words in fault(compiled, text).summary()


def test_damaged_programs_fail_only_with_placed_errors():
    chance, failures = random.Random(1), 0
    bodies = [re.findall(r"\w+|\W", body) for body, _ in CASES[:-1]]
    for _ in range(200):
        tokens = chance.choice(bodies).copy()
        tokens[chance.randrange(len(tokens))] = chance.choice(chance.choice(bodies))
        try:
            RunningScript(f"{TOP}function body() {{ {''.join(tokens)} }}")
        except ScriptError as error:
            failures += 1
            assert error.place and "something else" not in error.report()
    assert 40 < failures < 200
