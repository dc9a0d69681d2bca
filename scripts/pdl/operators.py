"""Implements JavaScript's operators for PDL. Every number is a float, and a result of NaN is an error."""

import math
import operator
from collections.abc import Callable
from typing import Any

from scripts.errors import ScriptError, quote
from scripts.mogemoge import values
from scripts.mogemoge.limits import MAX_LIST, MAX_LIST_DEPTH
from scripts.mogemoge.operators import BINARY as MOGEMOGE_BINARY
from scripts.mogemoge.operators import Operator
from scripts.mogemoge.runtime import List, Method, Run, Value, check_list
from scripts.mogemoge.values import check_number, parse_number, show


def describe(value: Value) -> str:
    """The kind of a value, in JavaScript's words."""
    if isinstance(value, List | Method):
        return "an array" if isinstance(value, List) else "a function"
    return "undefined" if value is None else values.describe(value)


def to_text(run: Run, value: Value, depth: int = 0) -> str:
    if not isinstance(value, List):
        return describe(value) if value is None or isinstance(value, Method) else show(run, value)
    if depth >= MAX_LIST_DEPTH:
        raise ScriptError(f"arrays more than {MAX_LIST_DEPTH} deep cannot be made into a text")
    run.budget.charge(len(value.items))
    parts = [to_text(run, item, depth + 1) for item in value.items]
    values.pay_for_text(run, sum(map(len, parts)) + 2 * len(parts))
    return f"[{', '.join(parts)}]"


def to_number(value: Value, user: str) -> float:
    """Convert a value for arithmetic: true is 1 and false is 0.

    It raises where JavaScript would make NaN or read a number from a text. `user` names the operation, for
    the message.
    """
    if isinstance(value, float | bool):
        return float(value)
    hint = "Look for a variable, an argument or an item that was never set." if value is None else ""
    if isinstance(value, str) and value.isidentifier():
        hint = f"If it names a quantity, write value({quote(value)})."
    raise ScriptError(f"{user} needs a number, not {describe(value)}", hint=hint)


def computed(user: str, compute: Callable[..., float], *numbers: float) -> float:
    """Call `compute`, and raise ScriptError if it fails or its result is NaN or too large."""
    try:
        result = float(compute(*numbers))
    except ZeroDivisionError:
        raise ScriptError("this divides by zero") from None
    except OverflowError:
        result = math.inf
    except ValueError:
        result = math.nan
    if math.isnan(result):
        given = " and ".join(f"{number:g}" for number in numbers)
        raise ScriptError(f"{user} has no answer for {given}: the result is not a number")
    return check_number(result)


def _remainder(a: float, b: float) -> float:
    return math.fmod(a, b) if b else a % b


def _arithmetic(symbol: str, compute: Callable[[float, float], float]) -> Operator:
    user = f"'{symbol}'"

    def apply(run: Run, a: Value, b: Value) -> Value:
        if symbol == "+" and (isinstance(a, str) or isinstance(b, str)):
            return MOGEMOGE_BINARY["+"](run, to_text(run, a), to_text(run, b))
        return computed(user, compute, to_number(a, user), to_number(b, user))

    return apply


def _ordering(symbol: str) -> Operator:
    def apply(run: Run, a: Value, b: Value) -> Value:
        if not (isinstance(a, str) and isinstance(b, str)):
            a, b = to_number(a, f"'{symbol}'"), to_number(b, f"'{symbol}'")
        return MOGEMOGE_BINARY[symbol](run, a, b)

    return apply


def identical(run: Run, a: Value, b: Value) -> bool:
    """JavaScript's `===`. Arrays are compared by identity."""
    return a is b if isinstance(a, List) else values.equal(run, a, b)


def _alike(run: Run, a: Value, b: Value) -> bool:
    """`==`: among numbers, texts and booleans, two of different kinds are compared as numbers."""
    if type(a) is type(b) or not (isinstance(a, float | str | bool) and isinstance(b, float | str | bool)):
        return identical(run, a, b)
    values.pay_for_text(run, sum(len(side) for side in (a, b) if isinstance(side, str)))
    first, second = (parse_number(side.strip() or "0") if isinstance(side, str) else side for side in (a, b))
    return first == second


def get_length(run: Run, target: Value, _: object) -> Value:
    return float(len(_sequence(target, "'length'")))


def get_item(run: Run, target: Value, index: Value) -> Value:
    items, position = _sequence(target, "[ ]"), _position(index)
    return items[int(position)] if 0 <= position < len(items) else None


def set_item(run: Run, target: Value, index: Value, value: Value) -> None:
    if not isinstance(target, List):
        raise ScriptError(f"only the items of an array can be assigned, and this is {describe(target)}")
    items, position = changing(run, target), int(min(_position(index), MAX_LIST))
    if position < 0:
        raise ScriptError(f"there is no item {position}", hint="The first is item 0.")
    if position >= len(items):
        check_list(position + 1)
        run.budget.charge(position - len(items))
        items += [None] * (position + 1 - len(items))
    items[position] = value


def changing(run: Run, array: List) -> list[Value]:
    """Return an array's items for changing, or raise if that is not allowed now.

    Every change to an array comes through here. None needs undoing, because a loop cannot change an array
    that outlives it.
    """
    if array.on_change:
        array.on_change(run)
    return array.items


def _sequence(target: Value, user: str) -> str | list[Value]:
    if isinstance(target, List | str):
        return target.items if isinstance(target, List) else target
    raise ScriptError(f"{user} works on an array or a text, not on {describe(target)}")


def _position(index: Value) -> float:
    position = to_number(index, "an index")
    if not position.is_integer():
        raise ScriptError(f"an index must be a whole number, not {position:g}", hint="Use Math.floor.")
    return position


# What each operator does with two numbers. Compiled code tries this first, and BINARY if it will not do.
ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": _remainder,
    "**": math.pow,
    "++": operator.add,
    "--": operator.sub,
}
COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "===": operator.eq,
    "!=": operator.ne,
    "!==": operator.ne,
}

BINARY: dict[str, Operator] = {
    **{symbol: _arithmetic(symbol, compute) for symbol, compute in ARITHMETIC.items()},
    **{symbol: _ordering(symbol) for symbol in ("<", "<=", ">", ">=")},
    "==": _alike,
    "!=": lambda run, a, b: not _alike(run, a, b),
    "===": identical,
    "!==": lambda run, a, b: not identical(run, a, b),
}

SIGNS: dict[str, Callable[[Run, Any, object], Value]] = {
    "-": lambda run, value, _: -to_number(value, "'-'"),
    "+": lambda run, value, _: to_number(value, "'+'"),
}
