import pytest

from scripts.budget import Budget, OutOfBudget
from scripts.errors import ScriptError
from scripts.mogemoge import Instance, ignite, why
from tests.mogemoge.stage import Stage, Thing

IDA, BO = Thing("Ida"), Thing("Bo")


def fire(stage, **options):
    return ignite(stage.run, stage.pool, stage.instance.handlers, **options)


def test_a_posted_event_sits_beside_a_thrown_token():
    pool = Stage().pool
    thrown, other, event = pool.throw(IDA, "open"), pool.throw(BO, "sit"), pool.post(IDA, "open", [1])
    assert (list(pool), pool.owned_by(IDA)) == ([thrown, other, event], [thrown, event])
    pool.dispose(IDA, "open")
    assert (list(pool), pool.exists(IDA, "open")) == ([other, event], False)
    pool.remove(event)
    pool.remove(event)
    assert (len(pool), pool.owned_by(IDA)) == (1, [])


def test_handlers_fire_in_the_given_order_with_their_own_globals_and_scope():
    stage, hall, cellar = Stage(), object(), object()
    handlers = []
    for name, scope in (("hall", hall), ("cellar", cellar), ("zone", None)):
        script = f'me = "{name}"; join *p.t(x) {{ print me + self + x; }}'
        handlers += stage.load(script, Instance(Thing(name.upper()), scope=scope)).handlers
    stage.pool.post(IDA, "t", [1], hall)
    stage.pool.post(IDA, "t", [2])
    assert ignite(stage.run, stage.pool, handlers[::-1]) == 5
    assert stage.printed == ["zoneZONE1", "zoneZONE2", "cellarCELLAR2", "hallHALL1", "hallHALL2"]


def test_consumed_tokens_are_reported_before_the_body():
    stage = Stage('join *a.kept b.eaten { print "body"; } throw kept; throw eaten;')
    fire(stage, on_consume=lambda token: stage.printed.append(token.name))
    assert stage.printed == ["eaten", "body"]


def test_a_failing_firing_is_undone_and_ends_its_handlers_turn():
    stage = Stage("sum = 0; join p.t(n) { sum = sum + n; 1 / (n - 2); }\njoin *p.t(n) { print n; }")
    for n in (1, 2, 3):
        stage.pool.post(IDA, "t", [n])
    errors = []
    fire(stage, on_error=lambda handler, error: errors.append((handler.place.line, error.message)))
    assert errors == [(1, "this divides by zero")]
    assert (stage.do("sum"), stage.printed) == ("1", ["2", "3"])


@pytest.mark.parametrize(
    ("body", "on_error", "kind"), [("while (true) { }", print, OutOfBudget), ("1 / 0;", None, ScriptError)]
)
def test_errors_that_end_the_ignition(body, on_error, kind):
    stage = Stage(f"join p.t {{ {body} }} throw t;", steps=5000)
    with pytest.raises(kind):
        fire(stage, on_error=on_error)
    assert not stage.run.igniting


def cost(script, count, fresh=False):
    """The steps of an ignition over `count` tokens each of a and b, once its indexes are built."""
    stage = Stage(script)
    for n in range(count):
        owner = Thing(str(n))
        stage.pool.throw(owner, "a", [n, "k"])
        stage.pool.throw(owner, "b", [float(n), "k"])
    for _ in range(2):
        event = stage.pool.post(owner, "event", [count - 1])
        budget = stage.run.budget = Budget(10**7)
        assert fire(stage, fresh=[event] if fresh else None)
        stage.pool.remove(event)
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
    stage = Stage(f"join {rule} {{ }}")
    stage.instance.scope = "here"
    stage.pool.throw(IDA, "t", ["one"])
    stage.pool.throw(BO, "t", [2])
    stage.pool.throw(BO, "far", scope="there")
    for _ in range(9):
        stage.pool.post(BO, "many")
    assert why(stage.run, stage.pool, stage.instance.handlers[0]) == lines


def test_why_leaves_no_trace():
    stage = Stage(
        "n = 0; f = method() { n = random(); print n; dispose t; }; join p.t where f() { } throw t;"
    )
    before = list(stage.pool), stage.run.random.getstate()
    why(stage.run, stage.pool, stage.instance.handlers[0])
    assert (list(stage.pool), stage.run.random.getstate()) == before
    stage.do("print n")
    assert stage.printed == ["0"]
