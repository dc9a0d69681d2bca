"""The Mogemoge for one value, with its type, and the conversions that DG makes silently."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from server.tools.importer.triggers.parser import Untranslatable

# "thing" is a person or an item. "any" differs from run to run, and "nil" is never set.
Type = Literal["number", "text", "test", "person", "item", "thing", "room", "any", "nil"]
THINGS = ("person", "item", "thing")
OBJECTS = (*THINGS, "room")

CHOICE, OR, AND, EQUALITY, ORDER, SUM, PRODUCT, TIGHT = range(8)
_LEVELS = {"?": CHOICE, "||": OR, "&&": AND, "==": EQUALITY, "!=": EQUALITY, "+": SUM, "-": SUM}
_LEVELS |= dict.fromkeys(("<", ">", "<=", ">="), ORDER) | dict.fromkeys("*/%", PRODUCT)
_PIECES = re.compile(r'"(?:[^"\\]|\\.)*"|[()\[\]]|(?<= )(?:[-+*/%?<>]|[<>=!]=|&&|\|\|)(?= )')
_NUMBER = re.compile(r"[-+]?[0-9]{1,15}")
DEFAULTS: dict[Type, str] = {"number": "0", "text": '""', "test": "false"}


@dataclass(frozen=True)
class Value:
    code: str
    type: Type
    needs: tuple[str, ...] = ()  # tests that must hold before the code can run
    may_be_nil: bool = False
    constant: str | None = None  # as DG would show it, if it is known now
    about: "Value | None" = None  # the object whose `field` it is
    field: str = ""
    is_found: bool = False  # it has just been looked up, so it is in play
    if_true: frozenset[str] = frozenset()  # what a test shows to hold
    if_false: frozenset[str] = frozenset()


def quoted(text: str) -> str:
    plain = "".join(each if each.isprintable() else " " for each in text)
    return '"' + plain.replace("\\", "\\\\").replace('"', '\\"') + '"'


def constant(text: str) -> Value:
    if _NUMBER.fullmatch(text):
        return Value(str(int(text)), "number", constant=text)
    return Value(quoted(text), "text", constant=text) if text else Value("nil", "nil", constant="")


def verdict(holds: bool) -> Value:
    return Value("true" if holds else "false", "test", constant=str(int(holds)))


def bound(code: str, level: int = TIGHT) -> str:
    """Puts brackets round code whose operators bind more loosely than that level."""
    depth = 0
    for piece in _PIECES.findall(code):
        depth += (piece in ("(", "[")) - (piece in (")", "]"))
        if depth == 0 and _LEVELS.get(piece, TIGHT) < level:
            return f"({code})"
    return code


def all_of(*tests: str) -> str:
    unique = list(dict.fromkeys(tests))
    return unique[0] if len(unique) == 1 else " && ".join(bound(test, AND) for test in unique)


def common_type(one: Type, other: Type) -> Type:
    if one == other or "nil" in (one, other):
        return other if one == "nil" else one
    return "thing" if one in THINGS and other in THINGS else "any"


def safe(value: Value) -> str:
    """Returns code that can always run. A number or a text that is missing is 0 or empty."""
    code = all_of(*value.needs, value.code)
    if value.type in DEFAULTS and value.type != "test" and (value.needs or value.may_be_nil):
        return f"{bound(code, OR)} || {DEFAULTS[value.type]}"
    return f"{code} || nil" if value.needs and value.type != "test" else code


def as_test(value: Value) -> Value:
    if value.constant is not None:
        return verdict(value.constant[:1] not in ("", "0"))
    if value.type in OBJECTS:
        holds = (*value.needs, value.code)
        return Value(all_of(*holds), "test", if_true=frozenset(holds))
    if value.type == "test":
        return replace(value, code=safe(value), needs=(), if_true=value.if_true | set(value.needs))
    if value.type == "any":
        return Value(f'!contains([nil, 0, ""], {safe(value)})', "test")
    return Value(f"{bound(safe(value), ORDER)} != {DEFAULTS[value.type]}", "test")


def negated(test: Value) -> Value:
    if test.constant is not None:
        return verdict(test.constant == "0")
    code, is_simple = test.code, bound(test.code, EQUALITY) == test.code
    signs = [each for each in _PIECES.finditer(code) if each[0] in ("==", "!=")]
    if is_simple and len(signs) == 1 and bound(code, ORDER) != code:
        code = code[: signs[0].start()] + ("!=" if signs[0][0] == "==" else "==") + code[signs[0].end() :]
    elif re.fullmatch(r'[\w.]+count\("[^"]*"\) > 0', code):
        code = code.replace(") > 0", ") == 0")
    else:
        code = code[1:] if code.startswith("!") and bound(code) == code else f"!{bound(code)}"
    return Value(code, "test", if_true=test.if_false, if_false=test.if_true)


def as_number(value: Value) -> str:
    if value.constant is not None:
        return str(int(found[0])) if (found := _NUMBER.match(value.constant)) else "0"
    if value.type in OBJECTS:
        raise Untranslatable(f"{value.code} as a number")
    if value.type == "test":
        return f"{bound(safe(value), OR)} ? 1 : 0"
    return safe(value) if value.type == "number" else f"to_number({safe(value)}) || 0"


def as_text(value: Value) -> str:
    if value.constant is not None:
        return quoted(value.constant)
    if value.type in OBJECTS:
        return f"the({safe(value)})"
    if value.type == "any":
        return f'to_text({bound(safe(value), OR)} || "")'
    return safe(value) if value.type == "text" else f"to_text({as_number(value)})"


def as_lower(value: Value) -> str:
    if value.constant is not None:
        return quoted(value.constant.lower())
    return as_text(value) if value.field == "lower" else f"lower({as_text(value)})"


def as_stored(value: Value) -> Value:
    """Returns a value as a variable holds it."""
    return Value(as_number(value), "number") if value.type == "test" else value
