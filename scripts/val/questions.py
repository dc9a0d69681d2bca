"""The questions that reachability.py asks, and its attempts to answer them."""

from typing import NamedTuple

from scripts.val.formatting import brief, show_fact
from scripts.val.relaxed_rules import ABSENT, HOLDS, RelaxedRule
from scripts.val.terms import LIST, Key, Pattern, Slot, Term

Support = tuple["Question", Pattern, "Support"] | None  # the answers that a proof has used, last first
ANY = Slot(0)  # which is shown as _


class Question:
    """Asks which facts that match a pattern could be made to hold, and collects the answers."""

    __slots__ = ("answers", "furthest", "is_on_way", "key", "kind", "pattern", "waiting")

    def __init__(self, kind: int, key: Key, pattern: Pattern) -> None:
        self.kind, self.key, self.pattern = kind, key, pattern
        self.answers: dict[Pattern, Support] = {}
        self.waiting: list[Attempt] = []
        self.furthest: tuple[Attempt, Question] | None = None  # the best attempt, and what it awaits
        self.is_on_way = False  # some move depends on the answer

    def __str__(self) -> str:
        args = [ANY if arg is None else arg for arg in self.pattern]
        if self.kind > HOLDS:
            item, args[self.kind - 1] = args[self.kind - 1], ANY
        text = show_fact((self.key[0].lstrip("\0"), *args))
        if self.kind > HOLDS:
            text += f" with {show_fact((LIST, item))[1:-1]} in its list"
        return brief(f"\\+ {text}" if self.kind == ABSENT else text)


class Attempt(NamedTuple):
    """A relaxed rule whose first `done` claims are proved, and which waits for the next."""

    question: Question
    relaxed: RelaxedRule
    done: int
    values: list[Term | None]
    support: Support

    @property
    def progress(self) -> tuple[int, int]:
        """Ranks stuck attempts, to choose one to report. On a tie, the more specific rule wins."""
        return self.done, len(self.relaxed.claims)
