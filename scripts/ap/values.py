"""AP's values: text, and sets of text in order of insertion. A number is text that looks like one."""

import re
from decimal import MAX_PREC, Context, Decimal

from scripts.errors import ScriptError, quote

Value = str | tuple[str, ...]

_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_ZERO = Decimal(0)

# Sums are exact, so 0.1 and 0.2 make 0.3. The limit on a value's length bounds their size.
EXACT = Context(prec=MAX_PREC)


def as_text(value: Value) -> str:
    return value if isinstance(value, str) else "{" + ", ".join(value) + "}"


def number_in(value: Value) -> Decimal | None:
    if value == "":
        return _ZERO
    return Decimal(value) if isinstance(value, str) and _NUMBER.fullmatch(value) else None


def as_number(value: Value) -> Decimal:
    number = number_in(value)
    if number is None:
        raise ScriptError(f"{quote(as_text(value))} is not a number")
    return number


def from_number(number: Decimal) -> str:
    return f"{number.normalize(EXACT):f}" if number else "0"


def shown(value: Value) -> str:
    """As `v` prints it: a whole number has no decimal point."""
    number = number_in(value) if isinstance(value, str) and "." in value else None
    return from_number(number) if number is not None and number == int(number) else as_text(value)


def equal(left: Value, right: Value) -> bool:
    return _identity(left) == _identity(right)


def added(members: Value, new: Value) -> Value:
    """`members` with one more, or with all of another set. Empty text is never a member."""
    old = _members(members)
    known = {_identity(member) for member in old}
    return old + tuple(member for member in _each(new) if _identity(member) not in known)


def removed(members: Value, unwanted: Value) -> Value:
    gone = {_identity(member) for member in _each(unwanted)}
    return tuple(member for member in _members(members) if _identity(member) not in gone)


def _identity(value: Value) -> Decimal | str:
    number = number_in(value)
    return as_text(value) if number is None else number


def _each(value: Value) -> tuple[str, ...]:
    return value if isinstance(value, tuple) else (value,) if value else ()


def _members(value: Value) -> tuple[str, ...]:
    if isinstance(value, str) and value:
        raise ScriptError(f"reg holds {quote(value)}, which is not a set", hint="s() empties it.")
    return _each(value)
