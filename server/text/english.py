"""Puts names, lists and numbers into English sentences."""

from collections.abc import Iterable

ARTICLES = frozenset({"a", "an", "the", "some"})


def a(name: str) -> str:
    """Adds an indefinite article: "a lamp". Names such as "Marta" and "some bread" stay as they are."""
    if name[0].isupper() or name.partition(" ")[0] in ARTICLES:
        return name
    return f"an {name}" if name[0] in "aeiou" else f"a {name}"


def the(name: str) -> str:
    """Adds the definite article, replacing any other: "the lamp". A name such as "Marta" stays as it is."""
    first, _, rest = name.partition(" ")
    if first.lower() in ARTICLES and rest:
        return f"the {rest}"
    return name if name[0].isupper() else f"the {name}"


def sentence(text: str) -> str:
    """Capitalises the first letter."""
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
