import pytest

from scripts.budget import Budget, OutOfBudget
from scripts.errors import ScriptError, Source
from scripts.mogemoge import Builtin, Machine, Object, call, compile_line, limits
from tests.scripts.mogemoge.helpers import RecordingHost, failure

CROWD = "T = object { go = method(n) { throw t(n); }; }; for (i in range(30)) { (new T).go(i); }"


@pytest.mark.parametrize(
    "program",
    [
        "while (true) { }",
        "while (true) { continue; }",
        "f = method(n) { if (n > 0) { f(n - 1); f(n - 1); } }; f(60);",
        "l = [1]; m = [1]; for (i in range(30)) { l = [l, l]; m = [m, m]; } l == m;",
        "l = [1]; for (i in range(30)) { l = [l, l]; } print l;",
        "join p.t { throw t; } throw t; while (true) { ignition; }",
        CROWD + "join *a.t *b.t *c.t *d.t *e.t *f.t where false { } ignition;",
        CROWD + "join *a.t *b.t *c.t *d.t *e.t *f.t { } ignition;",
    ],
)
def test_endless_work_runs_out_of_budget(program):
    assert isinstance(failure(program, 20_000), OutOfBudget)


@pytest.mark.parametrize(
    "line",
    [
        *(f"{name}(s)" for name in ("lower", "upper", "trim", "words", "to_number")),
        *(f"{name}(s, t)" for name in ("split", "contains", "starts_with", "ends_with")),
        *(f"{name}(l)" for name in ("sort", "join_text", "to_text")),
        *("replace(s, t, t)", "slice(s, 1)", "s + 1", "s < t", "s == t", "print s", "has(o, s)"),
        *(
            "index_of(l, -1)",
            "remove(l, -1)",
            "slice(l, 1)",
            "l + l",
            "range(9000)",
            "for (x in l) { break; }",
        ),
        *("new o", "o + o", "inject(self, o)", "extract(self, o)"),
    ],
)
def test_big_values_are_paid_for(line):
    host = RecordingHost('s = "a"; while (len(s) < 50000) { s = s + s; } t = upper(s); l = range(9000);')
    host.instance.globals["o"] = Object({f"v{n}": n for n in range(1000)})
    host.run.budget = Budget(300)
    with pytest.raises(OutOfBudget):
        host.instance.execute(host.run, compile_line(Source("line", line + "; nil")))


@pytest.mark.parametrize(
    ("program", "words"),
    [
        ('s = "ab"; while (true) { s = s + s; }', "a text may have at most"),
        ('s = "aa"; while (true) { s = replace(s, "a", s); }', "a text may have at most"),
        ('s = "ß"; while (len(s) < 60000) { s = s + s; } upper(s);', "a text may have at most"),
        ("l = [1]; while (true) { l = l + l; }", "a list may have at most"),
        ("push(range(100000), 1);", "a list may have at most"),
        ("range(1e30);", "a list may have at most"),
        ("n = 2; while (true) { n = n * n; }", "too large"),
        ("1e100 / 1e-300;", "too large"),
        ("pow(9, 1e50);", "too large"),
        ("1e999;", "too large"),
        ("9" * 5000 + ";", "too large"),
        ("f = method() { }; while (true) { f = f + f; }", "a delegator may have at most"),
        ("l = []; push(l, l); print l;", "cannot be printed"),
        ("l = []; push(l, l); m = []; push(m, m); l == m;", "cannot be compared"),
        ("while (true) { object { throw t; }; }", "a pool may hold at most"),
        ("throw t(" + "1," * 13 + ");", "at most 12 arguments"),
        ("join " + " ".join(f"p{n}.t" for n in range(9)) + " { }", "at most 8 patterns"),
        ("x" * 65 + " = 1;", "at most 64 characters"),
        ("#" * 200_001, "a script may have at most"),
        ("x = " + "[" * 3000 + "]" * 3000 + ";", "too deeply nested"),
        ("x = " + "1 + " * 3000 + "1;", "too deeply nested"),
        ("x = " + "!" * 3000 + "1;", "too deeply nested"),
        ("f" + "()" * 3000 + ";", "too deeply nested"),
        ("if (1) {" * 1000 + "}" * 1000, "too deeply nested"),
        ("x = method() {" * 1000 + "};" * 1000, "too deeply nested"),
        ("join p.t(a) where " + "a == 1 && " * 1500 + "true { }", "too deeply nested"),
    ],
    ids=lambda text: text[:30],
)
def test_limits(program, words):
    assert words in failure(program).message


