"""The JavaScript in PDL. Each case is the body of a function, and what that returns."""

import pytest

from tests.scripts.pdl.helpers import RunningScript

TOP = """
var early = twice(4), table = [1, [2, 3]]
const STEP = 5; let spare
function twice(n) { return 2 * n }
function apply(f, x) { return f(x) }
function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2) }
function second(a, b) { var c; return [b, c] }
function pdl_main() { loose = 7; console.log(body()) }
"""

CASES = [
    ("return [.5, 5., 1e3, 0x1F, 7 / 2, 0.1 + 0.2, -0]", "[0.5, 5, 1000, 31, 3.5, 0.30000000000000004, 0]"),
    ("return [-7 % 3, 7 % -3, 5.5 % 2, 2 ** 3 ** 2, 2 ** -1, 1 + 2 * 3 - 4, - -1]", "[-1, 1, 1.5, 512, 0.5, 3, 1]"),
    ("return [!0, !'', !null, !undefined, ![], !'0', !-1]", "[true, true, true, true, false, false, false]"),
    ("return [0 || 4, 3 || 4, 0 && 4, 3 && 4, 1 || 1 / 0, 0 ? 1 : '' ? 2 : 3]", "[4, 3, 0, 4, 1, 3]"),
    ("return [1 == true, 1 === true, '1' == 1, '1' !== 1, '' == 0, null == 0, [] == [], table == table]", "[true, false, true, true, true, false, false, true]"),
    ("return [(2 > 1) * 5, true + true, +true, 'a' < 'b', 3 > 2 > 1]", "[5, 2, 1, true, false]"),
    ("return 'a\\'' + \"\\u00e9\" + 1 + 2 + true + spare + 'xyz'[1] + 'xyz'.length", "a'é12trueundefinedy3"),
    ("var n = 5; return [n++, n, ++n, n--, --n, n += 2, n *= 3, n -= 1, n /= 4, n %= 3, n **= 3]", "[5, 6, 7, 7, 5, 7, 21, 20, 5, 2, 8]"),
    ("var a, b; a = b = 2; return a + b", "4"),
    ("var a = [1, 2], i = 0; a[i++] += 10; return [a[1]++, ++a[1], a, i]", "[2, 4, [11, 4], 1]"),
    ("var seen = x; x = 1; if (0) { var x } var x; return [seen === undefined, x]", "[true, 1]"),
    ("for (var i = 0, j = 9; i < j; i++, j--); return [i, j]", "[5, 4]"),
    ("let x = 1; { let x = 2; x++ } for (let x = 0; x < 3; x++) {} return x", "1"),
    ("var t = 0; for (var i = 0; ; i++) { if (i % 2) continue; if (i > 6) break; t += i } return t", "12"),
    ("var n = 0; do n++; while (0); do { if (++n < 4) continue; break } while (1); return n", "4"),
    ("var n = 3, t = ''; while (n--) t += n; return t", "210"),
    ("var t = 0; for (const x of [1, 2, 3]) t += x; for (var y of [4]); return t + y", "10"),
    ("for (var x of [1, 2]) for (;;) return x", "1"),
    ("if (1) if (0) return 1; else return 2; return 3", "2"),
    ("if (0) return 1; else { if (0) return 2 } return 3", "3"),
    ("if (0) for (;;) if (1) return 1; else return 2; return 3", "3"),
    ("var t = ''; for (var i = 0; i < 5; i++) { switch (i) { case 0: t += 'a'; case 1: t += 'b'; break; default: t += 'd'; case 3: continue } t += '.' } return t", "ab.b.dd"),
    ("switch (1) { case true: return 1 } switch (2) { case 2: break } return 0", "0"),
    ("var a = 1, b = 2\na\n++b\nif (a)\n  b++\nelse\n  b--\nreturn a +\n b", "5"),
    ("return\n5", "undefined"),
    ("/* a * b **/ var größe = 1, $ = 2 // so\nreturn größe /* and */ + $", "3"),
    ("return [early, STEP, loose, table[1][0], apply(twice, 3), fib(10)]", "[8, 5, 7, 2, 6, 55]"),
    ("return [second(1), second(1, 2, 3)]", "[[undefined, undefined], [2, undefined]]"),
    ("var value = 3; return value", "3"),
    ("var a = new Array; a[2] = 1; return [a.length, a[9] === undefined, new Array(2).fill(0), Array(1, 2)]", "[3, true, [0, 0], [1, 2]]"),
    ("var a = [2]; return [a.push(3, 4), a.unshift(1), a.slice(1, -1), a.indexOf(3), a.includes(9), a.pop(), a.shift(), a]", "[3, 4, [2, 3], 2, false, 4, 1, [2, 3]]"),
    ("return [Math.round(2.5), Math.round(-2.5), Math.floor(-.5), Math.trunc(-1.5), Math.sign(-3), Math.abs(-2)]", "[3, -2, -1, -1, -1, 2]"),
    ("return [Math.min(Infinity, 4, 2), Math.max(-Infinity, 1), Math.hypot(3, 4), Math.cos(Math.PI), Math.log(Math.E)]", "[2, 1, 5, -1, 1]"),
    (" else ".join(f"if (early == {n}) return {n};" for n in range(300, 0, -1)), "8"),
]  # fmt: skip


@pytest.mark.parametrize(("body", "result"), CASES, ids=[body[:40] for body, _ in CASES])
def test_javascript(body, result):
    assert RunningScript(f"{TOP}function body() {{ {body} }}").log == [result]


def test_a_program_may_define_a_name_that_is_built_in():
    assert RunningScript(
        "function value(a, b) { return b } function pdl_main() { console.log(value(1, 2)) }"
    ).log == ["2"]
