"""The part of JavaScript's library that PDL has: Math, Array and console.log.

Each function pays for its work before doing it.
"""

import math
import struct
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from scripts.errors import Place, ScriptError
from scripts.mogemoge.runtime import List, Run, Value, check_list
from scripts.mogemoge.values import pay_for_list, pay_for_text
from scripts.pdl.operators import changing, computed, identical, to_number, to_text
from scripts.pdl.state import State


class Site(NamedTuple):
    """Where a built-in function is called, and by what name."""

    name: str
    place: Place


class Native(NamedTuple):
    """A built-in function. It gets the run, the state, the site, and then the arguments."""

    function: Callable[..., Value]
    parameters: str  # as a message shows them: "a, b?" may go without b, and "a, ..." takes any more

    def takes(self, count: int) -> bool:
        """Whether it can be called with `count` arguments."""
        names = self.parameters.split(", ") if self.parameters else []
        least = sum(name[-1] not in "?." for name in names)
        return count >= least and (count <= len(names) or "..." in names)


CONSTANTS = {
    "Infinity": math.inf,
    "Math.E": math.e,
    "Math.LN2": math.log(2),
    "Math.LN10": math.log(10),
    "Math.LOG2E": math.log2(math.e),
    "Math.LOG10E": math.log10(math.e),
    "Math.PI": math.pi,
    "Math.SQRT1_2": math.sqrt(0.5),
    "Math.SQRT2": math.sqrt(2),
}


def _math(compute: Callable[..., float], parameters: str = "x") -> Native:
    def function(run: Run, state: State, site: Site, *args: Value) -> Value:
        return computed(site.name, compute, *[to_number(arg, site.name) for arg in args])

    return Native(function, parameters)


def _round(number: float) -> float:
    # Halves go up, even below zero.
    whole = math.floor(number)
    return whole + (number - whole >= 0.5)


def _whole(rounding: Callable[[float], float]) -> Callable[[float], float]:
    """Make a function keep the sign of a zero, as JavaScript does. Math.atan2 can tell."""
    return lambda number: math.copysign(rounding(number), number)


def _cbrt(number: float) -> float:
    # The C library's root can be one digit out, even for a cube. An exact step of Newton's method mends that.
    if not number:
        return number
    rough = Fraction(math.cbrt(number))
    return float((2 * rough + Fraction(number) / rough**2) / 3)


def _hypot(*numbers: float) -> float:
    # Browsers scale by the largest and add with Kahan's method, and Python's last digit often differs.
    largest, total, error = max(map(abs, numbers)), 0.0, 0.0
    if not 0 < largest < math.inf:
        return largest
    for number in numbers:
        term = (number / largest) * (number / largest) - error
        total, error = total + term, (total + term - total) - term
    return math.sqrt(total) * largest


def _pow(base: float, exponent: float) -> float:
    return math.nan if abs(base) == 1 and math.isinf(exponent) else math.pow(base, exponent)


def _signed(number: float) -> tuple[float, float]:
    """A key by which -0 is less than 0."""
    return number, math.copysign(1, number)


def _int32(number: float) -> int:
    """JavaScript's conversion of a number to 32 bits with a sign."""
    return (int(number) + 2**31) % 2**32 - 2**31 if math.isfinite(number) else 0


def _random(run: Run, state: State, site: Site) -> Value:
    state.used_chance = True
    return run.random.random()


def _log(run: Run, state: State, site: Site, *args: Value) -> None:
    parts = [to_text(run, arg) for arg in args]
    pay_for_text(run, sum(map(len, parts)) + len(parts))
    run.host.print(" ".join(parts))


def _array(run: Run, state: State, site: Site, *args: Value) -> Value:
    if len(args) != 1 or not isinstance(size := args[0], float):
        pay_for_list(run, len(args))
        return List(list(args))
    if size < 0 or not size.is_integer():
        raise ScriptError(f"an array cannot have {size:g} items")
    pay_for_list(run, int(size))
    return List([None] * int(size))


_MATH_OF_ONE: dict[str, Callable[[float], float]] = {
    "abs": abs,
    "cbrt": _cbrt,
    "clz32": lambda number: 32 - (_int32(number) % 2**32).bit_length(),
    "fround": lambda number: struct.unpack("<f", struct.pack("<f", number))[0],
    "round": _whole(_round),
    "sign": _whole(bool),
    **{function.__name__: _whole(function) for function in (math.floor, math.ceil, math.trunc)},
    **{
        function.__name__: function
        for family in (
            (math.sqrt, math.exp, math.expm1, math.log, math.log1p, math.log2, math.log10),
            (math.asinh, math.acosh, math.atanh),
            (math.sin, math.cos, math.tan, math.asin, math.acos, math.atan, math.sinh, math.cosh, math.tanh),
        )
        for function in family
    },
}

LIBRARY = {
    **{f"Math.{name}": _math(compute) for name, compute in _MATH_OF_ONE.items()},
    "Math.atan2": _math(math.atan2, "y, x"),
    "Math.hypot": _math(_hypot, "x, ..."),
    "Math.imul": _math(lambda a, b: _int32(_int32(a) * _int32(b)), "a, b"),
    "Math.max": _math(lambda *numbers: max(numbers, key=_signed), "x, ..."),
    "Math.min": _math(lambda *numbers: min(numbers, key=_signed), "x, ..."),
    "Math.pow": _math(_pow, "base, exponent"),
    "Math.random": Native(_random, ""),
    "Array": Native(_array, "..."),
    "console.log": Native(_log, "..."),
}


# The methods of arrays. These get the run, the array, and then the arguments.


def _insert(run: Run, array: List, at: int, new: tuple[Value, ...]) -> Value:
    items = changing(run, array)
    check_list(len(items) + len(new))
    run.budget.charge((len(items) - at) // 256)
    items[at:at] = new
    return float(len(items))


def _remove(run: Run, array: List, at: int) -> Value:
    items = changing(run, array)
    run.budget.charge(0 if at else len(items) // 256)
    return items.pop(at) if items else None


def _fill(run: Run, array: List, value: Value) -> Value:
    run.budget.charge(len(array.items))
    changing(run, array)[:] = [value] * len(array.items)
    return array


def _index_of(run: Run, array: List, wanted: Value) -> float:
    run.budget.charge(len(array.items))
    return next((float(at) for at, item in enumerate(array.items) if identical(run, item, wanted)), -1.0)


def _slice(run: Run, array: List, start: Value = 0.0, end: Value = math.inf) -> Value:
    size = len(array.items)
    first, last = (int(max(-size, min(size, to_number(edge, "slice")))) for edge in (start, end))
    pay_for_list(run, len(range(size)[first:last]))
    return List(array.items[first:last])


METHODS = {
    "fill": Native(_fill, "item"),
    "includes": Native(lambda run, array, item: _index_of(run, array, item) >= 0, "item"),
    "indexOf": Native(_index_of, "item"),
    "pop": Native(lambda run, array: _remove(run, array, -1), ""),
    "push": Native(lambda run, array, *new: _insert(run, array, len(array.items), new), "item, ..."),
    "shift": Native(lambda run, array: _remove(run, array, 0), ""),
    "slice": Native(_slice, "start?, end?"),
    "unshift": Native(lambda run, array, *new: _insert(run, array, 0, new), "item, ..."),
}
