"""Replaces a player's alias at the start of a line."""

import re
from collections.abc import Mapping

from server.text.words import first_word
from server.world.refusal import Refusal


def expand_alias(aliases: Mapping[str, str], line: str) -> tuple[str, int] | None:
    """Replace the first word of a typed line, or return None if it is no alias.

    With the line comes the number of characters at its end that are as they were typed.
    """
    name, rest = first_word(line.strip())
    meaning = aliases.get(name.casefold())
    if meaning is None:
        return None
    words, room = [rest, *rest.split(), *[""] * 9], len(line) + 4000

    def fill(mark: re.Match[str]) -> str:
        nonlocal room
        word = words[int(mark[1].replace("*", "0"))]
        if (room := room - len(word)) < 0:
            raise Refusal("That alias makes too long a line.")
        return word

    filled, count = re.subn(r"\$([*1-9])", fill, meaning)
    return (filled, 0) if count else (f"{meaning} {rest}".rstrip(), len(rest))
