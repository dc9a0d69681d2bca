"""The nodes of a parsed AP program, and how they are written back as text.

Every node knows its own text, which parses back to an equal node.

A running program can hold marks that no player can type: a letter that keeps its standard meaning (`'f`), the
end of a room's guide program (`{town/square}`), the end of a scope (`;`), and the words that a command was
compiled from (`<1a2b,0,5>`). So a node has two spellings: `text`, which players see, and `stored`, which
keeps those marks.
"""

import json
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal, NamedTuple

from scripts.ap.values import Value, as_text

TAKES_VALUE = frozenset("Ks+-zZADPSGkvtwjM")
FREE_LETTERS = frozenset("aghmnoqyINOUVWY")
BASIC_LETTERS = frozenset("fbrlFBRLHTQXuxeEidcCJ") | TAKES_VALUE | FREE_LETTERS

REFERENCE = re.compile(r"(?<!\w)#([^\W\d]\w*(?:-\w+)*)")


@dataclass(frozen=True, slots=True)
class Reference:
    """`#name`: the value of a variable."""

    name: str


@dataclass(slots=True)
class Formula:
    """An operator and its operands in brackets, such as `[+(#n)(1)]`. operators.py lists the operators."""

    operator: str
    operands: tuple["Parameter", ...] = ()
    text: str = field(init=False, compare=False, repr=False)
    depth: int = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        self.text = f"[{self.operator}{''.join(map(_spell_parameter, self.operands))}]"
        inner = (part.depth for operand in self.operands for part in operand if isinstance(part, Formula))
        self.depth = 1 + max(inner, default=0)


# Text, one reference or one formula. Only `M` mixes text with references.
Parameter = tuple[str | Reference | Formula, ...]


class Span(NamedTuple):
    """Where a step stands in a text in words. `source` is that text's key in `State.sources`."""

    source: str
    start: int
    end: int

    def __str__(self) -> str:
        return f"<{self.source},{self.start},{self.end}>"

    @classmethod
    def parse(cls, mark: str) -> "Span":
        source, start, end = mark[1:-1].split(",")
        return cls(source, int(start), int(end))


@dataclass(slots=True)
class Node:
    """One command of a program. It never changes once made, so programs share nodes freely."""

    text: str = field(init=False, compare=False, repr=False)
    stored: str = field(init=False, compare=False, repr=False)
    size: int = field(init=False, compare=False, repr=False)  # what it counts for against the limits
    depth: int = field(init=False, compare=False, repr=False)
    span: Span | None = field(default=None, kw_only=True, compare=False, repr=False)

    def _mark(self, stored: str) -> None:
        self.stored = f"{self.span}{stored}" if self.span else stored

    def _spell(self, *pieces: "str | Node") -> None:
        self.text = "".join(piece if isinstance(piece, str) else piece.text for piece in pieces)
        self._mark("".join(piece if isinstance(piece, str) else piece.stored for piece in pieces))
        self.size = sum(len(piece) if isinstance(piece, str) else piece.size for piece in pieces)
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
        self._mark(f"'{self.text}" if self.standard else self.text)
        self.size, self.depth = len(self.text) + self.standard, 0


@dataclass(slots=True)
class GuideEnd(Node):
    """Marks the end of a room's guide program. Until it is reached, that room adds no second copy."""

    room: str

    def __post_init__(self) -> None:
        self.text, self.stored, self.depth = "", f"{{{self.room}}}", 0
        self.size = len(self.stored)


@dataclass(slots=True)
class Group(Node):
    """Commands in parentheses."""

    body: Program

    def __post_init__(self) -> None:
        self.text = f"({spell(self.body)})"
        self._mark(f"({spell(self.body, stored=True)})")
        self.size = len(self.text) + sum(node.size - len(node.text) for node in self.body)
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


@dataclass(slots=True)
class Extension(Node):
    """A command that words need and the letters lack, such as `=(n)(3)`. extensions.py runs each sign."""

    sign: str
    parameters: tuple[Parameter, ...] = ()
    body: Group | None = None
    otherwise: Group | None = None

    def __post_init__(self) -> None:
        parameters = ("," if self.sign == "|" else "").join(map(_spell_parameter, self.parameters))
        otherwise = (":", self.otherwise) if self.otherwise else ()
        self._spell(self.sign, parameters, self.body or "", *otherwise)


