"""The nodes of a parsed AP program, and how they are written back as text.

Every node knows its own text, which parses back to an equal node.

A running program can hold two marks that no player can type: a letter that keeps its standard meaning (`'f`),
and the end of a room's guide program (`{town/square}`). So a node has two spellings: `text`, which players
see, and `stored`, which keeps those marks.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

TAKES_VALUE = frozenset("Ks+-zZADPSGkvtwjM")
FREE_LETTERS = frozenset("aghmnoqyINOUVWY")
BASIC_LETTERS = frozenset("fbrlFBRLHTQXuxeEidcCJ") | TAKES_VALUE | FREE_LETTERS

REFERENCE = re.compile(r"(?<!\w)#([^\W\d]\w*(?:-\w+)*)")


@dataclass(frozen=True, slots=True)
class Reference:
    """`#name`: the value of a variable."""

    name: str


# Text, or one reference. Only `M` mixes the two.
Parameter = tuple[str | Reference, ...]


@dataclass(slots=True)
class Node:
    """One command of a program. It never changes once made, so programs share nodes freely."""

    text: str = field(init=False, compare=False, repr=False)
    stored: str = field(init=False, compare=False, repr=False)
    depth: int = field(init=False, compare=False, repr=False)

    def _spell(self, *pieces: "str | Node") -> None:
        self.text = "".join(piece if isinstance(piece, str) else piece.text for piece in pieces)
        self.stored = "".join(piece if isinstance(piece, str) else piece.stored for piece in pieces)
        self.depth = max((piece.depth for piece in pieces if isinstance(piece, Node)), default=0)


Program = tuple[Node, ...]


@dataclass(slots=True)
class Basic(Node):
    """A one-letter command, such as `f` or `t(Hello)`."""

    letter: str
    parameter: Parameter = ()
    standard: bool = False  # no room may give it another meaning

    def __post_init__(self) -> None:
        self.text = self.letter
        if self.parameter or self.letter in TAKES_VALUE:
            self.text += _spell_parameter(self.parameter, in_words=self.letter == "M")
        self.stored = f"'{self.text}" if self.standard else self.text
        self.depth = 0


@dataclass(slots=True)
class GuideEnd(Node):
    """Marks the end of a room's guide program. Until it is reached, that room adds no second copy."""

    room: str

    def __post_init__(self) -> None:
        self.text, self.stored, self.depth = "", f"{{{self.room}}}", 0


@dataclass(slots=True)
class Group(Node):
    """Commands in parentheses."""

    body: Program

    def __post_init__(self) -> None:
        self.text = f"({spell(self.body)})"
        self.stored = f"({spell(self.body, stored=True)})"
        self.depth = 1 + max((node.depth for node in self.body), default=0)


@dataclass(slots=True)
class Repeat(Node):
    """A command with a count before it, as in `3f` or `*f`."""

    count: int | None  # None is for ever
    body: Node

    def __post_init__(self) -> None:
        if isinstance(self.body, Repeat):
            self.body = Group((self.body,))  # or the counts of `2 3f` would run together
        self._spell("*" if self.count is None else str(self.count), self.body)


@dataclass(slots=True)
class Loop(Node):
    """`!(...)`, which repeats while cnt is not 0."""

    body: Group

    def __post_init__(self) -> None:
        self._spell("!", self.body)


@dataclass(slots=True)
class Choice(Node):
    """A test with up to two branches.

    `test` is `?` and a letter (is that way open?), `?` (does reg equal the parameter?), `p` (is reg
    positive?) or `@` (ask the player).
    """

    test: str
    parameter: Parameter
    then: Group | None
    otherwise: Group | None

    def __post_init__(self) -> None:
        parameter = _spell_parameter(self.parameter) if self.test in ("?", "@") else ""
        otherwise = (":", self.otherwise) if self.otherwise else ()
        self._spell(self.test, parameter, self.then or "", *otherwise)


@dataclass(frozen=True, slots=True)
class Handler:
    """One part of an event program: an event's letter, and the program to run when it happens."""

    event: str
    program: Program


Events = tuple[Handler, ...]


def spell(program: Iterable[Node], stored: bool = False) -> str:
    """Write a program as text. With `stored`, include the marks that players cannot type."""
    pieces: list[str] = []
    ends_in_free_letter = False
    for node in program:
        if piece := node.stored if stored else node.text:
            if ends_in_free_letter and piece[0] == "(":
                pieces.append("()")  # or the group would read as that letter's parameter
            pieces.append(piece)
            ends_in_free_letter = piece[-1] in FREE_LETTERS
    return "".join(pieces)


def spell_events(events: Events) -> str:
    """Write an event program as text."""
    return "&".join(f"{handler.event}^{spell(handler.program)}" for handler in events)


def command(letter: str, value: str) -> str:
    """The text of a command whose parameter is exactly `value`."""
    return Basic(letter, (value,)).text


def rewrite(
    node: Node, letter: Callable[[Basic], Basic], parameter: Callable[[Parameter], Parameter]
) -> Node:
    """A copy of `node` with each basic command and each parameter passed through a function."""

    def group(old: Group) -> Group:
        return Group(tuple(rewrite(inner, letter, parameter) for inner in old.body))

    match node:
        case Basic():
            return letter(replace(node, parameter=parameter(node.parameter)) if node.parameter else node)
        case Group():
            return group(node)
        case Repeat():
            return Repeat(node.count, rewrite(node.body, letter, parameter))
        case Loop():
            return Loop(group(node.body))
        case Choice(test, old, then, otherwise):
            return Choice(test, parameter(old), then and group(then), otherwise and group(otherwise))
    return node


def _spell_parameter(parameter: Parameter, in_words: bool = False) -> str:
    """Write a parameter in parentheses, escaped so that it parses back the same."""
    balanced = _balanced("".join(part for part in parameter if isinstance(part, str)))
    pieces = []
    for index, part in enumerate(parameter):
        if isinstance(part, Reference):
            pieces.append(f"#{part.name}")
            continue
        text = part.replace("\\", "\\\\")
        if not balanced:
            text = text.replace("(", "\\(").replace(")", "\\)")
        if in_words or REFERENCE.fullmatch(text):
            text = text.replace("#", "\\#")
        if index and re.match(r"-?\w", text):
            text = f"\\{text}"  # or it would read as more of the name before it
        pieces.append(text)
    return f"({''.join(pieces)})"


def _balanced(text: str) -> bool:
    depth = 0
    for parenthesis in re.findall(r"[()]", text):
        depth += 1 if parenthesis == "(" else -1
        if depth < 0:
            return False
    return depth == 0
