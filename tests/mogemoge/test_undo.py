import pytest

from scripts.mogemoge import ignite
from tests.mogemoge.stage import Stage

SCRIPT = """
n = 1; l = [1, 2, 3]; o = object { a = 1; b = 2; };
my hidden = 0;
count = method() { my c = 0; result method(by) { c = c + by; hidden = hidden + by; result [c, hidden]; }; }();
T = object { go = method(x) { throw t(x); }; stop = method() { dispose t; }; };
p = new T; q = new T; r = new T; p.go(1); q.go(2); r.go(1);
join *a.t(x) *b.t(y) where x == y { print x; }
join a.t(x) b.eat { }
"""


def state(stage):
    return (
        dict(stage.instance.globals),
        list(stage.instance.globals["o"].variables.items()),
        stage.do("[l, count(0)]"),
        list(stage.pool),
        stage.instance.handlers,
        ignite(stage.run, stage.pool, stage.instance.handlers[:1]),
    )


@pytest.mark.parametrize(
    "change",
    [
        "n = 2",
        "made = 1",
        "o.a = 5; o.c = 1",
        "inject(o, object { a = 7; z = 1; })",
        "extract(o, object { a = 0; })",
        "extract(o, o)",
        "l[1] = 9",
        "push(l, 4); remove(l, 1); pop(l); pop(l)",
        "count(5)",
        "p.go(1)",
        "q.go(1)",
        "p.stop(); q.stop(); r.stop(); q.go(5)",
        "throw eat; ignition",
    ],
)
def test_a_rollback_restores_everything(change):
    stage = Stage(SCRIPT)
    before, mark = state(stage), stage.run.undo.mark()
    stage.do(change)
    assert state(stage) != before
    stage.run.undo.roll_back(mark)
    assert state(stage) == before


def test_a_load_can_be_rolled_back():
    stage = Stage(SCRIPT)
    before, mark = state(stage), stage.run.undo.mark()
    stage.load("n = 5; join a.other { }", stage.instance)
    stage.run.undo.roll_back(mark)
    assert state(stage) == before


def test_plain_locals_are_not_recorded():
    stage = Stage()
    mark = stage.run.undo.mark()
    stage.do("my i = 0; while (i < 100) { i = i + 1; }")
    assert stage.run.undo.mark() == mark
