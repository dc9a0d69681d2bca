"""Finds where the first command of a line ends, and drops the polite words and punctuation round it.

None of this is applied to free text. A mark or a word that is part of a name in sight is left alone, so
`look at St. Anne` and `take salt and pepper` are each one command.
"""

import re
from collections.abc import Callable, Sequence

from server.text.matching import Named, has_words, matching, words_of

_POLITE_START = re.compile(
    r"(?:please|pls|kindly|now|then|and|just|ok|okay|let'?s|let me|try to|(?:can|could|may) i"
    r"|(?:can|could|would|will) you|i (?:want to|wanna|would like to|will|need to)|i'd like to|i'll)"
    r"[ ,]+(?=\S)",
    re.IGNORECASE,
)
_POLITE_END = re.compile(r"(?<![^ ,])(please|pls|thanks|thank you|now|again|too)$", re.IGNORECASE)
_SEPARATOR = re.compile(r";|[.!?] |(?<![^ ,])(?:and +)?then[ ,]|(?P<weak>,|(?<![^ ,])and )", re.IGNORECASE)
_TITLES = ("mr", "mrs", "ms", "dr", "st", "mt", "no")
_MOST_TRIED = 30

PUNCTUATION = " .,;!?"
Sight = Callable[[], Sequence[Named]]


def without_polite_start(line: str) -> str:
    polite = _POLITE_START.match(line)
    return line[polite.end() :] if polite else line


def without_polite_end(words: str, sight: Sight) -> str:
    """Drop end punctuation and words such as `please`."""
    words = words.rstrip(PUNCTUATION)
    for _ in range(3):
        polite = _POLITE_END.search(words)
        if polite is None or any(has_words(words_of(polite[1]), each) for each in sight()):
            break
        words = words[: polite.start()].rstrip(PUNCTUATION)
    return words


def split_chain(args: str, starts_command: Callable[[str], bool], sight: Sight) -> tuple[str, str]:
    """Return the arguments of a line's first command, and the commands that follow.

    `;`, a full stop and `then` end a command. `and` and a comma do so before the word of another.
    """
    for _, mark in zip(range(_MOST_TRIED), _SEPARATOR.finditer(args), strict=False):
        before, after = args[: mark.start()], args[mark.end() :].lstrip(PUNCTUATION.replace("!", ""))
        last, next_word = before.rpartition(" ")[2].casefold(), after.partition(" ")[0].casefold()
        next_word = next_word.partition(";")[0].rstrip(PUNCTUATION)
        is_command, following = starts_command(next_word), words_of(next_word)
        if mark["weak"]:
            is_name = not is_command or any(has_words(following, each) for each in sight())
        elif mark[0] == ";" or not following:
            is_name = False
        elif mark[0] == ". " and (last in _TITLES or (not is_command and (last.isdigit() or last == "all"))):
            is_name = True
        else:
            near = matching(words_of(f"{last} {mark[0]} {next_word}"), sight())
            is_name = any(not is_command or has_words(following, each) for each in near)
        if not is_name:
            return before.rstrip(PUNCTUATION), after
    return args, ""
