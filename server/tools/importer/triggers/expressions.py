"""Translates DG's expressions, and its texts with %variables% in them."""

import operator
import re
from collections.abc import Callable
from dataclasses import replace

from server.tools.importer.records import HOUR, Mobile, Object
from server.tools.importer.triggers import values
from server.tools.importer.triggers.fields import field_of, has_vnum, id_for, room_for
from server.tools.importer.triggers.parser import VARIABLE, Expression, Untranslatable
from server.tools.importer.triggers.scope import Scope
from server.tools.importer.triggers.values import (
    OBJECTS,
    Value,
    all_of,
    as_lower,
    as_number,
    as_test,
    as_text,
    bound,
    constant,
    negated,
    safe,
    verdict,
)

_STEP = re.compile(r"\.(\w*)(?:\(([^()]*)\))?")
_PART = re.compile(rf"%%|{VARIABLE.pattern}")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SUMS: dict[str, Callable[[int, int], int]] = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_SUMS["/"] = lambda left, right: int(left / right) if right else 0


def text_value(scope: Scope, text: str) -> Value:
    """Translates a text. One that is just a variable keeps that variable's type."""
    parts: list[Value] = []
    at = 0
    for found in (*_PART.finditer(text), None):
        plain = text[at : found.start() if found else None]
        if stray := re.search(r"%[A-Za-z]\S*", plain):
            raise Untranslatable(f"the variable {stray[0]}")
        later = [_variable(scope, found[1].lower(), found[2]) if found[1] else constant("%")] if found else []
        for part in [constant(plain)] * bool(plain) + later:
            if parts and parts[-1].constant is not None and part.constant is not None:
                part = constant(parts.pop().constant + part.constant)  # type: ignore[operator]
            parts.append(part)
        at = found.end() if found else at
    if len(parts) < 2:
        return parts[0] if parts else constant("")
    codes = [
        as_number(part) if at and part.type == "number" and part.constant is None else as_text(part)
        for at, part in enumerate(parts)
        if part.constant != ""
    ]
    return Value(" + ".join(bound(code, values.PRODUCT) for code in codes), "text")


def _variable(scope: Scope, name: str, written: str) -> Value:
    steps = [
        (field.lower(), text_value(scope, argument.strip()) if argument.strip() else None)
        for field, argument in _STEP.findall(written)
        if field
    ]
    value = scope.owner if name == "self" else scope.variable(name)
    if (
        steps
        and (value is None or name in ("time", "random"))
        and (special := _special(scope, name, *steps[0]))
    ):
        value, steps = special, steps[1:]
    for field, argument in steps if value else ():
        assert value
        value = field_of(scope, value, field, argument)
    return value or constant("")


def _special(scope: Scope, name: str, field: str, argument: Value | None) -> Value | None:
    """Translates a variable that is no object, such as %random.6%."""
    match name, field:
        case "random", "char":
            people = scope.member(scope.here, "people()", "person")
            others = f"{people.code[:-1]}self)" if scope.setting.kind == "mobile" else people.code
            return Value(f"pick({others})", "person", people.needs, may_be_nil=True, field="random")
        case "random", "player":
            players = scope.member(scope.here, "players()", "person")
            return Value(f"pick({players.code})", "person", players.needs, may_be_nil=True, field="random")
        case "random", "dir":
            exits = scope.member(scope.here, "exits()", "text")
            return Value(f"pick({exits.code})", "text", exits.needs, may_be_nil=True)
        case "random", _:
            most = int(as_number(constant(field)))
            return Value(f"random(1, {most})", "number") if most > 0 else constant("0")
        case "here_", _:
            return _in_room(scope, field, argument)
        case "time", "hour":
            return Value("hour()", "number")
        case "time", "day" | "month":  # of 17 months in a year, each of 35 days
            days, most = (1, 35) if field == "day" else (35, 17)
            return Value(f"floor(now() / {24 * HOUR * days}) % {most} + 1", "number")
        case "people" | "findmob" | "findobj", _ if field.isdigit():
            room = room_for(scope, constant(field))
            if room and name == "people":
                return Value(f"len({room.code}.people())", "number")
            if argument and argument.type == "text":
                raise Untranslatable(f"%{name}% with a name")
            id = argument and id_for(scope, Mobile if name == "findmob" else Object, argument)
            if room and id:
                return Value(f"{room.code}.count({id.code})", "number", scope.to_read(id))
            return constant("0")
        case "time" | "global" | "happyhour", _:
            raise Untranslatable(f"%{name}.{field}%")
    return None


