import pytest

from scripts.budget import Budget, OutOfBudget
from scripts.errors import ScriptError
from scripts.mogemoge import Machine, ignite, why
from tests.scripts.mogemoge.helpers import RecordingHost, Thing

IDA, BO = Thing("Ida"), Thing("Bo")


def fire(host, **options):
    return ignite(host.run, host.pool, host.instance.handlers, **options)


def test_a_posted_event_sits_beside_a_thrown_token():
    pool = RecordingHost().pool
    thrown, other, event = pool.throw(IDA, "open"), pool.throw(BO, "sit"), pool.post(IDA, "open", [1])
    assert (list(pool), pool.owned_by(IDA)) == ([thrown, other, event], [thrown, event])
    pool.dispose(IDA, "open")
    assert (list(pool), pool.exists(IDA, "open")) == ([other, event], False)
    pool.remove(event)
    pool.remove(event)
    assert (len(pool), pool.owned_by(IDA)) == (1, [])


def test_handlers_fire_in_the_given_order_with_their_own_globals_and_scope():
    host, hall, cellar = RecordingHost(), object(), object()
    handlers = []
    for name, scope in (("hall", hall), ("cellar", cellar), ("zone", None)):
        script = f'me = "{name}"; join *p.t(x) {{ print me + self + x; }}'
        handlers += host.load(script, Machine(Thing(name.upper()), scope=scope)).handlers
    host.pool.post(IDA, "t", [1], hall)
    host.pool.post(IDA, "t", [2])
    assert ignite(host.run, host.pool, handlers[::-1]) == 5
    assert host.printed == ["zoneZONE1", "zoneZONE2", "cellarCELLAR2", "hallHALL1", "hallHALL2"]


def test_consumed_tokens_are_reported_before_the_body():
    host = RecordingHost('join *a.kept b.eaten { print "body"; } throw kept; throw eaten;')
    fire(host, on_consume=lambda token: host.printed.append(token.name))
    assert host.printed == ["eaten", "body"]


def test_a_failing_firing_is_undone_and_ends_its_handlers_turn():
    host = RecordingHost("sum = 0; join p.t(n) { sum = sum + n; 1 / (n - 2); }\njoin *p.t(n) { print n; }")
    for n in (1, 2, 3):
        host.pool.post(IDA, "t", [n])
    errors = []
    fire(host, on_error=lambda handler, error: errors.append((handler.place.line, error.message)))
    assert errors == [(1, "this divides by zero")]
    assert (host.do("sum"), host.printed) == ("1", ["2", "3"])


@pytest.mark.parametrize(
    ("body", "on_error", "kind"), [("while (true) { }", print, OutOfBudget), ("1 / 0;", None, ScriptError)]
)
def test_errors_that_end_the_ignition(body, on_error, kind):
    host = RecordingHost(f"join p.t {{ {body} }} throw t;", steps=5000)
    with pytest.raises(kind):
        fire(host, on_error=on_error)
    assert not host.run.igniting


def cost(script, count, fresh=False):
    """The steps of an ignition over `count` tokens each of a and b, once its indexes are built."""
    host = RecordingHost(script)
    for n in range(count):
        owner = Thing(str(n))
        host.pool.throw(owner, "a", [n, "k"])
        host.pool.throw(owner, "b", [float(n), "k"])
    for _ in range(2):
        event = host.pool.post(owner, "event", [count - 1])
        budget = host.run.budget = Budget(10**7)
        assert fire(host, fresh=[event] if fresh else None)
        host.pool.remove(event)
    return budget.limit - budget.left


@pytest.mark.parametrize(
    "rule",
    [
        "*p.a(x) *q.b(y) where x == y",
        "*p.a *q.b where q == p",
        "*p.a(x, k) *q.b(y, l) where k == l && x == y && len(k) > 0",
        "*p.a(x) *q.b(y) where x >= 0 && p != nil && x == y",
        "*p.a(x) *q.b(y) where y == 3",
        "*p.a(x) *q.b(y) *r.event(z) where x == z && y == z",
    ],
)
def test_an_equality_makes_a_join_linear(rule):
    assert cost(f"join {rule} {{ }}", 300) <= 11 * cost(f"join {rule} {{ }}", 30)


@pytest.mark.parametrize(
    ("rule", "fresh"),
    [
        ("*p.event", False),
        ("*p.a(x) where x == 3", False),
        ("*p.a *q.event where p == q", True),
        ("*q.event(y) *p.a(x) where x == y", True),
        ("*p.a q.event", True),
    ],
)
def test_unrelated_tokens_cost_nothing(rule, fresh):
    assert cost(f"join {rule} {{ }}", 300, fresh) == cost(f"join {rule} {{ }}", 30, fresh)


@pytest.mark.parametrize(
    ("rule", "lines"),
    [
        ("p.t q.key r.door", ["There is no 'key' token.", "There is no 'door' token."]),
        ("p.t q.t r.t", ["It needs 3 't' tokens, and sees only 2."]),
        ("p.far", ["Every 'far' token belongs to another place."]),
        (
            "p.t(x) where x == 5",
            ['The guard is false for p = Ida, x = "one".', "The guard is false for p = Bo, x = 2."],
        ),
        ("p.t(x) where x == 2", ["It would fire for p = Bo, x = 2."]),
        (
            "p.t(x) where -x",
            ['The guard fails for p = Ida, x = "one".', "test.moge:1:19: '-' does not work on a text"],
        ),
        (
            "p.many where false",
            ["The guard is false for p = Bo."] * 5 + ["It is false for all other tokens too."],
        ),
    ],
)
def test_why(rule, lines):
    host = RecordingHost(f"join {rule} {{ }}")
    host.instance.scope = "here"
    host.pool.throw(IDA, "t", ["one"])
    host.pool.throw(BO, "t", [2])
    host.pool.throw(BO, "far", scope="there")
    for _ in range(9):
        host.pool.post(BO, "many")
    assert why(host.run, host.pool, host.instance.handlers[0]) == lines


def test_why_leaves_no_trace():
    host = RecordingHost(
        "n = 0; f = method() { n = random(); print n; dispose t; }; join p.t where f() { } throw t;"
    )
    before = list(host.pool), host.run.random.getstate()
    why(host.run, host.pool, host.instance.handlers[0])
    assert (list(host.pool), host.run.random.getstate()) == before
    host.do("print n")
    assert host.printed == ["0"]
