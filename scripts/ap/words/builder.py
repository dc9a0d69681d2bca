"""Turns each rule of the grammar into AP as the parser reduces it, so that nesting needs no recursion."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from lark import Token, Transformer, v_args

from scripts.ap import limits, operators
from scripts.ap.memory import BUILT_IN
from scripts.ap.parser import parse_program
from scripts.ap.syntax import (
    Basic,
    Choice,
    Extension,
    Formula,
    Group,
    Loop,
    Node,
    Parameter,
    Reference,
    Repeat,
    literal,
)
from scripts.ap.values import EXACT, from_number, number_in
from scripts.ap.words import wording
from scripts.ap.words.tokens import as_phrase, template, value_of_name
from scripts.errors import Source
from scripts.grammar import SyntaxFault, offset_of

NO_OFFSET = -1  # for a fault that belongs to the whole step
MOST_PARAMETERS = 16

_MILLISECONDS = {"ms": 1, "millisecond": 1, "second": 1000, "minute": 60_000, "hour": 3_600_000}
_LETTERS = {way: letter for letter, way in wording.WAYS.items()}
_REG, _CNT = (Reference("reg"),), (Reference("cnt"),)

Make = Callable[[Group | None, Group | None], Node]


class Block(NamedTuple):
    """A header, which makes a command from its body and its `otherwise`."""

    make: Make
    takes_otherwise: bool = False


class Definition(NamedTuple):
    """The header `to NAME with ...`."""

    name: str
    parameters: tuple[str, ...]


class _Target(NamedTuple):
    name: Parameter
    is_reg: bool  # written as plain `reg`, for which there are letters


def game_command(text: str, offset: int) -> Basic:
    """Compile a step that is no keyword's, such as `give {thing} to Bob`."""
    return _world_command(_joined(template(text, offset, drops_quotes=True)))


def _world_command(line: Parameter) -> Basic:
    """`M`, with its names as `#name` if that spelling can say the same."""
    match line:
        case (Formula("join", operands),) if all(len(each) == 1 for each in operands):
            parts = tuple(each[0] for each in operands)
            if all(map(_can_stand_after, ("", *parts), parts)):
                return Basic("M", parts)
    return Basic("M", line)


def _can_stand_after(before: object, part: object) -> bool:
    if isinstance(part, Reference):
        return isinstance(before, str) and not (before[-1:].isalnum() or before[-1:] == "_")
    return isinstance(part, str) and not (before and isinstance(before, str))


def _formula(operator: str, *operands: Parameter) -> Parameter:
    return (operators.checked(Formula(operator, operands), NO_OFFSET),)


def _joined(parts: list[Parameter]) -> Parameter:
    return _formula("join", *parts) if len(parts) > 1 else parts[0] if parts else ()


def _phrase(token: Token) -> Parameter:
    return _joined(template(token, offset_of(token), drops_quotes=True))


def _body(group: Group | None) -> Group:
    return group or Group(())


def _repeat(count: int | None) -> Block:
    def make(body: Group | None, _: object) -> Node:
        return Repeat(count, body.body[0] if body and len(body.body) == 1 else _body(body))

    return Block(make)


def _loop(sign: str, *parameters: Parameter) -> Block:
    return Block(lambda body, _: Extension(sign, parameters, _body(body)))


def _letter(letter: str) -> Callable[..., Basic]:
    return lambda self, value: Basic(letter, value)


def _operator(name: str) -> Callable[..., Parameter]:
    return lambda self, *operands: _formula(name, *operands)


def _local_names(*names: Token) -> tuple[str, ...]:
    for index, name in enumerate(names):
        if name in BUILT_IN or "." in name:
            raise SyntaxFault(offset_of(name), f"'{name[:40]}' cannot be a local name", "Choose another.")
        if name in names[:index]:
            raise SyntaxFault(offset_of(name), f"there are two parameters called '{name[:40]}'")
        if index == MOST_PARAMETERS:
            raise SyntaxFault(offset_of(name), f"a macro can have {MOST_PARAMETERS} parameters")
    return tuple(map(_short, names))


def _short(name: Token) -> str:
    if len(name) > limits.NAME_LENGTH:
        raise SyntaxFault(offset_of(name), f"a name can be {limits.NAME_LENGTH} characters long")
    return str(name)


class _Equals(Parameter):
    """A test that was written with `equals`, which for reg is exactly the letters' `?(value)`."""