def _in_room(scope: Scope, test: str, what: Value | None) -> Value:
    """Translates a MOBprogram's test of its room, for which DG has no variable."""
    if what and what.type == "number":
        id = id_for(scope, Mobile if test == "mobhere" else Object, what)
        return Value(f"room.count({id.code}) > 0", "test") if id else verdict(False)
    if what:
        return Value(f"room.find({as_text(what)})", "thing", may_be_nil=True)
    people, players = "len(room.people(self))", "len(room.players())"
    return Value({"people": people, "players": players}.get(test, f"{people} - {players}"), "number")


def evaluate(scope: Scope, expression: Expression) -> Value:
    if isinstance(expression, str):
        return text_value(scope, expression)
    sign = expression.operator
    if sign == "!":
        return negated(as_test(evaluate(scope, expression.right)))
    if sign in ("&&", "||"):
        return _logic(scope, sign, expression.left, expression.right)
    left, right = evaluate(scope, expression.left), evaluate(scope, expression.right)
    if sign in ("==", "!="):
        return _equal(scope, left, right) if sign == "==" else negated(as_test(_equal(scope, left, right)))
    if sign == "/=":
        return _holds(scope, left, right)
    if sign in _ORDERS and left.type in OBJECTS and right.constant in ("0", "1"):
        left = as_test(left)  # DG compares an id as text, which sorts after any digit
    one, other = as_number(left), as_number(right)
    if left.constant is not None and right.constant is not None:
        if sign in _ORDERS:
            return verdict(_ORDERS[sign](int(one), int(other)))
        return constant(str(_SUMS[sign](int(one), int(other))))
    if sign in _ORDERS:
        return Value(f"{bound(one, values.SUM)} {sign} {bound(other, values.SUM)}", "test")
    level = values.SUM if sign in "+-" else values.PRODUCT
    code = f"{bound(one, level)} {sign} {bound(other, level + 1)}"
    if sign == "/":
        is_safe = right.constant is not None and other != "0"
        code = f"floor({code})" if is_safe else f"{bound(other, values.SUM)} == 0 ? 0 : floor({code})"
    return Value(code, "number")


def _logic(scope: Scope, sign: str, first: Expression, second: Expression) -> Value:
    left, is_and = as_test(evaluate(scope, first)), sign == "&&"
    deciding = "0" if is_and else "1"
    if left.constant == deciding:
        return left
    facts = scope.facts
    scope.facts = facts | (left.if_true if is_and else left.if_false)
    right = as_test(evaluate(scope, second))
    scope.facts = facts
    if left.constant is not None or right.constant == deciding:
        return right
    if right.constant is not None:
        return left
    if is_and:
        return Value(all_of(left.code, right.code), "test", if_true=left.if_true | right.if_true)
    code = f"{bound(left.code, values.OR)} || {bound(right.code, values.OR)}"
    return Value(code, "test", if_false=left.if_false | right.if_false)


def _equal(scope: Scope, left: Value, right: Value) -> Value:
    if left.constant is not None and right.constant is not None:
        return verdict(left.code.lower() == right.code.lower())
    if left.constant is not None:
        left, right = right, left
    if left.field == "vnum" and right.type == "number":
        return has_vnum(scope, left, right)
    if right.type == "nil" or (right.constant == "0" and left.type in (*OBJECTS, "test")):
        return negated(as_test(left))
    if left.type == "test" and right.constant == "1":
        return left
    if left.about and left.field == "name" and left.about.type == "item":
        return _holds(scope, left, right)  # an object's name is its list of keywords
    types = {left.type, right.type}
    if types <= set(OBJECTS):
        one, other = safe(left), safe(right)
    elif types <= {"number", "test"}:
        one, other = as_number(left), as_number(right)
    elif types & set(OBJECTS) and "any" not in types:
        return verdict(False)  # an object is its id, which no word equals
    elif right.type == "number":
        one, other = as_text(left), as_text(right)
    else:
        one, other = as_lower(left), as_lower(right)
    return Value(f"{bound(one, values.ORDER)} == {bound(other, values.ORDER)}", "test")


def _holds(scope: Scope, whole: Value, part: Value) -> Value:
    if part.type == "nil":
        return verdict(False)
    if whole.constant is not None and part.constant is not None:
        return verdict(part.constant.lower() in whole.constant.lower())
    if whole.about and whole.field == "name" and whole.about.type != "room":
        return scope.member(whole.about, f"is_called({as_text(part)})", "test")
    test = Value(f"contains({as_lower(whole)}, {as_lower(part)})", "test")
    # DG finds an empty text in none.
    return test if part.constant else replace(test, code=all_of(as_test(part).code, test.code))
