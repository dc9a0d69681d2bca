"""AP's values, and the operations on them.

A value is a text, or a set of texts in order of insertion. A number is a text that looks like one.
"""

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
    """The number that `value` spells, or None. Empty text counts as 0."""
    if value == "":
        return _ZERO
    return Decimal(value) if isinstance(value, str) and _NUMBER.fullmatch(value) else None


def as_number(value: Value) -> Decimal:
    """The number that `value` spells. Raises ScriptError if it is not one."""
    number = number_in(value)
    if number is None:
        raise ScriptError(f"{quote(as_text(value))} is not a number")
    return number


def from_number(number: Decimal) -> str:
    return f"{number.normalize(EXACT):f}" if number else "0"


def shown(value: Value) -> str:
    """A value as the `v` command prints it: a whole number has no decimal point."""
    number = number_in(value) if isinstance(value, str) and "." in value else None
    return from_number(number) if number is not None and number == int(number) else as_text(value)


def equal(left: Value, right: Value) -> bool:
    """Whether two values are the same. Numbers compare by value, so 1 equals 1.0."""
    return _identity(left) == _identity(right)


def added(members: Value, new: Value) -> Value:
    """The set `members` with `new` added, or with all of `new` if it is a set.

    Empty text is never a member.
    """
    old = _members(members)
    known = {_identity(member) for member in old}
    return old + tuple(member for member in _each(new) if _identity(member) not in known)


def removed(members: Value, unwanted: Value) -> Value:
    """The set `members` without `unwanted`, or without any of `unwanted` if it is a set."""
    gone = {_identity(member) for member in _each(unwanted)}
    return tuple(member for member in _members(members) if _identity(member) not in gone)


def members_of(value: Value) -> tuple[str, ...]:
    """The members of a set. Empty text counts as the empty set, and other text raises ScriptError."""
    if isinstance(value, str) and value:
        raise ScriptError(f"{quote(value)} is not a set")
    return _each(value)


def _identity(value: Value) -> Decimal | str:
    number = number_in(value)
    return as_text(value) if number is None else number


def _each(value: Value) -> tuple[str, ...]:
    return value if isinstance(value, tuple) else (value,) if value else ()


def _members(value: Value) -> tuple[str, ...]:
    if isinstance(value, str) and value:
        raise ScriptError(f"reg holds {quote(value)}, which is not a set", hint="s() empties it.")
    return _each(value)
