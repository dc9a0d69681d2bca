import pytest

from scripts.mogemoge import ignite
from tests.scripts.mogemoge.helpers import RecordingHost

SCRIPT = """
n = 1; l = [1, 2, 3]; o = object { a = 1; b = 2; };
my hidden = 0;
count = method() { my c = 0; result method(by) { c = c + by; hidden = hidden + by; result [c, hidden]; }; }();
T = object { go = method(x) { throw t(x); }; stop = method() { dispose t; }; };
p = new T; q = new T; r = new T; p.go(1); q.go(2); r.go(1);
join *a.t(x) *b.t(y) where x == y { print x; }
join a.t(x) b.eat { }
"""


def state(host):
    return (
        dict(host.instance.globals),
        list(host.instance.globals["o"].variables.items()),
        host.do("[l, count(0)]"),
        list(host.pool),
        host.instance.handlers,
        ignite(host.run, host.pool, host.instance.handlers[:1]),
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
    host = RecordingHost(SCRIPT)
    before, mark = state(host), host.run.undo.mark()
    host.do(change)
    assert state(host) != before
    host.run.undo.roll_back(mark)
    assert state(host) == before


def test_a_load_can_be_rolled_back():
    host = RecordingHost(SCRIPT)
    before, mark = state(host), host.run.undo.mark()
    host.load("n = 5; join a.other { }", host.instance)
    host.run.undo.roll_back(mark)
    assert state(host) == before


def test_plain_locals_are_not_recorded():
    host = RecordingHost()
    mark = host.run.undo.mark()
    host.do("my i = 0; while (i < 100) { i = i + 1; }")
    assert host.run.undo.mark() == mark
