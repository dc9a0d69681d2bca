"""Operations on Mogemoge's values: testing, comparing, printing, calling, and checking their size."""

from collections.abc import Sequence
from decimal import Decimal

from scripts.errors import ScriptError
from scripts.mogemoge.limits import (
    CALL_STEPS,
    CHARS_PER_STEP,
    CREATE_STEPS,
    MAX_KEY,
    MAX_LIST_DEPTH,
    MAX_NUMBER,
    MAX_TEXT,
)
from scripts.mogemoge.runtime import HostObject, List, Map, Method, Object, Receiver, Run, Value, check_list

NUMBERS = frozenset((int, float))  # tested against type(), because to isinstance() a bool is an int
_NUMERALS = frozenset("0123456789+-.eE")
_LONGEST_NUMERAL = 128


def is_true(value: Value) -> bool:
    """Whether a value counts as true. Only nil and false do not."""
    return value is not None and value is not False


def type_name(value: Value) -> str:
    if value is None:
        return "nil"
    if isinstance(value, bool):
        return "boolean"
    if isinstance(value, int | float):
        return "number"
    if isinstance(value, str):
        return "text"
    if isinstance(value, List):
        return "list"
    if isinstance(value, Map):
        return "map"
    return "method" if isinstance(value, Method) else "object"


def describe(value: Value) -> str:
    """Name the kind of a value for a message, as in "a number"."""
    if value is None or isinstance(value, bool):
        return show_plain(value)
    return "an object" if isinstance(value, Receiver) else f"a {type_name(value)}"


def own_object(value: Value, user: str) -> Object:
    """Return `value` if it is an object that a script made, and otherwise raise.

    Only those may be copied or changed wholesale. `user` names the operation, for the message.
    """
    if isinstance(value, Object):
        return value
    if isinstance(value, HostObject):
        message = f"{user} works only on objects that a script made, not on {value.text()}"
        raise ScriptError(message, hint="Read and write its properties one by one.")
    raise ScriptError(f"{user} needs an object, not {describe(value)}")


def map_key(run: Run, key: Value, may_be_nil: bool = False) -> Value:
    """Return `key` if a map can have it, and otherwise raise. No map has nil, but one may be asked for it."""
    if isinstance(key, str):
        run.budget.charge(len(key) // (CHARS_PER_STEP * 8))
    elif isinstance(key, int | float) and not isinstance(key, bool):
        if abs(key) >= MAX_KEY:
            raise ScriptError("this number is too large to be a key", hint="Use to_text(number).")
    elif not (isinstance(key, Receiver) or (key is None and may_be_nil)):
        raise ScriptError(f"a map's key is a text, a number or an object, not {describe(key)}")
    return key


def keys_of(run: Run, entries: Map) -> list[Value]:
    pay_for_list(run, len(entries))
    return [key for key, _ in entries.items()]


def check_number(number: float) -> float:
    if -MAX_NUMBER <= number <= MAX_NUMBER:
        return number
    raise ScriptError("this number is too large", hint=f"Numbers go up to {MAX_NUMBER:g}.")


def check_text(length: int) -> None:
    if length > MAX_TEXT:
        raise ScriptError(f"a text may have at most {MAX_TEXT:,} characters")


def pay_for_list(run: Run, length: int, steps_each: int = 1) -> None:
    """Check the length of a list that is about to be made, and charge for it."""
    check_list(length)
    run.budget.charge(CREATE_STEPS + length * steps_each)


def pay_for_text(run: Run, length: int) -> None:
    """Check the length of a text that is about to be made, and charge for it."""
    check_text(length)
    run.budget.charge(1 + length // CHARS_PER_STEP)


def parse_number(text: str) -> float | None:
    """The number that `text` spells in decimal, if it is in range. Whole numbers are exact."""
    if len(text) > _LONGEST_NUMERAL or not _NUMERALS.issuperset(text):
        return None
    try:
        number = int(text) if text.lstrip("+-").isdigit() else float(text)
    except ValueError:
        return None
    return number if abs(number) <= MAX_NUMBER else None


def equal(run: Run, a: Value, b: Value, depth: int = 0) -> bool:
    """The language's `==`: lists and maps by their contents, objects by identity, and true is not 1."""
    if a is b:
        return True
    if type(a) in NUMBERS:
        return type(b) in NUMBERS and a == b
    if type(a) is str:
        if type(b) is not str or len(a) != len(b):
            return False
        run.budget.charge(len(a) // (CHARS_PER_STEP * 8))
        return a == b
    if not (isinstance(a, List) and isinstance(b, List)):
        return type(a) is Map and type(b) is Map and _equal_maps(run, a, b, depth)
    if len(a.items) != len(b.items):
        return False
    _check_depth(depth, "compared")
    run.budget.charge(3 + len(a.items))
    return all(equal(run, x, y, depth + 1) for x, y in zip(a.items, b.items, strict=True))


def _equal_maps(run: Run, a: Map, b: Map, depth: int) -> bool:
    if len(a) != len(b):
        return False
    _check_depth(depth, "compared")
    run.budget.charge(3 + 2 * len(a))
    return all(
        map_key(run, key) in b and equal(run, value, b.get(key), depth + 1) for key, value in a.items()
    )


def show(run: Run, value: Value) -> str:
    """A value as `print` writes it."""
    return value if isinstance(value, str) else show_quoted(run, value)


def show_quoted(run: Run, value: Value, depth: int = 0) -> str:
    """A value as it prints inside a list: text is in quotes."""
    if isinstance(value, str):
        pay_for_text(run, len(value) + 2)
        return f'"{value}"'
    run.budget.charge(4 if isinstance(value, float) else 2)
    if not isinstance(value, (List, Map)):
        return show_plain(value)
    _check_depth(depth, "printed")
    if isinstance(value, List):
        parts = [show_quoted(run, item, depth + 1) for item in value.items]
    else:
        parts = [
            f"{show_quoted(run, key)}: {show_quoted(run, item, depth + 1)}" for key, item in value.items()
        ]
    pay_for_text(run, sum(map(len, parts)) + 2 * len(parts))
    return f"[{', '.join(parts)}]" if isinstance(value, List) else f"{{{', '.join(parts)}}}"


def show_plain(value: Value) -> str:
    """Write a value that is not a text, a list or a map, which needs no budget."""
    if value is None:
        return "nil"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(value)
    if isinstance(value, float):
        # Through its shortest digits, or 1e23 would print as 99999999999999991611392.
        return str(int(Decimal(repr(value)))) if value.is_integer() else repr(value)
    if isinstance(value, HostObject):
        return value.text()
    return "<method>" if isinstance(value, Method) else "<object>"


def _check_depth(depth: int, verb: str) -> None:
    if depth >= MAX_LIST_DEPTH:
        raise ScriptError(
            f"maps and lists more than {MAX_LIST_DEPTH} deep cannot be {verb}",
            hint="Does one contain itself?",
        )


def call(run: Run, method: Value, args: Sequence[Value], receiver: Receiver | None = None) -> Value:
    """Call a script's method from Python. Without a receiver, it keeps the `self` of its definition."""
    if not isinstance(method, Method):
        raise ScriptError(f"{describe(method)} cannot be called")
    return run.enter(method.place, _invoke, run, method, list(args), receiver)


def _invoke(run: Run, method: Method, args: list[Value], receiver: Receiver | None) -> Value:
    run.budget.charge(CALL_STEPS + len(args))
    return method.invoke(run, args, receiver)
