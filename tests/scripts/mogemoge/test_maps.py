"""Maps: their order, keys, printing, comparing, undoing and limits."""

import pytest

from scripts.budget import Budget, OutOfBudget
from scripts.errors import ScriptError, Source
from scripts.mogemoge import StandaloneHost, compile_line, run_alone, show_quoted
from scripts.undo import UndoLog


@pytest.fixture
def host():
    return StandaloneHost(print, Budget(1_000_000), UndoLog())


def value(host, code):
    return show_quoted(host.run, host.instance.execute(host.run, compile_line(Source("line", code))))


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("{}", "{}"),
        ('{"z": [1, {2: nil}], 0.5: true,}', '{"z": [1, {2: nil}], 0.5: true}'),
        ('m = {"x": 1, "y": 2}; m["x"] = 3; m', '{"x": 3, "y": 2}'),
        ('m = {"x": 1, "y": 2}; remove(m, "x"); m["x"] = 3; keys(m)', '["y", "x"]'),
        (
            'm = {"x": nil}; [has(m, "x"), m["q"], m[nil], remove(m, "q"), len(m)]',
            "[true, nil, nil, false, 1]",
        ),
        ('m = {1: "n", "1": "t"}; [m[1.0], m["1"]]', '["n", "t"]'),
        ("o = object { }; m = {o: 1}; [m[o], m[new o]]", "[1, nil]"),
        (
            "[{1: 2, 3: 4} == {3: 4, 1: 2}, {1: nil} == {2: nil}, {} == [], type({})]",
            '[true, false, false, "map"]',
        ),
        ("{1: 1, 2: 2} + {1: 9, 3: 3}", "{1: 9, 2: 2, 3: 3}"),
        ("m = {1: 0, 2: 0}; l = []; for (k in m) { remove(m, 2); m[3] = 0; push(l, k); } l", "[1, 2]"),
        ("true ? {1: false ? 2 : 3} : {}", "{1: 3}"),
        ("keys = 5; keys", "5"),
    ],
)
def test_values(host, code, expected):
    assert value(host, code) == expected


@pytest.mark.parametrize(
    ("code", "why"),
    [
        ("{[]: 1}", "not a list"),
        ("m = {}; m[true] = 1", "not true"),
        ("m = {}; m[nil] = 1", "not nil"),
        ("{1e20: 1}", "too large to be a key"),
        ('{"a": 1}.a', r'm\["a"\]'),
        ("m = {}; m[1] = m; to_text(m)", "contain itself"),
        ('{"a" 1}', "expected ':'"),
    ],
)
def test_mistakes(host, code, why):
    with pytest.raises(ScriptError) as caught:
        value(host, code)
    assert caught.value.place and why.replace("\\", "") in caught.value.summary()


def test_undoing_restores_the_order(host):
    before, mark = value(host, "m = {1: 1, 2: 2, 3: 3}; m"), host.run.undo.mark()
    value(host, "remove(m, 1); m[1] = 5; m[2] = 6; m[4] = 7; remove(m, 2); keys(m)")
    host.run.undo.roll_back(mark)
    assert value(host, "m") == before


def test_maps_count_towards_memory_and_the_budget(host):
    with pytest.raises(ScriptError, match="keeps more than"):
        value(host, "m = {}; for (i in range(20000)) { m[i] = i; }")
    code = "m = {}; for (i in range(1000)) { m[i] = i; } for (i in range(100)) { keys(m); }"
    with pytest.raises(OutOfBudget):
        run_alone(Source("x", code), print, Budget(60_000))


def test_a_guard_finds_equal_maps():
    lines, code = (
        [],
        "throw a({1: 2}); throw b({1: 2}); join x.a(m) y.b(n) where m == n { print m; } ignition;",
    )
    run_alone(Source("x", code), lines.append)
    assert lines == ["{1: 2}"]
