"""A line as a kit's command is given it. Every public name here is part of the interface."""

import re
from collections.abc import Callable, Sequence

from server.commands import finding
from server.commands.context import Context
from server.scripting.mogemoge.event_queue import EventQueue
from server.text.matching import AnyNamed, Named
from server.text.noun_phrases import count_of
from server.world.entities import Actor, Thing
from server.world.refusal import Refusal

LARGEST_COUNT = 1_000_000_000_000

# Whatever was meant as a number. `2.sword` is the second sword, and is not one.
_NUMBER = re.compile(r"(?i)([-+−]? ?\.?\d[\d.,/_]*(?:e[-+]?\d+)?)(?<!\.)(?: *[x*])? +(\S.*)")
_WHOLE = re.compile(r"(?a)\+?(?:\d+|\d{1,3}(?:,\d{3})+)")


class Line:
    def __init__(self, ctx: Context[Actor], events: EventQueue) -> None:
        self._ctx, self._events = ctx, events
        self.actor = ctx.actor
        self.words = ctx.args  # all that follows the command's own word

    def require_words(self, question: str) -> str:
        """Return the words, or refuse with the question and how the command is typed."""
        if not self.words:
            raise self._ctx.ask_again(question)
        return self.words

    def matches(self, phrase: str, candidates: Sequence[Named]) -> bool:
        return finding.names(self._ctx, phrase, candidates)

    def find(self, phrase: str, candidates: Sequence[AnyNamed]) -> AnyNamed:
        """Return the one candidate that a phrase names. Raises Refusal."""
        return finding.one_here(self._ctx, phrase, candidates)

    def find_person(self, phrase: str) -> Actor:
        """Return the player or NPC here whom a phrase names. Raises Refusal."""
        return finding.person_here(self._ctx, phrase)

    def for_each(
        self,
        phrase: str,
        candidates: Sequence[Thing],
        action: Callable[[Thing], None],
        missing: str = "You aren't carrying {}.",
    ) -> None:
        """Do an action with each thing that a phrase names, until one is refused.

        If it names none, the line is refused with `missing`, in which {} stands for the phrase.
        """
        things = finding.several(self._ctx, phrase, candidates, missing)
        finding.for_each(self._ctx, self._events, things, action)

    def split_count(self, phrase: str) -> tuple[int | None, str]:
        """Split off a count, as in `3 buns` or `three buns`. Raises Refusal for one such as -1 or 2.5."""
        if (found := _NUMBER.fullmatch(phrase)) is None:
            count, rest = count_of(phrase)
        elif _WHOLE.fullmatch(found[1]):
            count, rest = int(found[1].replace(",", "").lstrip("+0")[:20] or 0), found[2]
        else:
            count, rest = 0, ""
        if count is not None and not 1 <= count <= LARGEST_COUNT:
            raise Refusal(f"An amount is a whole number, from 1 to {LARGEST_COUNT:,}.")
        return count, rest
