"""Marks what a player reads in a home, so that nothing which its owner wrote can pass for another's line.

A home's words turn up in any sentence, as the name of a thing if nothing else. So every message is marked,
except those that are known to hold none of them.
"""

from collections.abc import Iterable

from server.protocol import Message
from server.text.colours import Look, coloured, has_colour, recoloured, without_colour

MARK = "| "
# A marked line has the style "quoted", which indents its wrapped rows. Its colour moves into the text.
_LOOKS: dict[str, Look] = {
    "title": ("cyan", "bold"),
    "exits": ("green",),
    "things": ("orange",),
    "people": ("magenta",),
    "problem": ("red",),
}


def marked(message: Message) -> Iterable[Message]:
    """Make a message of each line, with the mark before it."""
    text, style = message
    lines = recoloured(without_colour(text).split("\n"), text) if has_colour(text) else text.split("\n")
    if style in ("art", "alt"):
        return [("\n".join(MARK + line for line in lines), style)]
    # A caret under a fault needs its leading spaces, which "quoted" would drop.
    return [
        (MARK + coloured(line, _LOOKS.get(style, ())), "plain" if line.strip(" ") == "^" else "quoted")
        for line in lines
    ]