def test_what_is_long_but_flat_is_allowed():
    assert RecordingHost().do("if (false) { }" + " else if (false) { }" * 300 + " else { result 1; }") == "1"
    assert RecordingHost().do("(" * 2000 + "1" + ")" * 2000) == "1"


@pytest.mark.parametrize(
    "body",
    [
        "f();",
        "x = " + "[" * 90 + "f()" + "]" * 90 + ";",
        "f()" + ".a()" * 40 + ";",
        "x = object {" * 30 + "f();" + "};" * 30,
        "for (i in [1]) { while (f()) { } }",
        "throw t(f());",
        "print f();",
        "(f + f)();",
        "sort([1], f);",
        "(sort + sort)([1], f + f);",
        "again(f);",
    ],
    ids=lambda text: text[:30],
)
def test_recursion_is_stopped_by_the_count_and_not_by_python(body):
    host = RecordingHost(f"f = method() {{ {body} }};")
    host.instance.globals["again"] = Builtin("again", lambda run, args: call(run, args[0], []), 1)
    with pytest.raises(ScriptError, match="nested too deeply") as caught:
        host.do("f()")
    assert caught.value.place.source.name == "test.moge"
    assert len(caught.value.calls) > 1
    assert not isinstance(caught.value.__context__, RecursionError)
    assert host.run.depth == 0


def test_a_host_that_uses_up_the_stack_still_gets_a_script_error():
    def descend(run, args):
        return descend(run, args)

    host = RecordingHost()
    host.instance.globals["descend"] = Builtin("descend", descend, 0)
    with pytest.raises(ScriptError, match="nested too deeply"):
        host.do("descend()")


@pytest.mark.parametrize(
    ("script", "growth"),
    [
        ("l = [];", "push(l, range(500))"),
        ("l = nil;", "l = object { rest = l; load = range(500); }"),
        ("l = nil;", "my rest = [l, range(500)]; l = method() { result rest; }"),
        ("self.l = [];", "push(l, range(500))"),
        ('l = []; s = "a"; while (len(s) < 8000) { s = s + s; }', "push(l, s + len(l))"),
        ("my l = []; join p.t { push(l, range(500)); }", "throw t; ignition"),
        ("", "object { throw t(range(500)); }"),
        ("join *p.t(l) { push(l, range(500)); } throw t([]);", "ignition"),
    ],
)
def test_slow_growth_is_capped(script, growth):
    host = RecordingHost(script)
    with pytest.raises(ScriptError, match=r"more than [\d,]+ values") as caught:
        for _ in range(2 * limits.MAX_POOL_KEPT // 250):
            host.do(growth + "; nil")
    assert caught.value.place


def test_growth_caused_by_another_script_is_capped():
    host = RecordingHost("l = [];")
    other = Machine(predefined=lambda name: host.instance.get(host.run, name))
    with pytest.raises(ScriptError, match="this script keeps"):
        for _ in range(2 * limits.MAX_KEPT // 400):
            host.do("push(l, range(500))", other)


def test_a_script_that_lets_go_recovers_and_garbage_is_free():
    host = RecordingHost()
    with pytest.raises(ScriptError, match="this script keeps"):
        host.do("l = range(30000)")
    for _ in range(20):
        assert host.do("l = range(10000); push(l, l); len(l)") == "10001"
