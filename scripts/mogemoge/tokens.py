"""The pool in which thrown tokens wait for handlers, and its indexes."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Hashable, Iterable, Iterator, Sequence
from operator import attrgetter

from scripts.budget import Budget
from scripts.errors import ScriptError
from scripts.mogemoge.limits import MAX_KEY, MAX_POOL_KEPT, MAX_TOKEN_ARGS, MAX_TOKENS
from scripts.mogemoge.memory_limit import Container, MemoryLimited
from scripts.mogemoge.runtime import List, Map, Receiver, Value
from scripts.mogemoge.values import NUMBERS
from scripts.undo import UndoLog

BY_AGE = attrgetter("serial")

LIST_KEY = ("list",)
_HUGE_KEY = ("huge",)
_KEY_CHARS = 200


def index_key(value: Value) -> Hashable:
    """The key under which a value is indexed.

    Equal values have equal keys. Unequal values may share one too, since the guard is still run.
    """
    if type(value) is int or type(value) is float:
        return value if abs(value) < MAX_KEY else _HUGE_KEY
    if isinstance(value, str):
        return value[:_KEY_CHARS]
    # A list or a map can change in the pool. All the rest, nil, true and false too, equal only themselves.
    return LIST_KEY if isinstance(value, (List, Map)) else ("identity", id(value))


class Token(Container):
    """A message in a pool: a name, an owner and arguments. Only the pool makes or changes one.

    A larger `serial` is younger. `alive` says whether it is in the pool now. `lasting` is false if it was
    posted rather than thrown. The host may set `origin`, to note where it came from.
    """

    __slots__ = (
        "alive",
        "args",
        "can_grow",
        "index",
        "lasting",
        "name",
        "origin",
        "owner",
        "pool",
        "scope",
        "serial",
    )

    def __init__(
        self, pool: Pool, owner: Receiver, name: str, args: tuple[Value, ...], scope: object, lasting: bool
    ) -> None:
        self.pool = pool
        self.owner = owner
        self.name = name
        self.args = args
        self.scope = scope
        self.lasting = lasting
        self.serial = pool.next_serial
        self.index = pool.indexes.get(name) or TokenIndex()
        self.origin: object = None
        self.alive = False
        self.can_grow = any(isinstance(value, Container) for value in (owner, *args))

    def field(self, column: int) -> Value:
        """The value in a column: the owner for 0, then the arguments, and nil beyond them."""
        if not column:
            return self.owner
        return self.args[column - 1] if column <= len(self.args) else None

    def contents(self) -> Iterable[object]:
        return (self.owner, *self.args)


class Column:
    """An index of the tokens of one name by one field. Every bucket is oldest first, and none is empty."""

    __slots__ = ("buckets", "non_numbers", "position")

    def __init__(self, position: int) -> None:
        self.position = position
        self.buckets: dict[Hashable, list[Token]] = {}
        self.non_numbers = 0

    def insert(self, token: Token) -> None:
        value = token.field(self.position)
        self.non_numbers += type(value) not in NUMBERS
        _insert(self.buckets.setdefault(index_key(value), []), token)

    def delete(self, token: Token) -> None:
        value = token.field(self.position)
        self.non_numbers -= type(value) not in NUMBERS
        key = index_key(value)
        _delete(self.buckets[key], token)
        if not self.buckets[key]:
            del self.buckets[key]


class TokenIndex:
    """The tokens of one name, oldest first, with an index for each column that a guard has needed."""

    __slots__ = ("columns", "tokens")

    def __init__(self) -> None:
        self.tokens: list[Token] = []
        self.columns: dict[int, Column] = {}

    def column(self, position: int, budget: Budget) -> Column:
        if position not in self.columns:
            budget.charge(len(self.tokens))
            column = self.columns[position] = Column(position)
            for token in self.tokens:
                column.insert(token)
        return self.columns[position]


class Pool(MemoryLimited):
    """A set of tokens that any number of machines share.

    `undo` must be the log of the runs that use the pool.
    """

    def __init__(self, undo: UndoLog) -> None:
        super().__init__(MAX_POOL_KEPT, "the tokens of this pool hold")
        self._undo = undo
        self._count = 0
        self._thrown: dict[tuple[int, str], Token] = {}
        self._owned: dict[int, dict[Token, None]] = {}
        self.indexes: dict[str, TokenIndex] = {}
        self.next_serial = 0

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Token]:
        """All tokens, oldest first. The pool may change meanwhile."""
        return iter(sorted(self.roots(), key=BY_AGE))

    def roots(self) -> Iterable[Token]:
        return (token for index in self.indexes.values() for token in index.tokens)

    def owned_by(self, owner: Receiver) -> list[Token]:
        """The owner's tokens, posted ones too, oldest first."""
        return sorted(self._owned.get(id(owner), ()), key=BY_AGE)

    def throw(self, owner: Receiver, name: str, args: Sequence[Value] = (), scope: object = None) -> Token:
        """Add a token as the youngest. It replaces any of that name that the owner threw before."""
        self._check_room(args, replaces=self.exists(owner, name))
        self.dispose(owner, name)
        return self._add(Token(self, owner, name, tuple(args), scope, lasting=True))

    def post(self, owner: Receiver, name: str, args: Sequence[Value] = (), scope: object = None) -> Token:
        """Add a token for a one-off event.

        It replaces nothing, and `throw`, `dispose` and `exists` ignore it. Even a full pool accepts it, so
        that one script's tokens cannot stop things from happening.
        """
        self._check_room(args, replaces=True)
        return self._add(Token(self, owner, name, tuple(args), scope, lasting=False))

    def dispose(self, owner: Receiver, name: str) -> None:
        if token := self._thrown.get((id(owner), name)):
            self.remove(token)

    def exists(self, owner: Receiver, name: str) -> bool:
        return (id(owner), name) in self._thrown

    def remove(self, token: Token) -> None:
        """Take a token out, if it is still in."""
        if token.alive:
            self._undo.record(self._link, token)
            self._unlink(token)

    def _check_room(self, args: Sequence[Value], replaces: bool) -> None:
        check_args(args)
        if not replaces and self._count >= MAX_TOKENS:
            hint = "Consume or dispose of those that have done their work."
            raise ScriptError(f"a pool may hold at most {MAX_TOKENS:,} tokens", hint=hint)

    def _add(self, token: Token) -> Token:
        self.next_serial += 1
        self._undo.record(self._unlink, token)
        self._link(token)
        return token

    def _link(self, token: Token) -> None:
        token.alive = True
        self._count += 1
        if token.lasting:
            self._thrown[id(token.owner), token.name] = token
        self._owned.setdefault(id(token.owner), {})[token] = None
        # Undoing brings back the same index that was dropped, which a search may still be reading.
        index = self.indexes[token.name] = token.index
        _insert(index.tokens, token)
        for column in index.columns.values():
            column.insert(token)

    def _unlink(self, token: Token) -> None:
        token.alive = False
        self._count -= 1
        owner = id(token.owner)
        if token.lasting:
            del self._thrown[owner, token.name]
        del self._owned[owner][token]
        if not self._owned[owner]:
            del self._owned[owner]
        _delete(token.index.tokens, token)
        for column in token.index.columns.values():
            column.delete(token)
        if not token.index.tokens:
            del self.indexes[token.name]


def check_args(args: Sequence[Value]) -> None:
    if len(args) > MAX_TOKEN_ARGS:
        raise ScriptError(f"a token may have at most {MAX_TOKEN_ARGS} arguments")


def _insert(tokens: list[Token], token: Token) -> None:
    if tokens and tokens[-1].serial > token.serial:
        insort(tokens, token, key=BY_AGE)
    else:
        tokens.append(token)


def _delete(tokens: list[Token], token: Token) -> None:
    if tokens[-1] is token:
        tokens.pop()
    else:
        del tokens[0 if tokens[0] is token else bisect_left(tokens, token.serial, key=BY_AGE)]
