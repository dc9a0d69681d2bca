"""The question that a player is asked when a name fits several things, and how an answer is read."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from server.text import english
from server.text.matching import Named, words_of
from server.text.noun_phrases import select, select_literally
from server.world.refusal import Refusal

MOST_CHOICES = 8


class _Choice(NamedTuple):
    keywords: tuple[str, ...]
    name_words: tuple[str, ...]
    meaning: Named


class Question(Refusal):
    """Refuses a command for now. If the next line answers, the command is run again with that answer."""

    def __init__(self, phrase: str, choices: Mapping[str, Named]) -> None:
        """`choices` are by the names under which the player is shown them."""
        shown = list(choices)[:MOST_CHOICES]
        more = [f"one of {len(choices) - len(shown):,} more"] if len(choices) > len(shown) else []
        super().__init__(f"Which one: {english.listed([*shown, *more], 'or')}?")
        self.phrase = phrase
        self._choices = [
            _Choice(words_of(name) + each.keywords, words_of(name), each) for name, each in choices.items()
        ]

    def read(self, line: str) -> Sequence[Named]:
        """Return what a line chooses, by words, by a number or by an ordinal. Empty if it is no answer."""
        line = line.strip(" .!")
        if line.isascii() and line.isdigit():
            line += "th"
        chosen = select_literally(line, self._choices)
        if not chosen.found:
            chosen = select(line, self._choices)
        if not chosen.found:
            chosen = select(f"{line} one", self._choices)  # the second
        if len(chosen.rivals) > 1:
            raise self
        return [choice.meaning for choice in chosen.found]
