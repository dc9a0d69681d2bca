"""Builds the Python closures for the parts of PDL that Mogemoge lacks or treats differently.

The closures have fast paths for the usual cases, such as arithmetic on two numbers.
"""

from collections.abc import Callable
from typing import Any

from scripts.errors import Place, ScriptError, placed
from scripts.mogemoge.frames import Code
from scripts.mogemoge.limits import MAX_NUMBER
from scripts.mogemoge.runtime import List, Value
from scripts.pdl.library import Native, Site
from scripts.pdl.operators import ARITHMETIC, BINARY, COMPARISONS, describe, get_item, set_item
from scripts.pdl.quantity_functions import USES
from scripts.pdl.state import Phase, assigned_in_a_process

# A frame is `Any` here, because its instance is always a State.


def operation(symbol: str, left: Code, right: Code, place: Place) -> Code:
    """Code for an arithmetic operator or a comparison."""
    quick, careful, least, most = (ARITHMETIC | COMPARISONS)[symbol], BINARY[symbol], -MAX_NUMBER, MAX_NUMBER

    def comparison(frame: Any) -> Value:
        a, b = left(frame), right(frame)
        if type(a) is float and type(b) is float:
            return quick(a, b)
        return _placing(place, careful, frame.run, a, b)

    def arithmetic(frame: Any) -> Value:
        a, b = left(frame), right(frame)
        if type(a) is float and type(b) is float:
            try:
                if least <= (result := quick(a, b)) <= most:
                    return result
            except (ArithmeticError, ValueError):
                pass  # the careful way says what is wrong
        return _placing(place, careful, frame.run, a, b)

    return comparison if symbol in COMPARISONS else arithmetic


def set_local(slot: int, value: Code) -> Code:
    def code(frame: Any) -> Any:
        new = frame.cells[slot].value = value(frame)
        return new

    return code


def set_global(name: str, value: Code, place: Place) -> Code:
    """Code that assigns a global, or raises if it runs inside a process."""

    def code(frame: Any) -> Any:
        if frame.instance.phase is Phase.LOOPING:
            raise assigned_in_a_process(name, place)
        new = frame.instance.globals[name] = value(frame)
        return new

    return code


def giving_old(read: Code, change: Code) -> Code:
    """Code for `n++` and `n--`: it makes the change, and gives the value from before."""

    def code(frame: Any) -> Any:
        old = read(frame)
        change(frame)
        return float(old)

    return code


def change_item(
    array: Code, index: Code, symbol: str | None, value: Code, gives_old: bool, place: Place
) -> Code:
    """Code that assigns an item of an array. `symbol` is the operator of `+=` and the like, or None."""

    def code(frame: Any) -> Any:
        run, target, position = frame.run, array(frame), index(frame)
        try:
            old: Any = get_item(run, target, position) if symbol else None
            new = BINARY[symbol](run, old, value(frame)) if symbol else value(frame)
            set_item(run, target, position, new)
        except ScriptError as error:
            raise placed(error, place) from None
        return float(old) if gives_old else new

    return code


def call_native(native: Native, site: Site, args: tuple[Code, ...]) -> Code:
    """Code that calls a built-in function."""
    function, place = native.function, site.place

    def code(frame: Any) -> Value:
        values = []
        for arg in args:
            values.append(arg(frame))
        try:
            return function(frame.run, frame.instance, site, *values)
        except ScriptError as error:
            raise placed(error, place) from None

    return code


def call_method(native: Native, site: Site, target: Code, args: tuple[Code, ...]) -> Code:
    """Code that calls a method of an array."""

    def code(frame: Any) -> Value:
        values = [target(frame)]
        if not isinstance(values[0], List):
            raise ScriptError(f"{site.name} works on an array, not on {describe(values[0])}", site.place)
        for arg in args:
            values.append(arg(frame))
        return _placing(site.place, native.function, frame.run, *values)

    return code


def read_quantity(native: Native, site: Site, name: str) -> Code:
    """Faster code for `value` or `actuator_value`, when the quantity's name is a literal."""
    kinds = USES[site.name]

    def code(frame: Any) -> Any:
        quantity = frame.instance.quantities.get(name)
        if quantity is not None and quantity.kind in kinds:
            return quantity.value
        return _placing(site.place, native.function, frame.run, frame.instance, site, name)

    return code


def propose(native: Native, site: Site, name: str, change: Code) -> Code:
    """Faster code for `add_value`, when the quantity's name is a literal."""
    looping, least, most = Phase.LOOPING, -MAX_NUMBER, MAX_NUMBER

    def code(frame: Any) -> None:
        number, state = change(frame), frame.instance
        quantity = state.quantities.get(name)
        is_plain = type(number) is float and least <= number <= most and state.phase is looping
        if is_plain and quantity is not None and quantity.kind != "sensor":
            state.proposals.setdefault(quantity, []).append(number)
        else:
            _placing(site.place, native.function, frame.run, state, site, name, number)

    return code


def _placing(place: Place, work: Callable[..., Value], *args: object) -> Value:
    """Call `work`, and give `place` to an error that has none."""
    try:
        return work(*args)
    except ScriptError as error:
        raise placed(error, place) from None