_SCOPE_SIZE = 30  # about what is stored for one with nothing in it

ScopeKind = Literal["call", "event", "each", "try"]


@dataclass(slots=True)
class Scope(Node):
    """Marks the end of a call, an event's run, a round of `for each` or a `try`, and holds its local names.

    Because a scope is part of the remaining program, whatever pauses, stores or abandons the program does the
    same to its locals.
    """

    kind: ScopeKind
    name: str = ""  # of the macro, the event, or the sense whose things `for each` goes through
    variables: dict[str, Value] = field(default_factory=dict)
    members: tuple[str, ...] = ()  # those that `for each` has yet to go through
    ids: tuple[str, ...] = ()  # of the things that the members name, if they do
    body: Group | None = None  # the loop's body, or the `otherwise` of `try`
    locals_size: int = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        variables = tuple(self.variables.items())
        data, self.locals_size = _spell_scope(self.kind, self.name, variables, self.members, self.ids)
        self._mark(f";{data}{self.body.stored if self.body else '()'}")
        self.text, self.size, self.depth = "", _SCOPE_SIZE + (self.body.size if self.body else 0), 0

    @property
    def hides_outer_names(self) -> bool:
        return self.kind in ("call", "event")


@dataclass(frozen=True, slots=True)
class Handler:
    """One part of an event program: an event, and the program to run when it happens."""

    event: str  # a move's letter, or a name such as `says`
    program: Program
    detail: str = ""  # the words that `says` listens for, or the milliseconds of `every`
    span: Span | None = field(default=None, compare=False)

    @property
    def formula(self) -> Formula:
        return Formula(self.event, ((self.detail,),) if self.detail else ())

    @property
    def header(self) -> str:
        return self.event if len(self.event) == 1 else self.formula.text

    @classmethod
    def of(cls, event: Formula, program: Program, span: Span | None = None) -> "Handler":
        """Make the handler of an event that is written as a formula, such as `[says(help)]`."""
        return cls(event.operator, program, "".join(map(literal, event.operands)), span)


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
    return "&".join(f"{handler.header}^{spell(handler.program)}" for handler in events)


def literal(parameter: Parameter) -> str:
    """The text of a parameter that has no reference and no formula. For any other, empty text."""
    return parameter[0] if len(parameter) == 1 and isinstance(parameter[0], str) else ""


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
        case Extension(sign, parameters, body, otherwise):
            new = tuple(map(parameter, parameters))
            return Extension(sign, new, body and group(body), otherwise and group(otherwise))
    return node


def _spell_parameter(parameter: Parameter, in_words: bool = False) -> str:
    """Write a parameter in parentheses, escaped so that it parses back the same."""
    if parameter and isinstance(parameter[0], Formula):
        return parameter[0].text
    balanced = _balanced("".join(part for part in parameter if isinstance(part, str)))
    pieces = []
    for index, part in enumerate(parameter):
        if isinstance(part, Reference):
            pieces.append(f"#{part.name}")
            continue
        assert isinstance(part, str)
        text = part.replace("\\", "\\\\")
        if not balanced:
            text = text.replace("(", "\\(").replace(")", "\\)")
        if in_words or REFERENCE.fullmatch(text):
            text = text.replace("#", "\\#")
        if index and re.match(r"-?\w", text):
            text = f"\\{text}"  # or it would read as more of the name before it
        pieces.append(text)
    return f"({''.join(pieces)})"


@lru_cache(maxsize=16)  # made once for all who answer one event
def _spell_scope(
    kind: str,
    name: str,
    variables: tuple[tuple[str, Value], ...],
    members: tuple[str, ...],
    ids: tuple[str, ...],
) -> tuple[str, int]:
    """Write what a scope holds as a parameter, and measure its local names."""
    data = json.dumps([kind, name, dict(variables), members, ids], ensure_ascii=False)
    size = len(as_text(members)) + sum(len(local) + len(as_text(value)) for local, value in variables)
    return _spell_parameter((data,)), size


def _balanced(text: str) -> bool:
    depth = 0
    for parenthesis in re.findall(r"[()]", text):
        depth += 1 if parenthesis == "(" else -1
        if depth < 0:
            return False
    return depth == 0
