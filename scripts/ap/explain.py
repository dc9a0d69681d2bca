"""Describes an AP program in indented English, so that a player can see what it would do."""

from collections.abc import Container, Iterator

from scripts.ap.syntax import Basic, Choice, Events, Group, Loop, Node, Parameter, Program, Reference, Repeat

_WAYS = {"f": "forward", "b": "back", "r": "right", "l": "left"}
_WAYS |= {"F": "north", "B": "south", "R": "east", "L": "west"}

# `...` stands for the parameter.
_BASICS = {letter: f"go {way}" for letter, way in _WAYS.items()} | {
    "K": "step or turn as ... says",
    "H": "start recording the way there",
    "T": "start recording the way back",
    "Q": "stop recording, and put the recording in reg",
    "s": "set reg to ...",
    "+": "add ... to reg",
    "-": "subtract ... from reg",
    "z": "put ... before the text in reg",
    "Z": "put ... after the text in reg",
    "A": "add ... to the set in reg",
    "D": "remove ... from the set in reg",
    "u": "set reg to this room's address",
    "x": "set reg to the rest of the program",
    "X": "replace the rest of the program with the text in reg, whatever that may be",
    "e": "replace the event program with the text in reg",
    "E": "add the text in reg to the event program",
    "i": "add 1 to cnt",
    "d": "subtract 1 from cnt",
    "c": "set cnt to reg",
    "C": "set reg to cnt",
    "P": "set the pace to ... milliseconds a move",
    "S": "store reg in the variable ...",
    "G": "set reg to the variable ...",
    "k": "destroy the variable ...",
    "v": "show the variable ...",
    "t": "show ...",
    "w": "wait ... milliseconds",
    "j": "jump to the landmark ...",
    "J": "jump to the landmark whose address is in reg",
    "M": "do the command ...",
}
_KEYS: dict[Parameter, str] = {
    ("t",): "step ahead",
    ("b",): "step back",
    ("h",): "turn right",
    ("f",): "turn left",
}
_EVENTS = {"i": "you enter a room", "o": "you leave a room", "m": "you move"}
_EVENTS |= {letter: f"you move {_WAYS[letter]}" for letter in "fbrl"}


def explain(program: Program, redefined: Container[str] = ()) -> list[str]:
    """Describe a program, one line for each command.

    `redefined` has the letters to which the reader's room gives a meaning of its own.
    """
    return [line for node in program for line in _lines(node, redefined)] or ["do nothing"]


def explain_events(events: Events, redefined: Container[str] = ()) -> list[str]:
    """Describe an event program, with a heading for each event."""
    return [
        line
        for handler in events
        for line in _block(f"whenever {_EVENTS[handler.event]}", handler.program, redefined)
    ]


def _lines(node: Node, redefined: Container[str]) -> Iterator[str]:
    match node:
        case Basic():
            yield _basic(node, redefined)
        case Group():
            yield from explain(node.body, redefined)
        case Repeat(count, body):
            times = "for ever" if count is None else "once" if count == 1 else f"{count:,} times"
            yield from _block(f"repeat {times}", (body,), redefined)
        case Loop(body):
            yield from _block("while cnt is not 0", body.body, redefined)
        case Choice(_, _, then, otherwise):
            yield from _block(_condition(node), then.body if then else (), redefined)
            if otherwise:
                yield from _block("otherwise", otherwise.body, redefined)


def _block(heading: str, body: Program, redefined: Container[str]) -> list[str]:
    return [f"{heading}:", *(f"  {line}" for line in explain(body, redefined))]


def _basic(command: Basic, redefined: Container[str]) -> str:
    if command.letter not in _BASICS:
        return f"do what the room means by {command.text}"
    words = _KEYS.get(command.parameter) if command.letter == "K" else None
    words = words or _BASICS[command.letter].replace("...", _parameter(command.parameter))
    if command.letter in redefined:
        return f"{words} (but this room gives {command.letter} its own meaning)"
    return words


def _condition(choice: Choice) -> str:
    match choice.test:
        case "p":
            return "if reg is more than 0"
        case "?":
            return f"if reg equals {_parameter(choice.parameter)}"
        case "@":
            return f"ask {_parameter(choice.parameter)}, and if the answer is yes"
        case "?s":
            return "if a step ahead stays in the room"
    return f"if you can go {_WAYS[choice.test[1]]}"


def _parameter(parameter: Parameter) -> str:
    match parameter:
        case (Reference(name),):
            return f"the value of {name}"
    text = "".join(part if isinstance(part, str) else f"#{part.name}" for part in parameter)
    return text if text.isdecimal() else f'"{text}"'
