"""Implements Mogemoge's operators, properties and indexing.

Errors are raised without a place, which the compiled code adds.
"""

import operator
from collections.abc import Callable
from typing import Any

from scripts.errors import ScriptError
from scripts.mogemoge.limits import CHARS_PER_STEP, CREATE_STEPS, MAX_DELEGATES, NEW_ITEM_STEPS
from scripts.mogemoge.runtime import (
    MISSING,
    Delegator,
    HostObject,
    List,
    Map,
    Method,
    Object,
    Receiver,
    Run,
    Value,
    check_map,
)
from scripts.mogemoge.values import (
    NUMBERS,
    check_number,
    describe,
    equal,
    is_true,
    map_key,
    own_object,
    pay_for_list,
    pay_for_text,
    show,
)

Operator = Callable[[Run, Any, Any], Value]


def _add(run: Run, a: Any, b: Any) -> Value:
    if type(a) in NUMBERS and type(b) in NUMBERS:
        return check_number(a + b)
    if isinstance(a, str) or isinstance(b, str):
        left, right = show(run, a), show(run, b)
        pay_for_text(run, len(left) + len(right))
        return left + right
    if isinstance(a, List) and isinstance(b, List):
        pay_for_list(run, len(a.items) + len(b.items))
        return List(a.items + b.items)
    if isinstance(a, Method) and isinstance(b, Method):
        parts = _delegates(a) + _delegates(b)
        if len(parts) > MAX_DELEGATES:
            raise ScriptError(f"a delegator may have at most {MAX_DELEGATES} methods")
        run.budget.charge(CREATE_STEPS + len(parts))
        return Delegator(parts)
    if isinstance(a, Receiver) and isinstance(b, Receiver):
        first, second = own_object(a, "'+'").variables, own_object(b, "'+'").variables
        run.budget.charge(CREATE_STEPS + len(first) + len(second))
        return Object(first | second)
    if isinstance(a, Map) and isinstance(b, Map):
        run.budget.charge(CREATE_STEPS + (len(a) + len(b)) * NEW_ITEM_STEPS)
        both = Map().fill(a.items()).fill(b.items())
        check_map(len(both))
        return both
    raise _mismatch("+", a, b)


