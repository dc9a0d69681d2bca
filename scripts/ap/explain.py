"""Writes an AP program in words, so that a player can see what it would do.

This is the inverse of words/compiler.py: what it writes compiles to a program that behaves the same.
"""

import re
from collections.abc import Container, Iterator

from scripts.ap.operators import is_text
from scripts.ap.syntax import (
    Basic,
    Choice,
    Events,
    Extension,
    Formula,
    Group,
    Loop,
    Node,
    Parameter,
    Program,
    Reference,
    Repeat,
    Scope,
    literal,
    spell,
)
from scripts.ap.words import wording

# `...` stands for the parameter.
_BASICS = {
    "K": "step or turn as ... says",
    "s": "set reg to ...",
    "+": "add ... to reg",
    "-": "subtract ... from reg",
    "z": "put ... before the text in reg",
    "Z": "put ... after the text in reg",
    "A": "add ... to the set in reg",
    "D": "remove ... from the set in reg",
    "P": "set the pace to ... milliseconds a move",
    "S": "store reg in the variable ...",
    "G": "set reg to the variable ...",
    "k": "destroy the variable ...",
    "v": "show the variable ...",
    "t": "show ...",
    "w": "wait ... milliseconds",
    "j": "jump to the landmark ...",
    "M": "do the command ...",
}
_ASSIGNMENTS = {
    "=": "set {0} to {1}",
    "=+": "add {1} to {0}",
    "=-": "subtract {1} from {0}",
    "=A": "collect {1} in {0}",
    "=D": "discard {1} from {0}",
}
_COMPARISONS = {"is": "is", "more": "is more than", "less": "is less than", "contains": "contains"}
_SENSING = {"see": "I see", "carry": "I carry", "exit": "I can go"}
_UNESCAPED = {char: f"\\{letter}" for letter, char in wording.ESCAPES.items()}
_SPECIAL = re.compile(r'["\\{\n\r\t]')

# Names that would not read back as themselves where a step takes a plain name.
_NOT_PLAIN = re.compile(r"(?i:end|otherwise|the)|reg|cnt|e?program|(?:here|me)\..*|.{65,}")


def explain(program: Program, redefined: Container[str] = ()) -> list[str]:
    """Describe a program, one line for each command.

    `redefined` has the letters to which the reader's room gives a meaning of its own.
    """
    return list(_Writer(redefined, _reads_itself(program)).top_level(program))


def explain_events(events: Events, redefined: Container[str] = ()) -> list[str]:
    """Describe an event program, with a heading for each event."""
    writer = _Writer(redefined, any(_reads_itself(handler.program) for handler in events))
    return [line for each in events for line in writer.block(_event(each.formula), each.program)]


def _reads_itself(program: Program) -> bool:
    """Whether a program may look at its own text, and so could tell `(f)` from `f`."""
    text = spell(program)
    return "program" in text or bool(re.search(r"[Gv](?:\(#|\[)|\[get(?:\(#|\[)", text)) or _has_x(program)


def _has_x(program: Program) -> bool:
    """Whether it has `x`, or a letter that could bring an `x` in."""
    for node in program:
        if isinstance(node, Basic) and node.letter in "xeE":
            return True
        parts = (getattr(node, name, None) for name in ("body", "then", "otherwise"))
        if any(_has_x(part if isinstance(part, tuple) else (part,)) for part in parts if part):
            return True
    return False


class _Writer:
    def __init__(self, redefined: Container[str], keeps_groups: bool) -> None:
        self._redefined, self._keeps_groups = redefined, keeps_groups

    def top_level(self, program: Program) -> Iterator[str]:
        # A `when` that is in no block would be set before the program starts.
        if any(line.startswith(("whenever", "every")) for line in self._steps(program)):
            return self.block("together", program)
        return iter(self._steps(program))

    def block(self, heading: str, body: Program) -> Iterator[str]:
        yield f"{heading}:"
        yield from (f"  {line}" for line in self._steps(body))

    def _steps(self, program: Program) -> list[str]:
        return [line for node in program for line in self._lines(node)] or [wording.NOTHING]

    def _lines(self, node: Node) -> Iterator[str]:
        match node:
            case Basic():
                remark = f" {wording.REMARK.format(node.letter)}"
                is_standard = node.letter in _BASICS or node.letter in wording.SENTENCES
                yield _basic(node) + remark * (is_standard and node.letter in self._redefined)
            case Group(body):
                yield from self.block("together", body) if self._keeps_groups else self._steps(body)
            case Repeat(count, one):
                times = "for ever" if count is None else "once" if count == 1 else f"{count:,} times"
                steps = one.body if isinstance(one, Group) and len(one.body) != 1 else (one,)
                yield from self.block(f"repeat {times}", steps)
            case Loop(body):
                yield from self.block("while cnt is not 0", body.body)
            case Choice(_, _, then, otherwise):
                yield from self._branches(_condition(node), then, otherwise)
            case Extension(_, _, None, None):
                yield _simple(node)
            case Extension(_, _, body, otherwise):
                yield from self._branches(_heading(node), body, otherwise)
            case Scope("each", _, variables, members, _, Group(body)) if members:
                yield from self.block(f"for each {next(iter(variables))} that is left", body)

    def _branches(self, heading: str, then: Group | None, otherwise: Group | None) -> Iterator[str]:
        if self._keeps_groups and then and otherwise and not then.body:
            yield from (f"{heading}:", f"  {wording.EMPTY_BRANCH}")
        else:
            yield from self.block(heading, then.body if then else ())
        if otherwise:
            yield from self.block("otherwise", otherwise.body)


