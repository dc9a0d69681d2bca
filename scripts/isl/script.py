"""A compiled ISL script, and its parts."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from scripts.errors import Place, ScriptError, Source
from scripts.isl.constraint_network import Network
from scripts.isl.path_consistency import Constraint
from scripts.mogemoge.frames import Frame
from scripts.mogemoge.runtime import Cell, Run


class Wish(NamedTuple):
    """A request to start, stop or forget an interval. Wishes sort in source order."""

    at: int
    verb: str  # start, stop or forget
    interval: int
    cycle: int | None = None  # the number of the `cycle` interval that made it, if one did


class Context(Protocol):
    """The cycle in progress, as compiled functions and conditions read and change it."""

    run: Run
    frame: Frame
    cells: Mapping[int | None, list[Cell]]  # the DATA variables that each interval's code sees
    states: bytearray  # by interval

    def set_state(self, number: int, state: int) -> None: ...

    def set_duration(self, number: int, seconds: tuple[float, float]) -> None: ...

    def wish_later(self, wishes: Iterable[Wish]) -> None: ...


Action = Callable[[Context], Any]  # a compiled function, condition or number


@dataclass(frozen=True, slots=True)
class When:
    """A compiled `when`: a condition, and the wishes to make while it holds."""

    at: int
    parent: int | None
    holds: Action
    wishes: tuple[Wish, ...]


@dataclass(frozen=True, slots=True)
class Interval:
    """One compiled interval. Intervals refer to each other by their numbers in the script."""

    name: str
    at: int
    display: bool
    parent: int | None
    functions: Mapping[str, Action]  # by START, STOP, STATE and FORGET
    duration: Action | None  # gives the least and the most seconds
    fixed_duration: tuple[float, float] | None  # the same, if neither is code
    sets_duration: bool  # whether one of its functions has `set-duration`
    variables: tuple[str, ...]  # of its DATA
    family: int  # the group of it and all that it nests, lists as a sequence or repeats as a cycle
    sequences: int  # the group of the sequences that it is in


@dataclass(frozen=True, slots=True)
class Script:
    """A compiled ISL script. It holds no state, so any number of machines can run it."""

    source: Source
    checksum: int  # tells an edited script from the one that a saved state came from
    intervals: tuple[Interval, ...]  # in source order, by which they are numbered
    numbers: Mapping[str, int]
    constraints: tuple[Constraint, ...]
    network: Network
    sensors: int  # a group
    setup: tuple[Action, ...]  # every DECLARE, then every DATA
    readings: tuple[tuple[int, Action], ...]  # the STATE functions, in source order
    whens: tuple[When, ...]
    cycles: tuple[Wish, ...]  # for each `cycle` interval, its wish to start the one it repeats
    cycle_steps: int  # the price of the work that every cycle does
    uses_chance: bool
    mistakes: tuple[ScriptError, ...]  # in its conditions; they do not stop it from loading

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.numbers)

    @property
    def displayed(self) -> tuple[str, ...]:
        """The intervals for a timeline: those with `display`, or all if none has it."""
        return tuple(each.name for each in self.intervals if each.display) or self.names

    def place(self, at: int) -> Place:
        return Place(self.source, at)
