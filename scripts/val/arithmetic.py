"""Evaluates the arithmetic in VAL's `is` and in its comparisons."""

import math
import operator
from collections.abc import Callable
from typing import Any

from scripts.errors import ScriptError, suggest
from scripts.val.formatting import brief, show
from scripts.val.limits import MAX_NUMBER
from scripts.val.terms import Key, Real, Slot, Term, key_of

Number = int | float


def _whole(function: Callable[..., int]) -> Callable[..., int]:
    """Wrap a function so that it refuses numbers with fractions."""

    def checked(*numbers: Number) -> int:
        if float in map(type, numbers):
            raise ScriptError("//, div, mod, rem and the operators on bits are for whole numbers")
        return function(*numbers)

    return checked


def _quotient(left: int, right: int) -> int:
    """Divide, rounding towards zero as Prolog's `//` does."""
    return abs(left) // abs(right) * (-1 if (left < 0) != (right < 0) else 1)


def _shift(number: int, places: int) -> int:
    """Shift to the left, or to the right if `places` is negative, but no further than makes it too large."""
    return number << min(places, MAX_NUMBER.bit_length()) if places >= 0 else number >> -places


def _divide(left: Number, right: Number) -> Number:
    is_exact = isinstance(left, int) and isinstance(right, int) and left % right == 0
    return left // right if is_exact else left / right


def _power(base: Number, exponent: Number) -> Number:
    rough = math.pow(base, exponent)  # fails at once where the exact one would take for ever
    if isinstance(base, int) and isinstance(exponent, int) and (exponent >= 0 or abs(base) == 1):
        return int(base ** abs(exponent))
    return rough


_FUNCTIONS: dict[Key, Callable[..., Any]] = {
    ("+", 1): operator.pos,
    ("-", 1): operator.neg,
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): operator.mul,
    ("/", 2): _divide,
    ("//", 2): _whole(_quotient),
    ("mod", 2): _whole(operator.mod),
    ("rem", 2): _whole(lambda left, right: left - right * _quotient(left, right)),
    ("div", 2): _whole(operator.floordiv),
    ("<<", 2): _whole(_shift),
    (">>", 2): _whole(lambda number, places: _shift(number, -places)),
    ("/\\", 2): _whole(operator.and_),
    ("\\/", 2): _whole(operator.or_),
    ("xor", 2): _whole(operator.xor),
    ("\\", 1): _whole(operator.invert),
    ("**", 2): _power,
    ("^", 2): _power,
    ("abs", 1): abs,
    ("min", 2): min,
    ("max", 2): max,
    ("sqrt", 1): math.sqrt,
    ("floor", 1): math.floor,
    ("ceiling", 1): math.ceil,
    ("truncate", 1): math.trunc,
    ("round", 1): lambda number: math.trunc(number) + math.trunc(2 * (number - math.trunc(number))),
}


def evaluate(term: Term) -> Number:
    """The number that an expression stands for. Raises ScriptError if it has none, or is too large."""
    if isinstance(term, int):
        return term
    if isinstance(term, Real):
        return term.value
    if isinstance(term, Slot):
        raise ScriptError("this arithmetic has a variable with no value yet")
    function = _FUNCTIONS.get(key_of(term)) if isinstance(term, tuple) else None
    if function is None:
        hint = suggest(term[0], [name for name, _ in _FUNCTIONS]) if isinstance(term, tuple) else ""
        if isinstance(term, tuple) and term[0] == "rdiv":
            hint = "VAL has no fractions. Divide with '/'."
        raise ScriptError(f"{brief(show(term, ' '))} is not a number", hint=hint)
    try:
        result: Number = function(*[evaluate(part) for part in term[1:]])
    except ZeroDivisionError:
        raise ScriptError("this divides by zero") from None
    except ValueError:
        raise ScriptError(f"{brief(show(term, ' '))} has no value") from None
    except OverflowError:
        result = math.inf
    if abs(result) > MAX_NUMBER:
        raise ScriptError(f"a number may be at most {MAX_NUMBER:.0e}")
    return result
