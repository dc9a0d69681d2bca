"""Phrases that mean a command, which are declared beside it.

    "pick * up"                  `pick the lamp up` is `take the lamp`
    "look under|behind *"        a bar parts the words that may stand in one place
    "search * -> in *"           `search bag` is `look in bag`

`*` stands for one or more words. The command is given what follows `->`, or else the words of the `*`.
The first word has no bar, and also stands for the other names of the command that it names.
"""

import re
from functools import cached_property

_LONGEST = 400  # characters, which is two phrases


class Wording:
    def __init__(self, declaration: str) -> None:
        self.phrase, arrow, args = declaration.partition(" -> ")
        self.first_word, *self._others = self.phrase.split()
        self.length = len(self._others) - self._others.count("*")  # the longest wording is tried first
        self.is_one_word = not self._others
        self._args = args if arrow else " ".join("*" * self._others.count("*"))

    def match(self, rest: str) -> str | None:
        """Return the command's arguments, if `rest` is what may follow the first word."""
        found = self._pattern.fullmatch(rest) if len(rest) <= _LONGEST else None
        if found is None:
            return None
        filled = iter(found.groups())
        return re.sub(r"\*", lambda _: next(filled), self._args)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        words = (r"(\S.*?)" if word == "*" else f"(?:{word})" for word in self._others)
        return re.compile(" +".join(words), re.IGNORECASE)
