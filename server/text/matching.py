"""Finds what a player means by `lamp`, `the BR la`, `2.lamp`, `all` or `all.lamp`."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Protocol, TypeVar

from server.text.english import ARTICLES


class Named(Protocol):
    """Anything that a player can refer to by its keywords."""

    @property
    def keywords(self) -> tuple[str, ...]: ...


AnyNamed = TypeVar("AnyNamed", bound=Named)

_LONGEST_PHRASE = 200
_SELECTOR = re.compile(r"(all|everything)(?:$|[. ]\s*)|([0-9]{1,6})\.\s*", re.IGNORECASE)


def words_of(text: str) -> tuple[str, ...]:
    """Splits text into words to match by. Case and accents are dropped, since not every client types them."""
    plain = unicodedata.normalize("NFKD", text[:_LONGEST_PHRASE].casefold())
    words = tuple(re.findall(r"[^\W_]+", re.sub(r"[\u0300-\u036f'’]", "", plain)))
    return tuple(dict.fromkeys(word for word in words if word not in ARTICLES)) or words


def address_in(zone: str, id: str) -> str:
    """Returns the full address, `zone/id`, of an id written in `zone`. A full address keeps its own zone."""
    return (id if "/" in id else f"{zone}/{id}").lower()


def means_all(phrase: str) -> bool:
    """Whether the phrase asks for every match, as `all` and `all.lamp` do."""
    selector = _SELECTOR.match(phrase)
    return bool(selector and selector[1])


def find(phrase: str, candidates: Iterable[AnyNamed]) -> list[AnyNamed]:
    """Returns the candidates that a phrase refers to: one at most, unless the phrase starts with `all`.

    Whole words are preferred to prefixes.
    """
    phrase = re.sub(r"(?i)^(?:the|my) +", "", phrase)
    selector = _SELECTOR.match(phrase)
    words = words_of(phrase[selector.end() :] if selector else phrase)
    if selector and selector[1]:
        return matching(words, candidates)
    number = int(selector[2]) if selector else 1
    return matching(words, candidates)[number - 1 : number] if words and number else []


def starts_words(words: tuple[str, ...], keywords: tuple[str, ...]) -> bool:
    """Whether each of the words is the start of some keyword."""
    return all(any(keyword.startswith(word) for keyword in keywords) for word in words)


def matching(words: tuple[str, ...], candidates: Iterable[AnyNamed]) -> list[AnyNamed]:
    """Returns every candidate whose keywords start with the words, with whole-word matches first."""
    near = [candidate for candidate in candidates if starts_words(words, candidate.keywords)]
    return sorted(near, key=lambda candidate: not all(word in candidate.keywords for word in words))
