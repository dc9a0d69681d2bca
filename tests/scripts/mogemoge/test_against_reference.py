"""Random programs must do exactly the same under the indexed matcher and under the linear search."""

from random import Random

import pytest

from scripts.mogemoge import ignite
from tests.scripts.mogemoge.helpers import RecordingHost
from tests.scripts.mogemoge.reference_ignition import reference_ignite

PRELUDE = """
T = object {
  id = 0;
  a = method(x, y) { throw a(x, y); };
  b = method(x, y) { throw b(x, y); };
  c = method(x) { throw c(x); };
  drop = method() { dispose a; dispose c; result true; };
};
os = [];
for (i in range(5)) { my o = new T; o.id = i; push(os, o); }
level = 0; shared = [1];
loop = []; push(loop, loop); knot = []; push(knot, knot);
noisy = method(x) { print "asked"; level = level + 1; result x != 2; };
"""
NUMBERS = ["0", "1", "1.0", "2", "-1"]
CONSTANTS = [*NUMBERS, "true", "false", "nil", '"1"', "9007199254740993", "9007199254740992.0"]
MIXED = [*CONSTANTS, "shared", "[1]", "[2]", "os[0]", "loop", "knot"]


def random_throw(chance, values):
    return f"os[{chance.randrange(5)}].{chance.choice('abc')}({', '.join(chance.choices(values, k=2))});"


def random_join(chance, number, values):
    patterns, owners, args = [], [], []
    for n in range(chance.choice([1, 2, 2, 2, 3])):
        patterns.append(f"{chance.choice(['*', '*', ''])}p{n}.{chance.choice('abc')}(x{n}, y{n})")
        owners.append(f"p{n}")
        args += [f"x{n}", f"y{n}"]

    def conjunct():
        a, b = chance.sample(args, 2)
        p, q, constant = chance.choice(owners), chance.choice(owners), chance.choice(CONSTANTS)
        plain = [
            f"{a} == {b}",
            f"{a} == {b}",
            f"{constant} == {a}",
            f"{p} == {q}",
            f"{a} != {b}",
            f"{a} <= {b}",
        ]
        tricky = [
            f"{a} == {p}",
            f"noisy({a})",
            f"noisy({a}) == true",
            f"{a} < level",
            f"{a} == level",
            f"({a} == 1 || {b} == 2)",
            f"{q}.drop()",
        ]
        return chance.choice(plain * 3 + tricky)

    guard = " && ".join(conjunct() for _ in range(chance.randrange(4)))
    effects = [
        random_throw(chance, values),
        f"os[{chance.randrange(5)}].drop();",
        "level = (level + 1) % 3;",
        "shared[0] = 3 - shared[0];",
        "1 / (p0.id - 3);",
        "",
    ]
    body = f"print [{number}, {', '.join(f'{owner}.id' for owner in owners)}]; {chance.choice(effects)}"
    return f"join {' '.join(patterns)} {guard and 'where ' + guard} {{ {body} }}"


def transcript(seed, matcher):
    chance = Random(seed)
    values = chance.choice([NUMBERS, MIXED, MIXED[-6:]])
    host = RecordingHost(PRELUDE + "\n".join(random_join(chance, number, values) for number in range(5)))
    host.instance.scope = "here"
    log, pool = host.printed, host.pool
    for _ in range(4):
        mark = host.run.undo.mark()
        host.do("".join(random_throw(chance, values) for _ in range(10)))
        owner = chance.choice(host.instance.globals["os"].items)
        pool.post(owner, chance.choice("abc"), [1], chance.choice(["here", "there"]))
        fresh = (
            chance.sample(list(pool), chance.randrange(min(4, len(pool)))) if chance.random() < 0.5 else None
        )
        count = matcher(
            host.run,
            pool,
            host.instance.handlers,
            fresh=fresh,
            on_error=lambda handler, error: log.append(error.report()),
        )
        log.append((count, [token.serial for token in pool], host.do("[level, shared]")))
        if chance.random() < 0.25:
            host.run.undo.roll_back(mark)
    return log


@pytest.mark.parametrize("seed", range(30))
def test_same_firings_in_the_same_order(seed):
    assert transcript(seed, ignite) == transcript(seed, reference_ignite)
