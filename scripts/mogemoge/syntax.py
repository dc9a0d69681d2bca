"""The nodes of a parsed Mogemoge script."""

from dataclasses import dataclass

Constant = bool | int | float | str | None


@dataclass(frozen=True, slots=True)
class Node:
    at: int  # the offset in the source that an error points to


class Expression(Node):
    __slots__ = ()


class Statement(Node):
    __slots__ = ()


Block = tuple[Statement, ...]


@dataclass(frozen=True, slots=True)
class Literal(Expression):
    value: Constant


@dataclass(frozen=True, slots=True)
class Name(Expression):
    name: str


@dataclass(frozen=True, slots=True)
class Self(Expression):
    pass


@dataclass(frozen=True, slots=True)
class ListLiteral(Expression):
    items: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class MapLiteral(Expression):
    entries: tuple[tuple[Expression, Expression], ...]  # each is a key and its value


@dataclass(frozen=True, slots=True)
class ObjectLiteral(Expression):
    body: Block


@dataclass(frozen=True, slots=True)
class MethodLiteral(Expression):
    parameters: tuple[str, ...]
    body: Block


@dataclass(frozen=True, slots=True)
class Unary(Expression):
    operator: str
    operand: Expression


@dataclass(frozen=True, slots=True)
class Binary(Expression):
    operator: str
    left: Expression
    right: Expression


@dataclass(frozen=True, slots=True)
class Choice(Expression):
    """`condition ? then : otherwise`."""

    condition: Expression
    then: Expression
    otherwise: Expression


@dataclass(frozen=True, slots=True)
class Property(Expression):
    target: Expression
    name: str


@dataclass(frozen=True, slots=True)
class Index(Expression):
    target: Expression
    index: Expression


@dataclass(frozen=True, slots=True)
class Call(Expression):
    callee: Expression
    args: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Exist(Expression):
    """A test of whether `self` has a token of this name in the pool."""

    token: str


@dataclass(frozen=True, slots=True)
class Evaluate(Statement):
    """An expression used as a statement."""

    value: Expression


@dataclass(frozen=True, slots=True)
class Assign(Statement):
    target: Name | Property | Index
    value: Expression


@dataclass(frozen=True, slots=True)
class My(Statement):
    """The declaration of a local variable."""

    name: str
    value: Expression


@dataclass(frozen=True, slots=True)
class Print(Statement):
    value: Expression


@dataclass(frozen=True, slots=True)
class Result(Statement):
    value: Expression


@dataclass(frozen=True, slots=True)
class Jump(Statement):
    word: str  # break or continue


@dataclass(frozen=True, slots=True)
class Branch(Node):
    """One `if` or `else if`, with its body."""

    condition: Expression
    body: Block


@dataclass(frozen=True, slots=True)
class If(Statement):
    branches: tuple[Branch, ...]  # flat, so that a long run of `else if` is not deep
    otherwise: Block


@dataclass(frozen=True, slots=True)
class While(Statement):
    condition: Expression
    body: Block


@dataclass(frozen=True, slots=True)
class For(Statement):
    name: str
    items: Expression
    body: Block


@dataclass(frozen=True, slots=True)
class Throw(Statement):
    token: str
    args: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Dispose(Statement):
    token: str


@dataclass(frozen=True, slots=True)
class Ignition(Statement):
    pass


@dataclass(frozen=True, slots=True)
class Pattern(Node):
    """One token that a `join` waits for, with the variables that its owner and arguments are bound to."""

    keeps: bool  # written with `*`
    token: str
    variables: tuple[str, ...]  # the owner's, then the arguments'


@dataclass(frozen=True, slots=True)
class Join(Statement):
    """A handler: its body runs when a token matches each pattern and the guard holds."""

    patterns: tuple[Pattern, ...]
    guard: Expression | None
    body: Block


STATEMENT_WORDS = ("dispose", "for", "if", "join", "my", "print", "result", "throw", "while")
