"""Slips from JavaScript and Python get the right hint, and Math gives JavaScript's results."""

import pytest

from tests.scripts.pdl.helpers import RunningScript, compiled, fault, program


@pytest.mark.parametrize(
    ("code", "advice"),
    [
        ("var x = MATH.sqrt(4);", "Math.sqrt"), ("var x = math.pi;", "Math.PI"), ("var x = Math.fabs(1);", "Math.abs"),
        ("var x = random.random();", "Math.random"), ("var x = random.randint(1, 6);", "Math.floor"),
        ("var x = Mth.floor(1);", "'Math'"), ("Console.log(1);", "console.log"), ("console.error(1);", "console.log"),
        ("var x = Date.now();", "Count loops"), ("var x = wind.value;", "value('wind')"),
        ("var x = actuator-value('sail');", "actuator_value"), ("add-process('work');", "add_process"),
        ("add-value('sail', nought);", "add_value"), ("var x = True;", "true"), ("var x = None;", "null"),
        ("var x = len([1]);", ".length"), ("var x = int(1.5);", "Math.trunc"), ("var a = []; a.append(1);", "push"),
        ("var a = []; a.forEach(work);", "of array"), ("var x = 1; x.toFixed(2);", "Math.round"),
        ("if (1) { } elif (2) { }", "else if"), ("if (1): return;", "no ':'"), ("if 1 > 2 { }", "in brackets"),
        ("var x = 1 if true else 2;", "test ? a : b"), ("var x = 1; if (x is null) { }", "==="),
        ("if (1 <> 2) { }", "'!='"), ("if (1 =< 2) { }", "'<='"), ("If (1) { }", "'if'"),
    ],
)  # fmt: skip
def test_hints(code, advice):
    assert advice in fault(compiled, program(code)).hint


@pytest.mark.parametrize(
    ("code", "count"),
    [
        ("var x = 'wind' == 3;", 1), ("var x = 3 <= 'wind';", 1), ("var x = 'wind' > 'wear';", 1), ("if ('wind') { }", 1),
        ("var x = 'wind' * 2;", 1), ("var x = Math.abs('wind');", 1), ("add_value('sail', 'wind' + 1);", 1),
        ("var name = 'wind'; var x = name == 'wind' || name < 'wear';", 0), ("console.log('wind' + value('wind'));", 0),
        ("var x = '3' == 3;", 0),
    ],
)  # fmt: skip
def test_a_name_in_place_of_its_value(code, count):
    assert [each.hint for each in compiled(program(code)).mistakes] == ["Write value('wind')."] * count


def test_a_name_in_a_variable_is_pointed_to_value():
    assert "value('wind')" in fault(RunningScript(program("var name = 'wind'; var x = name > 1;")).loop).hint


@pytest.mark.parametrize(
    ("code", "count"),
    [("var x = 1 < 2 < 3;", 1), ("var x = 7 // 2;", 1), ("var x = 7; // 2;", 0), ("var x = 7 // days", 0)],
)
def test_python_that_means_something_else(code, count):
    assert len(compiled(program(code)).warnings) == count


def value_of(expression):
    return float(RunningScript(program("", main=f"console.log({expression});")).log[0])


def test_the_root_of_every_cube_is_whole():
    code = "for (var n = -300; n < 300; n++) if (Math.cbrt(n * n * n) != n) console.log(n);"
    assert RunningScript(program("", main=code)).log == []


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("Math.round(-2.5)", -2), ("Math.round(0.49999999999999994)", 0), ("Math.sign(-3)", -1), ("Math.clz32(-1)", 0),
        ("Math.clz32(1000)", 22), ("Math.imul(0xffffffff, 5)", -5), ("Math.fround(5.05)", 5.050000190734863),
        ("Math.atan2(Math.ceil(-0.5), -1)", -3.141592653589793), ("Math.log1p(0) + Math.acosh(1)", 0),
        ("Math.sign(-Infinity)", -1), ("Math.log10(1000)", 3), ("Math.hypot(2, 3)", 3.6055512754639896),
    ],
)  # fmt: skip
def test_math(expression, value):
    assert value_of(expression) == value
