"""The operators of formulas, with what each takes and gives, so that a wrong formula is a syntax error."""

import re
from typing import Literal, NamedTuple

from scripts.ap import compass, limits
from scripts.ap.syntax import Formula, Parameter, literal
from scripts.ap.values import number_in
from scripts.ap.words.wording import ANY_NAME, PREFIXES
from scripts.errors import suggest
from scripts.grammar import SyntaxFault

Kind = Literal["value", "test", "event"]

KINDS: dict[Kind, str] = {"value": "a value", "test": "a test", "event": "an event"}


class Signature(NamedTuple):
    gives: Kind
    operands: Kind = "value"
    fewest: int = 0
    most: int = 0


_ANY = limits.TEXT_LENGTH

OPERATORS = {
    **dict.fromkeys(("+", "-", "*", "/", "join"), Signature("value", "value", 2, _ANY)),
    **dict.fromkeys(("get", *PREFIXES), Signature("value", "value", 1, 1)),
    **dict.fromkeys(("is", "more", "less", "contains"), Signature("test", "value", 2, 2)),
    **dict.fromkeys(("see", "carry", "exit", "way"), Signature("test", "value", 1, 1)),
    **dict.fromkeys(("and", "or"), Signature("test", "test", 2, _ANY)),
    "not": Signature("test", "test", 1, 1),
    **dict.fromkeys((*"iomfbrl", "arrives", "leaves", "told", "given", "hurt"), Signature("event")),
    "says": Signature("event", "value", 0, 1),
    "every": Signature("event", "value", 1, 1),
}


def is_text(operand: Parameter) -> bool:
    """Whether an operand is text with names filled in, as words can write between quotes."""
    match operand:
        case (Formula("get", (name,)),):
            return "." in literal(name) and bool(re.fullmatch(ANY_NAME, literal(name)))
        case (Formula(operator),):
            return operator == "join"
    return True


def signature(operator: str, offset: int) -> Signature:
    if operator not in OPERATORS:
        raise SyntaxFault(offset, f"'{operator[:20]}' is not an operator", suggest(operator, OPERATORS))
    return OPERATORS[operator]


def checked(formula: Formula, offset: int) -> Formula:
    """Return `formula`, or raise SyntaxFault if its operands do not suit its operator."""
    name, operands = formula.operator, formula.operands
    gives, kind, fewest, most = OPERATORS[name]
    if not fewest <= len(operands) <= most:
        raise SyntaxFault(offset, f"{name} has too {'few' if len(operands) < fewest else 'many'} operands")
    if formula.depth > limits.NESTING:
        raise SyntaxFault(offset, f"a value or a test can nest {limits.NESTING} deep, and this goes deeper")
    if kind == "test" and not all(each and isinstance(each[0], Formula) for each in operands):
        raise SyntaxFault(offset, f"{name} takes tests", "For example, [not[see(gem)]].")
    if name == "way" and literal(operands[0]) not in (*compass.ABSOLUTE, *compass.RELATIVE, "s"):
        raise SyntaxFault(offset, "way takes one of f b r l F B R L s")
    if gives == "event" and not all(literal(each) for each in operands):
        raise SyntaxFault(offset, "an event takes plain text, with no name filled in")
    if name in ("join", "see", "carry", "exit") and not all(map(is_text, operands)):
        raise SyntaxFault(offset, f"{name} takes texts and names", "Put any other value in a variable first.")
    if name == "every":
        milliseconds = number_in(literal(operands[0])) or 0
        if not limits.FASTEST_PACE_MS <= milliseconds <= limits.LONGEST_WAIT_MS:
            raise SyntaxFault(offset, f"'every' takes from {limits.FASTEST_PACE_MS} milliseconds to 24 hours")
    return formula
