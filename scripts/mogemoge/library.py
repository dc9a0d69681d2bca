"""The built-in functions of every Mogemoge script. Each pays for the size of its work before doing it."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from scripts.errors import ScriptError
from scripts.mogemoge.limits import CHARS_PER_STEP, NEW_ITEM_STEPS
from scripts.mogemoge.runtime import Builtin, List, Map, Method, Receiver, Run, Value
from scripts.mogemoge.values import (
    NUMBERS,
    call,
    check_number,
    check_text,
    describe,
    equal,
    keys_of,
    map_key,
    own_object,
    parse_number,
    pay_for_list,
    pay_for_text,
    show,
    type_name,
)

LIBRARY: dict[str, Builtin] = {}

Function = Callable[..., Value]


class _Kind(NamedTuple):
    """A type of argument: its description for an error message, and the test for it."""

    words: str
    fits: Callable[[Any], bool]

    def optional(self) -> "_Kind":
        return _Kind(self.words, lambda value: value is None or self.fits(value))


_ANY = _Kind("a value", lambda value: True)
_TEXT = _Kind("a text", lambda value: isinstance(value, str))
_LIST = _Kind("a list", lambda value: isinstance(value, List))
_SEQUENCE = _Kind("a text or a list", lambda value: isinstance(value, str | List))
_MAP = _Kind("a map", lambda value: isinstance(value, Map))
_SIZED = _Kind("a text, a list or a map", lambda value: isinstance(value, (str, List, Map)))
_COLLECTION = _Kind("a list or a map", lambda value: isinstance(value, (List, Map)))
_NUMBER = _Kind("a number", lambda value: type(value) in NUMBERS)
_WHOLE = _Kind("a whole number", lambda value: type(value) in NUMBERS and not value % 1)
_KEYED = _Kind("a map or an object", lambda value: isinstance(value, Map | Receiver))
_METHOD = _Kind("a method", lambda value: isinstance(value, Method))


def _function(name: str, *kinds: _Kind) -> Callable[[Function], Function]:
    """Add a function to the library, behind a check of its arguments."""

    def register(function: Function) -> Function:
        def checked(run: Run, args: list[Value]) -> Value:
            run.budget.charge(1 + len(kinds))
            for position, kind in enumerate(kinds):
                if not kind.fits(args[position]):
                    which = f" as argument {position + 1}" if len(kinds) > 1 else ""
                    value = args[position]
                    found = show(run, value) if type(value) in NUMBERS else describe(value)
                    raise ScriptError(f"{name} needs {kind.words}{which}, not {found}")
            return function(run, *args)

        LIBRARY[name] = Builtin(name, checked, len(kinds))
        return function

    return register


# Any value


@_function("type", _ANY)
def _type(run: Run, value: Value) -> Value:
    return type_name(value)


@_function("to_text", _ANY)
def _to_text(run: Run, value: Value) -> Value:
    return show(run, value)


@_function("to_number", _ANY)
def _to_number(run: Run, value: Value) -> Value:
    if isinstance(value, str):
        run.budget.charge(2 + len(value) // CHARS_PER_STEP)
        return parse_number(value.strip())
    return value if type(value) in NUMBERS else None


# Texts and lists alike


@_function("len", _SIZED)
def _len(run: Run, value: str | List | Map) -> int:
    return len(value.items if isinstance(value, List) else value)


@_function("index_of", _SEQUENCE, _ANY)
def _index_of(run: Run, within: str | List, wanted: Value) -> int | None:
    if isinstance(within, List):
        run.budget.charge(len(within.items))
        return next((at for at, item in enumerate(within.items) if equal(run, item, wanted)), None)
    if not isinstance(wanted, str):
        raise ScriptError(f"only a text can be found in a text, not {describe(wanted)}")
    _pay_for_search(run, within, wanted)
    at = within.find(wanted)
    return at if at >= 0 else None


@_function("contains", _SEQUENCE, _ANY)
def _contains(run: Run, within: str | List, wanted: Value) -> Value:
    return _index_of(run, within, wanted) is not None


@_function("slice", _SEQUENCE, _WHOLE, _WHOLE.optional())
def _slice(run: Run, value: str | List, start: float, stop: float | None) -> Value:
    part = slice(int(start), None if stop is None else int(stop))
    if isinstance(value, str):
        pay_for_text(run, len(range(len(value))[part]))
        return value[part]
    pay_for_list(run, len(range(len(value.items))[part]))
    return List(value.items[part])


# Texts


def _pay_for_search(run: Run, text: str, wanted: str) -> None:
    # At its worst a search compares all of `wanted` at every position.
    run.budget.charge(len(text) * (1 + len(wanted) // 32) // CHARS_PER_STEP)


def _recase(run: Run, text: str, change: Callable[[str], str]) -> str:
    pay_for_text(run, len(text))
    changed = change(text)
    check_text(len(changed))  # some letters become two or three
    return changed


@_function("lower", _TEXT)
def _lower(run: Run, text: str) -> Value:
    return _recase(run, text, str.lower)


@_function("upper", _TEXT)
def _upper(run: Run, text: str) -> Value:
    return _recase(run, text, str.upper)


@_function("trim", _TEXT)
def _trim(run: Run, text: str) -> Value:
    pay_for_text(run, len(text))
    return text.strip()


@_function("starts_with", _TEXT, _TEXT)
def _starts_with(run: Run, text: str, start: str) -> Value:
    pay_for_text(run, len(start))
    return text.startswith(start)


@_function("ends_with", _TEXT, _TEXT)
def _ends_with(run: Run, text: str, end: str) -> Value:
    pay_for_text(run, len(end))
    return text.endswith(end)


@_function("replace", _TEXT, _TEXT, _TEXT)
def _replace(run: Run, text: str, old: str, new: str) -> Value:
    _pay_for_search(run, text, old)
    pay_for_text(run, len(text) + text.count(old) * (len(new) - len(old)))
    return text.replace(old, new)


@_function("split", _TEXT, _TEXT)
def _split(run: Run, text: str, separator: str) -> Value:
    _pay_for_search(run, text, separator)
    pay_for_list(run, text.count(separator) + 1 if separator else len(text), NEW_ITEM_STEPS)
    return List(list(text.split(separator) if separator else text))


@_function("words", _TEXT)
def _words(run: Run, text: str) -> Value:
    pay_for_list(run, (len(text) + 1) // 2, NEW_ITEM_STEPS)  # as many as there could be
    return List(list(text.split()))


@_function("join_text", _LIST, _TEXT.optional())
def _join_text(run: Run, values: List, separator: str | None) -> Value:
    run.budget.charge(len(values.items))
    parts = [show(run, item) for item in values.items]
    separator = separator or ""
    pay_for_text(run, sum(map(len, parts)) + len(separator) * max(len(parts) - 1, 0))
    return separator.join(parts)


# Lists


@_function("push", _LIST, _ANY)
def _push(run: Run, values: List, item: Value) -> Value:
    values.splice(run, len(values.items), len(values.items), [item])
    return None


@_function("pop", _LIST)
def _pop(run: Run, values: List) -> Value:
    if not values.items:
        return None
    last = values.items[-1]
    values.splice(run, len(values.items) - 1, len(values.items), [])
    return last


@_function("remove", _COLLECTION, _ANY)
def _remove(run: Run, values: List | Map, item: Value) -> Value:
    if isinstance(values, Map):
        return values.remove(run, map_key(run, item, may_be_nil=True))
    at = _index_of(run, values, item)
    if isinstance(at, int):
        values.splice(run, at, at + 1, [])
    return at is not None


@_function("range", _WHOLE, _WHOLE.optional())
def _range(run: Run, first: float, second: float | None) -> Value:
    start, stop = (0, int(first)) if second is None else (int(first), int(second))
    pay_for_list(run, max(stop - start, 0), NEW_ITEM_STEPS)
    return List(list(range(start, stop)))


@_function("sort", _LIST, _METHOD.optional())
def _sort(run: Run, values: List, key: Method | None) -> Value:
    pay_for_list(run, len(values.items))
    items = values.items.copy()
    keys: list[Any] = items if key is None else [call(run, key, [item]) for item in items]
    work = len(keys)
    if all(isinstance(each, str) for each in keys):
        work += sum(map(len, keys)) // (CHARS_PER_STEP * 4)
    elif not all(type(each) in NUMBERS for each in keys):
        hint = "To sort anything else, pass a method that gives a number or a text for each item."
        raise ScriptError("sort needs all numbers or all texts", hint=hint)
    run.budget.charge(work * len(keys).bit_length() // 4)
    return List([items[at] for at in sorted(range(len(items)), key=keys.__getitem__)])


# Numbers


@_function("abs", _NUMBER)
def _abs(run: Run, number: float) -> Value:
    return abs(number)


@_function("floor", _NUMBER)
def _floor(run: Run, number: float) -> Value:
    return math.floor(number)


@_function("ceil", _NUMBER)
def _ceil(run: Run, number: float) -> Value:
    return math.ceil(number)


@_function("round", _NUMBER)
def _round(run: Run, number: float) -> Value:
    # Halves go away from zero, as people expect of prices; Python's go to the even neighbour.
    whole = math.floor(abs(number)) + (abs(number) % 1 >= 0.5)
    return -whole if number < 0 else whole


@_function("min", _NUMBER, _NUMBER)
def _min(run: Run, a: float, b: float) -> Value:
    return min(a, b)


@_function("max", _NUMBER, _NUMBER)
def _max(run: Run, a: float, b: float) -> Value:
    return max(a, b)


@_function("sqrt", _NUMBER)
def _sqrt(run: Run, number: float) -> Value:
    if number < 0:
        raise ScriptError("a number below zero has no square root")
    return math.sqrt(number)


@_function("pow", _NUMBER, _NUMBER)
def _pow(run: Run, base: float, exponent: float) -> Value:
    try:
        # Floating point first, so that no huge whole number is ever worked out.
        power = check_number(math.pow(base, exponent))
    except OverflowError:
        return check_number(math.inf)
    except ValueError:
        raise ScriptError("this power is not a real number") from None
    exact = isinstance(base, int) and isinstance(exponent, int) and abs(power) > 1 and exponent > 0
    return check_number(base**exponent) if exact else power


@_function("sin", _NUMBER)
def _sin(run: Run, angle: float) -> Value:
    return math.sin(angle)


@_function("cos", _NUMBER)
def _cos(run: Run, angle: float) -> Value:
    return math.cos(angle)


# Random numbers


@_function("random", _WHOLE.optional(), _WHOLE.optional())
def _random(run: Run, low: float | None, high: float | None) -> Value:
    if low is None and high is None:
        return run.random.random()
    if low is None or high is None or low > high:
        raise ScriptError(
            "random needs the lowest and then the highest number", hint="A die is random(1, 6)."
        )
    return run.random.randint(int(low), int(high))


@_function("pick", _LIST)
def _pick(run: Run, values: List) -> Value:
    return run.random.choice(values.items) if values.items else None


# Maps and objects


@_function("keys", _MAP)
def _keys(run: Run, entries: Map) -> Value:
    return List(keys_of(run, entries))


@_function("has", _KEYED, _ANY)
def _has(run: Run, target: Map | Receiver, name: Value) -> Value:
    if isinstance(target, Map):
        return map_key(run, name, may_be_nil=True) in target
    if not isinstance(name, str):
        raise ScriptError(f"has needs a text as argument 2, not {describe(name)}")
    pay_for_text(run, len(name))
    return target.has(name)


@_function("inject", _ANY, _ANY)
def _inject(run: Run, target: Value, source: Value) -> Value:
    variables, additions = _prepare_rewrite(run, "inject", target, source)
    variables.update(additions)
    return target


@_function("extract", _ANY, _ANY)
def _extract(run: Run, target: Value, source: Value) -> Value:
    variables, unwanted = _prepare_rewrite(run, "extract", target, source)
    for name in list(unwanted):
        variables.pop(name, None)
    return target


def _prepare_rewrite(
    run: Run, user: str, target: Value, source: Value
) -> tuple[dict[str, Value], dict[str, Value]]:
    """Check, pay for and record a wholesale change to `target`. Returns both objects' variables."""
    variables, others = own_object(target, user).variables, own_object(source, user).variables
    run.budget.charge(2 + len(variables) + len(others))
    run.undo.record(variables.update, variables.copy())
    run.undo.record(variables.clear)
    return variables, others
