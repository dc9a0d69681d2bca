"""The types that running code and its host pass to each other: values, `Host` and `Run`.

A value is nil (None), a boolean, a number, a text (str), a list, a map, an object or a method. These types
are defined together because each needs the others: a method is called with a run, a run has a host, and a
host is given values. The operations on values are in values.py.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from enum import Enum
from itertools import islice
from random import Random
from typing import Final, Protocol, TypeAlias, TypeVar

from scripts.budget import Budget
from scripts.errors import Place, ScriptError, placed, suggest
from scripts.mogemoge.limits import CALL_STEPS, ENTRY_DEPTH, MAX_DEPTH, MAX_LIST, NEW_ITEM_STEPS
from scripts.mogemoge.memory_limit import Container, MemoryLimited
from scripts.undo import UndoLog

T = TypeVar("T")

_NAMES_SCANNED = 1000
_NAMES_COMPARED = 30


class Missing(Enum):
    """The result of looking up a name that does not exist. None cannot say that, since it is nil."""

    MISSING = "missing"


MISSING: Final = Missing.MISSING


class List(Container):
    """A script's list.

    `on_change` is called after each change, and may refuse it with a ScriptError. A change to an inner list
    calls only that list's `on_change`, and an undo calls none.
    """

    __slots__ = ("items", "on_change")

    def __init__(self, items: list[Value], on_change: Callable[[Run], None] | None = None) -> None:
        self.items = items
        self.on_change = on_change

    def contents(self) -> Iterable[object]:
        return self.items

    def splice(self, run: Run, start: int, stop: int, items: list[Value]) -> None:
        """Put `items` in place of those from `start` to `stop`. Every change to a list comes through here."""
        growth = len(items) - (stop - start)
        check_list(len(self.items) + growth)
        moved = len(self.items) - stop if growth else 0
        run.budget.charge(2 + len(items) + moved // 256)
        run.undo.record(self.items.__setitem__, slice(start, start + len(items)), self.items[start:stop])
        self.items[start:stop] = items
        if self.on_change:
            self.on_change(run)


class Map(Container):
    """A script's map, whose entries stay in the order in which they were added. `on_change` is as in List.

    Keys must have passed `values.map_key`.
    """

    __slots__ = ("_entries", "_is_in_order", "_next_rank", "on_change")

    def __init__(self, on_change: Callable[[Run], None] | None = None) -> None:
        self.on_change = on_change
        # Each value has a rank, so that undoing a removal need not copy the map to put the entry back.
        self._entries: dict[Value, tuple[int, Value]] = {}
        self._next_rank = 0
        self._is_in_order = True

    def __len__(self) -> int:
        return len(self._entries)

    def __contains__(self, key: Value) -> bool:
        return key in self._entries

    def get(self, key: Value) -> Value:
        return self._entries[key][1] if key in self._entries else None

    def items(self) -> Iterator[tuple[Value, Value]]:
        if not self._is_in_order:
            self._entries = dict(sorted(self._entries.items(), key=lambda entry: entry[1][0]))
            self._is_in_order = True
        return ((key, value) for key, (_, value) in self._entries.items())

    def contents(self) -> Iterable[object]:
        return (part for entry in self.items() for part in entry)

    def fill(self, entries: Iterable[tuple[Value, Value]]) -> Map:
        """Add entries to a map that is being made. A nil key, as for a thing that is gone, adds none."""
        for key, value in entries:
            if key is not None:
                self._set(key, value)
        return self

    def put(self, run: Run, key: Value, value: Value) -> None:
        if key not in self._entries:
            check_map(len(self._entries) + 1)
        self._before_change(run, key)
        self._set(key, value)
        if self.on_change:
            self.on_change(run)

    def remove(self, run: Run, key: Value) -> bool:
        """Take an entry out. False if there was none."""
        if key not in self._entries:
            return False
        self._before_change(run, key)
        del self._entries[key]
        if self.on_change:
            self.on_change(run)
        return True

    def _set(self, key: Value, value: Value) -> None:
        self._next_rank += 1
        self._entries[key] = self._entries[key][0] if key in self._entries else self._next_rank, value

    def _before_change(self, run: Run, key: Value) -> None:
        run.budget.charge(NEW_ITEM_STEPS)
        run.undo.record(self._put_back, key, self._entries.get(key))

    def _put_back(self, key: Value, entry: tuple[int, Value] | None) -> None:
        if entry is None:
            del self._entries[key]
        else:
            self._is_in_order &= key in self._entries
            self._entries[key] = entry


class Object(Container):
    """An object that a script made: a set of named variables."""

    __slots__ = ("variables",)

    def __init__(self, variables: dict[str, Value]) -> None:
        self.variables = variables

    def contents(self) -> Iterable[object]:
        return self.variables.values()

    def has(self, name: str) -> bool:
        return name in self.variables

    def get(self, run: Run, name: str) -> Value | Missing:
        return self.variables.get(name, MISSING)

    def set(self, run: Run, name: str, value: Value) -> None:
        store(run, self.variables, name, value)

    def names(self) -> Iterable[str]:
        return self.variables


class HostObject(ABC):
    """The base for the host's own objects, such as rooms. One can be `self` and can own tokens.

    It is compared by identity, so hand out the same one each time. The host records its own changes in
    `run.undo`, and charges for any work beyond a step or two. Its ScriptErrors need no place.
    """

    __slots__ = ()

    @abstractmethod
    def has(self, name: str) -> bool:
        """Whether the bare `name` means this object's variable while it is `self`. Keep it cheap."""

    @abstractmethod
    def get(self, run: Run, name: str) -> Value | Missing:
        """The value of `x.name`. MISSING becomes an error with a suggestion from `names`."""

    def fallback_method(self, name: str) -> Value | Missing:
        """The method that `x.name(...)` calls if `x.name` is no method."""
        return MISSING

    @abstractmethod
    def set(self, run: Run, name: str, value: Value) -> None:
        """Do `x.name = value`, or refuse with a ScriptError."""

    @abstractmethod
    def names(self) -> Iterable[str]:
        """The names to suggest when one is misspelt."""

    @abstractmethod
    def text(self) -> str:
        """The text that `print` shows for this object."""