@v_args(inline=True)
class Builder(Transformer[Token, Any]):
    """A step becomes a Node, or None if it does nothing. A header becomes a Block or a Definition."""

    # Steps

    show, show_variable, wait, set_pace, key = map(_letter, "tvwPK")
    add_member, remove_member, put_before, put_after = map(_letter, "ADzZ")
    store, destroy, jump_to_landmark = map(_letter, "Skj")

    def sentence(self, words: Token) -> Node | None:
        return wording.COMMANDS.get(as_phrase(words))

    def command(self, line: Parameter) -> Node:
        return _world_command(line)

    def room_letter(self, letter: Token, value: Parameter | None) -> Node:
        return parse_program(Source("", str(letter)))[0] if value is None else Basic(letter[0], value)

    def go_to(self, place: Token) -> Node:
        return Extension(">", (_phrase(place),))

    def jump_to(self, place: Token) -> Node:
        return Basic("j", _phrase(place))

    def stop(self) -> Node:
        return Extension(".")

    def set(self, target: _Target, value: Parameter) -> Node:
        match value:
            case (Formula("get", (name,)),) if target.is_reg:
                return Basic("G", name)
        return Basic("s", value) if target.is_reg else Extension("=", (target.name, value))

    def add(self, value: Parameter, target: _Target) -> Node:
        return Basic("+", value) if target.is_reg else Extension("=+", (target.name, value))

    def subtract(self, value: Parameter, target: _Target) -> Node:
        return Basic("-", value) if target.is_reg else Extension("=-", (target.name, value))

    def collect(self, value: Parameter, target: _Target) -> Node:
        return Extension("=A", (target.name, value))

    def discard(self, value: Parameter, target: _Target) -> Node:
        return Extension("=D", (target.name, value))

    def run(self, name: Token, *arguments: Parameter) -> Node:
        return Extension("|", ((name.lower(),), *arguments))

    def target(self, name: Token | Parameter) -> _Target:
        if not isinstance(name, Token):
            return _Target(name, False)
        if name.startswith(("here.", "me.")) or name in ("program", "eprogram"):
            raise SyntaxFault(offset_of(name), f"{name[:40]} can only be read", "Use a name of your own.")
        return _Target((_short(name),), name == "reg")

    # Headers

    def repeat(self, count: Parameter) -> Block:
        digits = literal(count)
        if digits.isascii() and digits.isdecimal() and len(digits) <= limits.COUNT_DIGITS and int(digits):
            return _repeat(int(digits))
        return _loop("/", count)

    def repeat_once(self) -> Block:
        return _repeat(1)

    def forever(self) -> Block:
        return _repeat(None)

    def while_test(self, test: Parameter) -> Block:
        if test == self.different(_CNT, ("0",)):
            return Block(lambda body, _: Loop(_body(body)))
        return _loop("!", test)

    def until_test(self, test: Parameter) -> Block:
        return _loop("!", _formula("not", test))

    def for_each(self, name: Token, members: Parameter) -> Block:
        return _loop("%", _local_names(name), members)

    def if_test(self, test: Parameter) -> Block:
        match test:
            case (Formula("way", (way,)),):
                return Block(partial(Choice, f"?{literal(way)}", ()), True)
            case (Formula("more", operands),) if operands == (_REG, ("0",)):
                return Block(partial(Choice, "p", ()), True)
            case _Equals((Formula("is", (left, right)),)) if left == _REG:
                if not (right and isinstance(right[0], Formula)):
                    return Block(partial(Choice, "?", right), True)
        return Block(partial(Extension, "?", (tuple(test),)), True)

    def ask(self, question: Parameter) -> Block:
        return Block(partial(Choice, "@", question), True)

    def attempt(self) -> Block:
        return Block(partial(Extension, "~", ()), True)

    def together(self) -> Block:
        return Block(lambda body, _: _body(body))

    def define(self, name: Token, *parameters: Token) -> Definition:
        return Definition(name.lower(), _local_names(*parameters))

    def when(self, event: Parameter) -> Block:
        return _loop("_", event)

    def every(self, period: Parameter | int) -> Block:
        return self.when(_formula("every", (str(period),) if isinstance(period, int) else period))

    def event(self, words: Token) -> Parameter:
        if words.type == "EVENT":
            return _formula(wording.EVENT_NAMES[as_phrase(words)])
        return _formula("says", *filter(None, [self.string(words)]))

    def duration(self, amount: Parameter, unit: int) -> Parameter:
        if unit == 1:
            return amount
        if literal(amount) and (number := number_in(literal(amount))) is not None:
            return (from_number(EXACT.multiply(number, Decimal(unit))),)
        return _formula("*", amount, (str(unit),))

    def unit(self, word: Token) -> int:
        return _MILLISECONDS.get(word.lower()) or _MILLISECONDS[word.lower()[:-1]]

    # Tests

    test, all, negated = map(_operator, ("or", "and", "not"))
    same, more, less, contains = map(_operator, ("is", "more", "less", "contains"))

    def equals(self, left: Parameter, right: Parameter) -> Parameter:
        return _Equals(_formula("is", left, right))

    def different(self, left: Parameter, right: Parameter) -> Parameter:
        return _formula("not", _formula("is", left, right))

    def can_go(self, way: Token) -> Parameter:
        letter = _LETTERS.get(way.lower())
        return _formula("way", (letter,)) if letter else _formula("exit", _phrase(way))

    def cannot_go(self, way: Token) -> Parameter:
        return _formula("not", self.can_go(way))

    def can_step(self) -> Parameter:
        return _formula("way", ("s",))

    def see(self, words: Token) -> Parameter:
        return _formula("see", _phrase(words))

    def carry(self, words: Token) -> Parameter:
        return _formula("carry", _phrase(words))

    # Values

    size, length, last, random, get = map(_operator, ("size", "length", "last", "random", "get"))

    def arithmetic(self, left: Parameter, sign: Token, right: Parameter) -> Parameter:
        match left:
            case (Formula(operator, operands),) if operator == sign and len(operands) < 64:
                return _formula(operator, *operands, right)
        return _formula(str(sign), left, right)

    def negative(self, value: Parameter) -> Parameter:
        return (f"-{literal(value)}",) if literal(value)[:1].isdigit() else _formula("-", ("0",), value)

    def name(self, name: Token) -> Parameter:
        return value_of_name(str(name))

    def plain_name(self, name: Token) -> Parameter:
        return (str(name),)

    def number(self, digits: Token) -> Parameter:
        return (digits.replace(",", ""),)

    def string(self, text: Token) -> Parameter:
        return _joined(template(text[1:-1], offset_of(text) + 1, drops_quotes=False))