def _basic(command: Basic) -> str:
    if sentence := wording.SENTENCES.get(command.text) or wording.SENTENCES.get(command.letter):
        return sentence
    if command.letter in _BASICS:
        return _BASICS[command.letter].replace("...", _value(command.parameter, closed=True))
    if re.fullmatch(wording.PLAIN_LETTER, command.text):
        return f"do what the room means by {command.text}"
    return f"do what the room means by {command.letter} with {_value(command.parameter)}"


def _condition(choice: Choice) -> str:
    match choice.test:
        case "p":
            return "if reg is more than 0"
        case "?":
            return f"if reg equals {_value(choice.parameter)}"
        case "@":
            return f"ask {_value(choice.parameter)}, and if the answer is yes"
    return f"if {_way(choice.test[1])}"


def _way(letter: str) -> str:
    return "a step ahead stays in the room" if letter == "s" else f"you can go {wording.WAYS[letter]}"


def _simple(command: Extension) -> str:
    match command.sign, command.parameters:
        case ".", _:
            return "stop"
        case ">", (room,):
            return f"go to {_quoted(room)}"
        case "|", (macro, *arguments):
            return f"run {literal(macro)}{' with ' * bool(arguments)}{' and '.join(map(_value, arguments))}"
    target, value = command.parameters
    name = literal(target)
    is_plain = re.fullmatch(wording.NAME, name) and not _NOT_PLAIN.fullmatch(name)
    written = name if is_plain else f"the variable {_value(target, closed=True)}"
    return _ASSIGNMENTS[command.sign].format(written, _value(value))


def _heading(command: Extension) -> str:
    match command.sign, command.parameters:
        case "?" | "!" as sign, (test,):
            return f"{'if' if sign == '?' else 'while'} {_test(test)}"
        case "/", (count,):
            return f"repeat {_value(count)} times"
        case "%", (name, members):
            return f"for each {literal(name)} in {_value(members)}"
        case "_", ((Formula() as event,),):
            return _event(event)
    return "try"


def _event(event: Formula) -> str:
    if not event.operands:
        return f"whenever {wording.EVENTS[event.operator]}"
    if event.operator == "every":
        return f"every {_value(event.operands[0])} milliseconds"
    return f"whenever someone says {_quoted(event.operands[0])}"


def _test(test: Parameter, closed: bool = False) -> str:
    """With `closed`, `and` and `or` are put in parentheses."""
    match test:
        case (Formula("and" | "or" as joint, operands),):
            words = f" {joint} ".join(_test(each, closed=True) for each in operands)
            return f"({words})" if closed else words
        case (Formula("not", ((Formula("is", (left, right)),),)),):
            return f"{_value(left)} is not {_value(right)}"
        case (Formula("not", (operand,)),):
            return f"not {_test(operand, closed=True)}"
        case (Formula("way", (letter,)),):
            return _way(literal(letter))
        case (Formula(operator, (words,)),):
            return f"{_SENSING[operator]} {_quoted(words)}"
        case (Formula(operator, (left, right)),):
            return f"{_value(left)} {_COMPARISONS[operator]} {_value(right)}"
    raise AssertionError(test)


def _value(value: Parameter, closed: bool = False) -> str:
    """With `closed`, anything worked out is put in parentheses."""
    match value:
        case (Reference(name),) if name.lower() not in ("end", "otherwise"):
            return f"the value of {name}"
        case (str(text),) if text.isascii() and text.isdecimal():
            return text
        case (Formula(operator, (operand,)),) if operator in wording.PREFIXES:
            words = f"{wording.PREFIXES[operator]} {_value(operand, closed=True)}"
        case (Formula("get", (name,)),) if not _dotted(value):
            words = f"the variable {_value(name, closed=True)}"
        case (Formula("+" | "-" | "*" | "/" as sign, operands),):
            words = f" {sign} ".join(_value(each, closed=True) for each in operands)
        case (Formula("get"),):
            return f"the value of {_dotted(value)}"
        case _:
            return _quoted(value)
    return f"({words})" if closed else words


def _dotted(value: Parameter) -> str:
    """The name that a value reads, if it is one such as `here.name`."""
    match value:
        case (Formula("get", (name,)),) if is_text(value):
            return literal(name)
    return ""


def _quoted(text: Parameter) -> str:
    return f'"{_filled(text)}"'


def _filled(text: Parameter) -> str:
    pieces = []
    for part in text:
        if isinstance(part, str):
            pieces.append(_SPECIAL.sub(lambda char: _UNESCAPED.get(char[0], f"\\{char[0]}"), part))
        elif isinstance(part, Reference):
            pieces.append(f"{{{part.name}}}")
        elif part.operator == "join":
            pieces += map(_filled, part.operands)
        else:
            pieces.append(f"{{{_dotted((part,))}}}")
    return "".join(pieces)
