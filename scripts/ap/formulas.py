"""Works out formulas: the sums, texts and tests that words compile to. None of them touches reg or cnt."""

from collections.abc import Callable, Iterable
from decimal import Context, Decimal

from scripts.ap import compass, limits, values
from scripts.ap.host import Host
from scripts.ap.limits import LimitReached
from scripts.ap.syntax import Formula, Parameter
from scripts.ap.values import EXACT, Value, as_number, as_text
from scripts.errors import ScriptError


def compute(operator: str, operands: Iterable[Value]) -> Value:
    """The value of an operator, applied from left to right."""
    first, *others = operands
    if operator == "size":
        return str(len(values.members_of(first)))
    if operator == "length":
        return str(len(as_text(first)))
    if operator == "last":
        return "".join(values.members_of(first)[-1:])
    if operator == "join":
        return "".join(map(as_text, (first, *others)))
    result = first
    for other in others:
        result = values.from_number(_ARITHMETIC[operator](as_number(result), as_number(other)))
        if len(result) > limits.TEXT_LENGTH:
            raise LimitReached(f"a number can be {limits.TEXT_LENGTH:,} characters long, and no longer")
    return result


def holds(test: Parameter, evaluate: Callable[[Parameter], Value], host: Host) -> bool:
    """Whether a test is true. `and` and `or` look at no more of their operands than they need."""
    (formula,) = test
    assert isinstance(formula, Formula)
    if combine := _LOGIC.get(formula.operator):
        return combine(holds(each, evaluate, host) for each in formula.operands)
    first, *others = map(evaluate, formula.operands)
    match formula.operator:
        case "is":
            return values.equal(first or "", others[0] or "")  # an empty set is as good as empty text
        case "more":
            return as_number(first) > as_number(others[0])
        case "less":
            return as_number(first) < as_number(others[0])
        case "contains":
            return _contains(first, as_text(others[0]).casefold())
        case "see":
            return host.sees(as_text(first))
        case "carry":
            return host.carries(as_text(first))
        case "exit":
            return host.can_go(as_text(first))
    return is_open(as_text(first), host)


def is_open(way: str, host: Host) -> bool:
    """Whether the avatar can go the way of a direction's letter, or with `s`, step ahead in the room."""
    return host.can_step() if way == "s" else host.can_hop(compass.absolute(way, host.facing))


def _contains(whole: Value, part: str) -> bool:
    if isinstance(whole, str):
        return part in whole.casefold()
    return any(values.equal(member.casefold(), part) for member in whole if part)


def _divide(dividend: Decimal, divisor: Decimal) -> Decimal:
    if not divisor:
        raise ScriptError("a number cannot be divided by 0")
    whole_digits = max(dividend.adjusted() - divisor.adjusted(), 0)
    return Context(prec=whole_digits + limits.QUOTIENT_DIGITS).divide(dividend, divisor)


_ARITHMETIC: dict[str, Callable[[Decimal, Decimal], Decimal]] = {
    "+": EXACT.add,
    "-": EXACT.subtract,
    "*": EXACT.multiply,
    "/": _divide,
}
_LOGIC: dict[str, Callable[[Iterable[bool]], bool]] = {"and": all, "or": any, "not": lambda one: not any(one)}
