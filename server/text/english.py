"""Puts names, lists and numbers into English sentences."""

import re
from collections.abc import Iterable
from functools import lru_cache

from server.text.colours import MARK, has_colour, without_colour

ARTICLES = frozenset({"a", "an", "the", "some"})

# The library inflect knows these rules, but takes over two seconds to import.
_VOWEL_SOUND = re.compile(
    r"""(?!e[uw]|onc?e\b|ones|oui|u[bcfgklrstv][aeiou]|ukr|uni(?![mn]|d[ei])|unan|u[- ])[aeiouàáâäåæèéêëíîóôö]
    | h(?:our(?!i)|onest|onou?r|eir|ors\ d) | [fhlmnrsx][- .] | yt | 8 | 1[18](?:[0-9]{3})*(?![0-9])""",
    re.VERBOSE,
)
_AFTER_THE_NOUN = re.compile(
    r",| \(| (?:of|with|from|in|on|for|to|at|by|and|that|which|full|marked|named|called|labell?ed)\b"
    r"| (?:holding|containing|carrying|wearing|bearing|showing|selling)\b|-(?:of|in|at)-"
)
_SINGULAR_IN_S = re.compile(
    r".*(?:ss|(?<!men)(?<!em)us|(?<!sk)is|['’]s)|.?.|gas|lens|(?:canv|atl|pancre|christm|sassafr|bi|ali)as"
    r"|(?:cha|cosm|therm|rhinocer|asbest|eth|path)os|series|species|bellows|gallows|barracks|crossroads|summons"
)
_IRREGULAR = {"men": "man", "children": "child", "people": "person", "teeth": "tooth", "feet": "foot"}
_IRREGULAR |= {
    "mice": "mouse",
    "lice": "louse",
    "geese": "goose",
    "dice": "die",
    "oxen": "ox",
    "women": "woman",
}
# Each ending of a plural, and an ending that its singular may have.
_ENDINGS = (
    *(("s", ""), ("es", ""), ("ies", "y"), ("ves", "f"), ("ves", "fe"), ("ves", "ff"), ("zzes", "z")),
    *(("men", "man"), ("i", "us"), ("ae", "a"), ("ices", "ex"), ("ices", "ix"), ("eaux", "eau")),
)


@lru_cache(maxsize=4096)
def a(name: str) -> str:
    """Adds an indefinite article by sound: "an hourglass". "Marta", "some bread" and "boots" get none."""
    if has_colour(name):
        return a(plain := without_colour(name)).removesuffix(plain) + name
    if name[0].isupper() or name.partition(" ")[0] in ARTICLES or is_plural(name):
        return name
    return f"an {name}" if _VOWEL_SOUND.match(name) else f"a {name}"


@lru_cache(maxsize=4096)
def is_plural(name: str) -> bool:
    """Whether a name's main noun is a plural, as in "boots of speed" but not in "pair of boots"."""
    name = without_colour(name)
    if name[0].isupper() or name.startswith(("a ", "an ")):
        return False
    noun = _AFTER_THE_NOUN.split(name, maxsplit=1)[0].rpartition(" ")[2]
    return noun in _IRREGULAR or (noun.islower() and noun[-1] == "s" and not _SINGULAR_IN_S.fullmatch(noun))


def singulars(word: str) -> list[str]:
    """Lists what a word could be the plural of. Some are no words, so look for them among real names."""
    guesses = [word.removesuffix(end) + other for end, other in _ENDINGS if word.endswith(end)]
    return [_IRREGULAR[word]] if word in _IRREGULAR else [guess for guess in guesses if len(guess) > 1]


def the(name: str) -> str:
    """Adds the definite article, replacing any other: "the lamp". A name such as "Marta" stays as it is."""
    first, _, rest = name.partition(" ")
    if first.lower() in ARTICLES and rest:
        return f"the {rest}"
    return name if name[0].isupper() else f"the {name}"


def sentence(text: str) -> str:
    """Capitalises the first letter."""
    if text[:1].isupper():
        return text
    if not text.isascii() and MARK.match(text):
        first = without_colour(text)[:1]
        return text.replace(first, first.upper(), 1)
    return text[:1].upper() + text[1:]


def listed(phrases: Iterable[str], last_word: str = "and") -> str:
    """Joins phrases into a list that counts its repeats: "a, b (x2) and c"."""
    counts: dict[str, int] = {}
    for text in phrases:
        counts[text] = counts.get(text, 0) + 1
    *most, last = [text if times == 1 else f"{text} (x{times})" for text, times in counts.items()]
    return f"{', '.join(most)} {last_word} {last}" if most else last


def counted(number: int, noun: str) -> str:
    """Puts a number before a noun, in the plural if need be: "3 rooms"."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def span(seconds: float) -> str:
    """Words a length of time roughly, in the largest unit that fits: "2 hours"."""
    for noun, length in ("day", 86_400), ("hour", 3600), ("minute", 60):
        if seconds >= length:
            return counted(round(seconds / length), noun)
    return counted(max(round(seconds), 0), "second")
