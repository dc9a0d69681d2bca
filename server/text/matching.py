"""Finds what a player means by a name: `lamp`, `the BR la`, `2.lamp`, `all` or `all.lamp`.

Scripts find things in the same way. noun_phrases.py adds ordinals, counts and plurals for commands.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Protocol, TypeVar

from anyascii import anyascii

from server.text.english import ARTICLES


class Named(Protocol):
    """Anything that a player can refer to by its keywords."""

    @property
    def keywords(self) -> tuple[str, ...]: ...

    @property
    def name_words(self) -> tuple[str, ...]:
        """The words of a thing's name as it is shown. Anything but a thing has none."""


AnyNamed = TypeVar("AnyNamed", bound=Named)

LONGEST_PHRASE = 200
_SELECTOR = re.compile(r"(all|everything)(?:$|[. ]\s*)|([0-9]{1,6})\.\s*", re.IGNORECASE)
# Accents, the vowel points of Hebrew and Arabic, variation selectors, joiners and apostrophes.
_OPTIONAL = re.compile(
    r"[\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u064b-\u065f\u0670\ufe00-\ufe0f\u200c\u200d'’]"
)
# Thai, Lao, Myanmar, Khmer, kana and Han, which are written without spaces.
_UNSPACED = re.compile(
    r"[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]"
)

# How well words fit a candidate, from the best.
_EXACT_NAME, _WHOLE_KEYWORDS, _STARTS_KEYWORDS, _WHOLE_WORDS, _PARTS_OF_WORDS, _NO_FIT = range(6)


def split_words(text: str) -> list[str]:
    """Splits text into words. Case, accents and strokes are dropped, since not every client types them."""
    plain = _OPTIONAL.sub("", unicodedata.normalize("NFKD", text[:LONGEST_PHRASE].casefold()))
    return re.findall(r"[a-z0-9]+", plain) if plain.isascii() else "".join(map(_folded, plain)).split()


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """Returns the words to match by: each once, and no articles. The last letter of `lever A` is none."""
    words = split_words(text)
    kept = [word for word in words if word not in ARTICLES]
    return tuple(dict.fromkeys([*kept, "a"] if kept and words[-1] == "a" else kept)) or tuple(words)


def address_in(zone: str, id: str) -> str:
    """Returns the full address, `zone/id`, of an id written in `zone`. A full address keeps its own zone."""
    return (id if "/" in id else f"{zone}/{id}").lower()


@lru_cache(maxsize=256)
def selector_of(phrase: str) -> tuple[int | None, tuple[str, ...]]:
    """Returns which match a phrase asks for, or None for all of them, and the words to match."""
    phrase = re.sub(r"(?i)^(?:the|my) +", "", phrase)
    selector = _SELECTOR.match(phrase)
    words = words_of((phrase[selector.end() :] if selector else phrase)[:LONGEST_PHRASE])
    return 1 if selector is None else None if selector[1] else int(selector[2]), words


def means_all(phrase: str) -> bool:
    """Whether the phrase asks for every match, as `all` and `all.lamp` do."""
    return selector_of(phrase)[0] is None


def find(phrase: str, candidates: Iterable[AnyNamed]) -> list[AnyNamed]:
    """Returns the candidates that a phrase refers to: one at most, unless the phrase starts with `all`."""
    number, words = selector_of(phrase)
    if number is None:
        return matching(words, candidates)
    return matching(words, candidates)[number - 1 : number] if words and number else []


def starts_words(words: tuple[str, ...], keywords: tuple[str, ...]) -> bool:
    """Whether each of the words is the start of some keyword."""
    return all(any(keyword.startswith(word) for keyword in keywords) for word in words)


def has_words(words: Iterable[str], candidate: Named) -> bool:
    """Whether each of the words is a whole word of the candidate's keywords or name."""
    return all(word in candidate.keywords or word in candidate.name_words for word in words)


def matching(words: tuple[str, ...], candidates: Iterable[AnyNamed]) -> list[AnyNamed]:
    """Returns every candidate that answers to the words.

    An exact name comes first, then whole keywords, then the starts of keywords. The other words of a name
    count only if no keywords fit.
    """
    candidates = list(candidates)
    if not words:
        return candidates
    fits = [(fit, each) for each in candidates if (fit := _fit(words, each)) < _NO_FIT]
    if not fits and len(words) > 1 and words[-1] == "a":  # so it was an article after all
        return matching(words[:-1], candidates)
    fits.sort(key=lambda pair: pair[0])
    return [each for fit, each in fits if fit <= _STARTS_KEYWORDS] or [each for _, each in fits]


def best_matches(words: tuple[str, ...], candidates: Iterable[AnyNamed]) -> list[AnyNamed]:
    """Returns the first match, and those that the words fit just as well."""
    near = matching(words, candidates)
    best = _fit(words, near[0]) if near else _NO_FIT
    return [each for each in near if _fit(words, each) == best]


def _fit(words: tuple[str, ...], candidate: Named) -> int:
    return _fit_of_words(words, candidate.keywords, candidate.name_words)


@lru_cache(maxsize=1024)  # a heap is mostly copies of a few things
def _fit_of_words(words: tuple[str, ...], keywords: tuple[str, ...], name: tuple[str, ...]) -> int:
    if words == name:
        return _EXACT_NAME
    if starts_words(words, keywords):
        return _WHOLE_KEYWORDS if all(word in keywords for word in words) else _STARTS_KEYWORDS
    every = keywords + name
    if all(word in every for word in words):
        return _WHOLE_WORDS
    for word in words:
        is_unspaced = not word.isascii() and _UNSPACED.search(word)
        if not any(word in each if is_unspaced else each.startswith(word) for each in every):
            return _NO_FIT
    return _PARTS_OF_WORDS


def _folded(character: str) -> str:
    """Returns what a character counts as in a word, or a space if it parts words."""
    if character.isalpha() and unicodedata.name(character, "").startswith("LATIN"):
        return "".join(filter(str.isalnum, anyascii(character).lower()))
    is_vowel_sign = unicodedata.category(character).startswith("M")
    return character if character.isalnum() or is_vowel_sign else " "