class Method(Container):
    """The base for any value that can be called."""

    __slots__ = ()

    @property
    def place(self) -> Place | None:
        """Where it was written, if in a script."""
        return None

    def invoke(self, run: Run, args: list[Value], receiver: Receiver | None) -> Value:
        """Call it from compiled code. A host uses `call` instead, which also counts the depth."""
        raise NotImplementedError


class Builtin(Method):
    """A Python function that scripts can call.

    It gets exactly `arity` arguments, or all that were passed if `arity` is None.
    """

    __slots__ = ("arity", "function", "name")

    def __init__(self, name: str, function: Callable[[Run, list[Value]], Value], arity: int | None) -> None:
        self.name = name
        self.function = function
        self.arity = arity

    def invoke(self, run: Run, args: list[Value], receiver: Receiver | None) -> Value:
        return self.function(run, args if self.arity is None else fit(args, self.arity))


class _AuthorisedMethod(Method):
    """A method that runs with the principals under which it was made, as well as those of its caller."""

    __slots__ = ("method", "principals")

    def __init__(self, method: Method, principals: tuple[object, ...]) -> None:
        self.method = method
        self.principals = principals

    @property
    def place(self) -> Place | None:
        return self.method.place

    def contents(self) -> Iterable[object]:
        return (self.method,)

    def invoke(self, run: Run, args: list[Value], receiver: Receiver | None) -> Value:
        with run.also_on_behalf_of(self.principals):
            return self.method.invoke(run, args, receiver)


class Delegator(Method):
    """Several methods, joined by `+`, that are called in turn. None of them is itself a delegator."""

    __slots__ = ("parts",)

    def __init__(self, parts: tuple[Method, ...]) -> None:
        self.parts = parts

    @property
    def place(self) -> Place | None:
        return self.parts[0].place if self.parts else None

    def contents(self) -> Iterable[object]:
        return self.parts

    def invoke(self, run: Run, args: list[Value], receiver: Receiver | None) -> Value:
        run.budget.charge(len(self.parts) * (CALL_STEPS + len(args)))
        result = None
        for part in self.parts:
            result = part.invoke(run, args.copy(), receiver)
        return result


Receiver: TypeAlias = Object | HostObject
Value: TypeAlias = bool | int | float | str | List | Map | Object | HostObject | Method | None


def fit(args: list[Value], count: int) -> list[Value]:
    """Make `args` exactly `count` long: missing arguments are nil, and extra ones are dropped."""
    return args if len(args) == count else args[:count] + [None] * (count - len(args))


def store(run: Run, variables: dict[str, Value], name: str, value: Value) -> None:
    """Set a variable, and record how to undo that."""
    if name in variables:
        run.undo.record(variables.__setitem__, name, variables[name])
    else:
        run.undo.record(variables.pop, name)
    variables[name] = value


def check_list(length: int) -> None:
    if length > MAX_LIST:
        raise ScriptError(f"a list may have at most {MAX_LIST:,} items")


def check_map(length: int) -> None:
    if length > MAX_LIST:
        raise ScriptError(f"a map may have at most {MAX_LIST:,} entries")


class Cell(Container):
    """Holds one local variable.

    Once it is `shared` with a method it can outlive its call, so its changes are recorded for undoing.
    """

    __slots__ = ("shared", "value")

    def __init__(self, value: Value) -> None:
        self.value = value
        self.shared = False

    def contents(self) -> Iterable[object]:
        return (self.value,)

    def put(self, value: Value) -> None:
        self.value = value


