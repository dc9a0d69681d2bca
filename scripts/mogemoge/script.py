"""Compiled Mogemoge code, as the compiler hands it to a machine."""

from dataclasses import dataclass

from scripts.mogemoge import syntax as s
from scripts.mogemoge.frames import Code, Routine
from scripts.mogemoge.guard_analysis import Comparison


@dataclass(frozen=True, slots=True)
class Rule:
    """A compiled `join`. The guard and the body share a frame, whose parameters the patterns fill."""

    patterns: tuple[s.Pattern, ...]
    guard: Code | None
    guard_steps: int
    comparisons: tuple[Comparison, ...]
    token_about_self: str | None
    body: Routine


@dataclass(frozen=True, slots=True)
class Script:
    """A compiled file. It holds no state, so any number of machines can load it."""

    top_level: Routine
    rules: tuple[Rule, ...]


@dataclass(frozen=True, slots=True)
class Snippet:
    """Compiled statements for `Machine.execute`. It holds no state."""

    routine: Routine
