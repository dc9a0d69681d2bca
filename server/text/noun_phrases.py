"""Reads the English round a name: `the second sword`, `3 coins`, `both keys`, `torches`, `the red one`."""

import re
from collections.abc import Sequence
from typing import Generic, NamedTuple

from server.text.english import singulars
from server.text.matching import (
    AnyNamed,
    best_matches,
    has_words,
    matching,
    selector_of,
    split_words,
    words_of,
)

_NUMBERS = "one two three four five six seven eight nine ten eleven twelve"
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_COUNTS = {word: number for number, word in enumerate(_NUMBERS.split(), 1)}
_COUNTS |= {"a single": 1, "a couple": 2, "a dozen": 12, "fifteen": 15, "twenty": 20}
_PLACES = {word: number for number, word in enumerate(_ORDINALS.split(), 1)} | {"other": 2, "last": -1}

_DETERMINER = re.compile(r"(?ai)^(?:(?:the|my|your|this|that|these|those|any|another|of) +)+")
_COUNT = re.compile(rf"(?ai)([0-9]{{1,9}})(?: *[*x] +| *\*| +)|({'|'.join(_COUNTS)}) +")
_EVERY = re.compile(r"(?ai)(?:all|everything|every|each|both)(?:$|[. ] *)")
_PLACE_BEFORE = re.compile(rf"(?ai)(?:([0-9]{{1,6}})(?:st|nd|rd|th|\.)|({'|'.join(_PLACES)})\b) *(.*)")
_PLACE_AFTER = re.compile(r"(?ai)(.+?)(?: +(?:#|number +)?|[.#])([0-9]{1,6})")


class Selection(NamedTuple, Generic[AnyNamed]):
    """What a phrase picks from some candidates."""

    found: list[AnyNamed]
    rivals: list[AnyNamed]  # if it asked for one, and did not say which: all that it fits equally well
    is_literal: bool = False  # a script's `find` reads the phrase in the same way
    shortfall: int = 0  # if it asked for more than there are: how many there are


def count_of(phrase: str) -> tuple[int | None, str]:
    """Splits off a count: `three buns` gives 3 and `buns`. The count is None if there is none."""
    phrase = _DETERMINER.sub("", phrase)
    count = _COUNT.match(phrase)
    if count is None or count.end() == len(phrase):
        return None, phrase
    number = int(count[1]) if count[1] else _COUNTS[count[2].casefold()]
    return number, _DETERMINER.sub("", phrase[count.end() :])


def select_literally(phrase: str, candidates: Sequence[AnyNamed]) -> Selection[AnyNamed]:
    """Takes every word as part of a name, apart from `the`, `all.` and `2.`."""
    number, words = selector_of(phrase)
    if number is None:
        return Selection(matching(words, candidates), [], True)
    if not (words and number):
        return Selection([], [])
    if number > 1 or re.search(r"\b1\.", phrase):
        return Selection(matching(words, candidates)[number - 1 : number], [], True)
    best = best_matches(words, candidates)
    return Selection(best[:1], best, True)


def select(phrase: str, candidates: Sequence[AnyNamed]) -> Selection[AnyNamed]:
    """Reads a phrase as English, with a word for all, a count, an ordinal or a plural."""
    phrase = _DETERMINER.sub("", phrase)
    if every := _EVERY.match(phrase):
        count, name = count_of(phrase[every.end() :])  # all three coins
        is_bare = name.lower() in ("", "them", "it", "things", "items", "here")
        return Selection(list(candidates) if is_bare else _named(name, candidates)[0], [])
    count, name = count_of(phrase)
    if count is not None and (near := _named(name, candidates)[0]):
        return Selection(near[:count], []) if count <= len(near) else Selection([], [], shortfall=len(near))
    if place := _PLACE_BEFORE.fullmatch(phrase):
        number, name = int(place[1]) if place[1] else _PLACES[place[2].casefold()], place[3]
        near = list(candidates) if name.lower() == "one" else _named(name, candidates)[0]
        if number == 2 and len(near) == 1 and place[2] and place[2].lower() == "other":
            number = 1  # the first has been taken
        return Selection(near[number - 1 : number] if number >= 0 else near[-1:], [])
    if place := _PLACE_AFTER.fullmatch(phrase):
        return Selection(_named(place[1], candidates)[0][int(place[2]) - 1 : int(place[2])], [])
    near, is_plural = _named(phrase, candidates)
    if is_plural or not near:
        return Selection(near, [])
    return Selection(near[:1], best_matches(_words(phrase), near))


def _words(name: str) -> tuple[str, ...]:
    return words_of(re.sub(r"(?ai)(?<=\S) +ones?$", "", name))


def _named(name: str, candidates: Sequence[AnyNamed]) -> tuple[list[AnyNamed], bool]:
    """Returns all that answer to a name, and whether it is a plural."""
    words = _words(name)
    if not words:
        return [], False
    if near := matching(words, candidates):
        return near, split_words(name)[-1] == "ones"
    for index in reversed(range(len(words))):  # loaves of bread
        for singular in singulars(words[index]):
            whole = [each for each in candidates if has_words((singular,), each)]
            if near := matching((*words[:index], singular, *words[index + 1 :]), whole):
                return near, True
    return [], False