class ThrownToken(Protocol):
    """The part of a token that a `throw` statement needs: the pool that has just grown."""

    @property
    def pool(self) -> MemoryLimited: ...


class Caller(Protocol):
    """The loaded script that made a call, as the called function sees it."""

    @property
    def receiver(self) -> Receiver:
        """That script's `self`."""


class Host(Protocol):
    """The services that a host provides for `print` and for the statements on tokens.

    Any of these may raise a ScriptError without a place.
    """

    def print(self, text: str) -> None:
        """Write one line. `text` has no line break at its end."""

    def throw(self, owner: Receiver, name: str, args: tuple[Value, ...]) -> ThrownToken | None:
        """Throw a token into the owner's pool. Return it, so that the pool's size can be checked."""

    def dispose(self, owner: Receiver, name: str) -> None:
        """Remove the token of that name that the owner threw, if there is one."""

    def exists(self, owner: Receiver, name: str) -> bool:
        """Whether a token of that name that the owner threw is in the pool."""

    def ignite(self) -> None:
        """Do `ignition;`. It is never called inside an ignition."""


class Run:
    """The context of one chain of calls and ignitions: its budget, undo log, random numbers and host.

    A host's function passes on the run that it was given. The engine records every lasting change in `undo`,
    and after an error the host must roll that back.
    """

    __slots__ = (
        "budget",
        "call_place",
        "caller",
        "caps_kept",
        "depth",
        "host",
        "igniting",
        "muted",
        "principals",
        "random",
        "touched",
        "undo",
    )

    def __init__(self, budget: Budget, undo: UndoLog, random: Random, host: Host) -> None:
        self.budget = budget
        self.undo = undo
        self.random = random
        self.host = host
        self.depth = 0
        self.caller: Caller | None = None  # whose code made the latest call
        self.call_place: Place | None = None  # and where
        # On whose authority the running code acts. The engine only carries this, for the host to check.
        self.principals: tuple[object, ...] = ()
        self.igniting = False
        self.muted = False  # while `why` tries a guard, `print` writes nothing
        self.caps_kept = True  # check memory limits; off where nothing outlives the run
        self.touched: dict[MemoryLimited, None] = {}  # all that may have grown in this call

    def enter(self, place: Place | None, work: Callable[..., T], *args: object) -> T:
        """Call `work(*args)`, which goes from Python into a script.

        This counts the depth and gives `place` to an error that has none. The outermost call also checks the
        memory limits when it ends.
        """
        outermost = not self.depth
        left = self.budget.left
        self.depth += ENTRY_DEPTH
        try:
            if self.depth > MAX_DEPTH:
                raise too_deep()
            result = work(*args)
            if outermost and self.caps_kept:
                steps = left - self.budget.left
                for owner in self.touched:
                    owner.account(self.budget, steps)
            return result
        except RecursionError:
            # Only a host that uses much more stack than ENTRY_DEPTH allows for gets here.
            raise placed(too_deep(), place) from None
        except ScriptError as error:
            placed(error, place)
            raise
        finally:
            self.depth -= ENTRY_DEPTH
            if outermost:
                self.touched.clear()

    @contextmanager
    def on_behalf_of(self, principals: tuple[object, ...]) -> Iterator[None]:
        """Run a block with these principals in place of the present ones."""
        before, self.principals = self.principals, principals
        try:
            yield
        finally:
            self.principals = before

    def also_on_behalf_of(self, principals: tuple[object, ...]) -> AbstractContextManager[None]:
        """Run a block with these principals as well as the present ones."""
        return self.on_behalf_of(tuple(dict.fromkeys((*self.principals, *principals))))

    def with_principals(self, method: Method) -> Method:
        """Have a method that is being made keep the present principals, whoever calls it later."""
        return _AuthorisedMethod(method, self.principals) if self.principals else method

    def check_not_igniting(self) -> None:
        if self.igniting:
            hint = "What a handler throws waits for the next ignition."
            raise ScriptError("an ignition cannot start inside an ignition", hint=hint)

    def suggest(self, name: str, known: Iterable[str]) -> str:
        """A "did you mean" hint for an unknown name.

        Its cost is bounded, and it never raises OutOfBudget, which would hide the error that the hint belongs
        to.
        """
        letters = set(name.lower())
        scanned = list(islice(known, _NAMES_SCANNED))
        alike = (other for other in scanned if len(letters.symmetric_difference(other.lower())) <= 4)
        near = list(islice(alike, _NAMES_COMPARED))
        self.budget.left -= len(scanned) + len(name) * sum(map(len, near)) // 2
        return suggest(name, near)


def too_deep() -> ScriptError:
    return ScriptError("calls are nested too deeply", hint="Look for something that keeps calling itself.")
