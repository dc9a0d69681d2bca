"""Reads the name of a world's command, such as `pull lever` or `talk me`, as a verb and its object."""

from server.text.directions import exit_name
from server.text.english import ARTICLES
from server.text.matching import split_words

Part = tuple[str, ...]  # the words for one thing, or one linking word

ITSELF: Part = ("me",)
PASSED_OVER = ARTICLES | {"to", "at", "with"}
LINKING_WORDS = ("to", "at", "with", "about", "for", "from", "in", "into", "on", "onto", "under", "behind")


def verb_and_object(phrase: str) -> tuple[str, tuple[Part, ...]]:
    """Returns the first word, and the other parts. In `put red coin in me`: `red coin`, `in` and `me`."""
    verb, _, rest = phrase.partition(" ")
    words = split_words(rest)
    parts: list[Part] = [()]
    for at, word in enumerate(words, 1):
        if word in PASSED_OVER and not (word == "a" and at == len(words)):  # as in `lever A`
            parts += [()] * (word not in ARTICLES)
        elif word in LINKING_WORDS or (word,) == ITSELF:
            parts += [(word,), ()]
        elif word not in parts[-1]:
            parts[-1] += (word,)
    return exit_name(verb), tuple(filter(None, parts))