def _subtract(run: Run, a: Any, b: Any) -> Value:
    if type(a) in NUMBERS and type(b) in NUMBERS:
        return check_number(a - b)
    if not (isinstance(a, Method) and isinstance(b, Method)):
        raise _mismatch("-", a, b)
    latest_first, unwanted = list(reversed(_delegates(a))), _delegates(b)
    run.budget.charge(CREATE_STEPS + len(latest_first) + len(unwanted) * (1 + len(latest_first) // 16))
    for method in unwanted:
        if method in latest_first:
            latest_first.remove(method)
    return latest_first[0] if len(latest_first) == 1 else Delegator(tuple(reversed(latest_first)))


def _delegates(method: Method) -> tuple[Method, ...]:
    """The methods that calling `method` runs."""
    return method.parts if isinstance(method, Delegator) else (method,)


def _divide(a: float, b: float) -> float:
    # Whole numbers stay exact where they can.
    return a // b if type(a) is int and type(b) is int and not a % b else a / b


def _arithmetic(symbol: str, compute: Callable[[float, float], float]) -> Operator:
    def apply(run: Run, a: Any, b: Any) -> Value:
        if type(a) not in NUMBERS or type(b) not in NUMBERS:
            raise _mismatch(symbol, a, b)
        try:
            return check_number(compute(a, b))
        except ZeroDivisionError:
            raise ScriptError("this divides by zero") from None

    return apply


def _ordering(symbol: str, compare: Callable[[Any, Any], bool]) -> Operator:
    def apply(run: Run, a: Any, b: Any) -> Value:
        if type(a) not in NUMBERS or type(b) not in NUMBERS:
            if not (isinstance(a, str) and isinstance(b, str)):
                raise _mismatch(symbol, a, b)
            run.budget.charge(min(len(a), len(b)) // CHARS_PER_STEP)
        return compare(a, b)

    return apply


def _mismatch(symbol: str, a: Value, b: Value) -> ScriptError:
    hint = ""
    if a is None or b is None:
        hint = "For a value that may not be set yet, write (value || 0)."
    elif isinstance(a, str) or isinstance(b, str):
        hint = "to_number(text) reads a number from a text."
    return ScriptError(f"'{symbol}' does not work on {describe(a)} and {describe(b)}", hint=hint)


def _negate(run: Run, value: Any) -> Value:
    if type(value) not in NUMBERS:
        raise ScriptError(f"'-' does not work on {describe(value)}")
    number: float = value
    return -number


def _copy(run: Run, value: Value) -> Value:
    variables = own_object(value, "'new'").variables
    run.budget.charge(CREATE_STEPS + len(variables))
    return Object(variables.copy())


def get_property(run: Run, target: Value, name: str) -> Value:
    if not isinstance(target, Receiver):
        raise _no_properties(target, name)
    value = target.get(run, name)
    if value is MISSING:
        owner = "this object" if isinstance(target, Object) else target.text()
        raise ScriptError(f"{owner} has no '{name}'", hint=run.suggest(name, target.names()))
    return value


def get_method(run: Run, target: Value, name: str) -> Value:
    """Find what `target.name(...)` calls."""
    value = get_property(run, target, name)
    if isinstance(value, Method) or not isinstance(target, HostObject):
        return value
    fallback = target.fallback_method(name)
    return value if fallback is MISSING else fallback


def set_property(run: Run, target: Value, name: str, value: Value) -> None:
    if not isinstance(target, Receiver):
        raise _no_properties(target, name)
    target.set(run, name, value)


def _no_properties(target: Value, name: str) -> ScriptError:
    hint = (
        "Texts and lists are used through functions, as in len(x)." if isinstance(target, str | List) else ""
    )
    if isinstance(target, Map):
        hint = f'An entry of a map is written m["{name}"].'
    return ScriptError(f"{describe(target)} is not an object, so it has no '{name}'", hint=hint)


def get_item(run: Run, target: Value, index: Value) -> Value:
    if isinstance(target, List):
        return target.items[_position(index, len(target.items))]
    if isinstance(target, str):
        return target[_position(index, len(target))]
    if isinstance(target, Map):
        return target.get(map_key(run, index, may_be_nil=True))
    raise ScriptError(
        f"[ ] works on a list, a map or a text, not on {describe(target)}", hint=_if_unset(target)
    )


def set_item(run: Run, target: Value, index: Value, value: Value) -> None:
    if isinstance(target, List):
        position = _position(index, len(target.items))
        target.splice(run, position, position + 1, [value])
    elif isinstance(target, Map):
        target.put(run, map_key(run, index), value)
    else:
        message = f"only the items of a list or a map can be assigned, and this is {describe(target)}"
        raise ScriptError(message, hint=_if_unset(target))


def _if_unset(target: Value) -> str:
    return "Give it a value first, as in x.seen = x.seen || {};" if target is None else ""


def _position(index: Any, length: int) -> int:
    if type(index) not in NUMBERS:
        raise ScriptError(f"an index must be a number, not {describe(index)}")
    if index % 1 or not 0 <= index < length:
        hint = f"The indexes here go from 0 to {length - 1}." if length else "It is empty."
        raise ScriptError(f"there is no item {index:g}", hint=hint)
    return int(index)


UNARY: dict[str, Callable[[Run, Any], Value]] = {
    "-": _negate,
    "!": lambda run, value: not is_true(value),
    "new": _copy,
}

BINARY: dict[str, Operator] = {
    "+": _add,
    "-": _subtract,
    "*": _arithmetic("*", operator.mul),
    "/": _arithmetic("/", _divide),
    "%": _arithmetic("%", operator.mod),
    "==": equal,
    "!=": lambda run, a, b: not equal(run, a, b),
    "<": _ordering("<", operator.lt),
    "<=": _ordering("<=", operator.le),
    ">": _ordering(">", operator.gt),
    ">=": _ordering(">=", operator.ge),
}
