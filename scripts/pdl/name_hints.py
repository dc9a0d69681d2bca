"""Hints for the names that an author brings from JavaScript or Python, and that PDL lacks."""

from scripts.errors import suggest
from scripts.pdl.library import CONSTANTS, LIBRARY, METHODS

_MATH = {name.removeprefix("Math.").lower(): name for name in (*LIBRARY, *CONSTANTS) if "Math." in name}
# Python's names, by what Math calls them
_MATH |= {
    "fabs": "Math.abs",
    "ceiling": "Math.ceil",
    "ln": "Math.log",
    "power": "Math.pow",
    "rand": "Math.random",
}
_LOOP = "Write a loop: for (var item of array) { ... }"


def _each(names: str, hint: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), hint)


_NUMBER_HINTS = {
    **_each("int parseInt", "For a whole number, write Math.trunc(x)."),
    **_each("clamp constrain", "Write Math.min(upper, Math.max(lower, x))."),
    **_each("randint randrange uniform choice", "Write low + Math.floor(Math.random() * count)."),
    **_each("NaN nan isNaN isnan isFinite isfinite", "In PDL a result that is not a number is an error."),
    **_each("inf infinity", "Write Infinity."),
    **_each("sum fsum", _LOOP),
    **_each("mod fmod", "Write a % b."),
    "radians": "Write degrees * Math.PI / 180.",
    "degrees": "Write radians * 180 / Math.PI.",
    "tau": "Write 2 * Math.PI.",
}

_NAME_HINTS = {
    **_NUMBER_HINTS,
    **_each("print println printf alert console document", "Write console.log(...)."),
    **_each("Date setTimeout setInterval time sleep", "Count loops in a quantity, or use a sensor."),
    **_each("float Number parseFloat", "PDL has one kind of number, and reads none from a text."),
    **_each("str String", "To make a text, write '' + x."),
    **_each("bool Boolean", "To make true or false, write !!x."),
    **_each("list", "An array is written [1, 2]."),
    **_each("dict Object Map Set JSON", "PDL has no objects. Use an array, or several variables."),
    **_each("Math math", "Name one of its functions, as in Math.abs(x)."),
    **_each("True TRUE", "Write true."),
    **_each("False FALSE", "Write false."),
    **_each("None nil NULL Null", "Write null."),
    **_each("elif elseif elsif", "Write 'else if'."),
    **_each(
        "set_value setValue", "To set a quantity, propose the difference: add_value('a', 5 - value('a'))."
    ),
    **_each("sub_value subtract_value", "Propose a negative change: add_value('a', -1)."),
    **_each("get_value getValue sensor_value", "Write value('a'), for any quantity."),
    "len": "Write array.length.",
    "range": "Write for (var i = 0; i < count; i++).",
    "pass": "An empty body is written { }.",
}

_PROPERTY_HINTS = {
    **_each("append add", "Write array.push(item)."),
    **_each("size len", "Write array.length."),
    **_each("contains has", "Write array.includes(item)."),
    **_each("index", "Write array.indexOf(item)."),
    **_each("copy", "Write array.slice()."),
    **_each(
        "forEach map filter reduce some every find findIndex join concat extend sort reverse count", _LOOP
    ),
    **_each("toFixed toPrecision", "For two decimals, write Math.round(x * 100) / 100."),
    **_each("toString", _NAME_HINTS["str"]),
    "value": "A quantity is read by value('name').",
}


def name_hint(name: str) -> str:
    """A hint for a name that is not defined, such as `len` or `Math.fabs`. It may be empty."""
    owner, _, member = name.rpartition(".")
    if owner == "console":
        return _NAME_HINTS["console"]
    if member.lower() in _MATH:
        return f"Did you mean '{_MATH[member.lower()]}'?"
    return (_NUMBER_HINTS if owner else _NAME_HINTS).get(member, "")


def member_hint(owner: str, member: str) -> str:
    """A hint for `owner.member`, if `owner` is a module of Python's or a global of JavaScript's."""
    if owner.lower() in ("math", "maths", "np", "numpy", "random"):
        return name_hint(f"Math.{member}") or suggest(f"Math.{member}", _MATH.values())
    return _NAME_HINTS.get(owner) or _NAME_HINTS.get(owner.lower(), "")


def property_hint(name: str) -> str:
    """A hint for a property or a method that no value has."""
    known = ("length", *METHODS)
    return _PROPERTY_HINTS.get(name) or suggest(name, known) or f"An array has {', '.join(known)}."
