"""Names the writer of a player's text that stands on a line of its own, if it could pass for another's."""

import re

from server.text.matching import words_of
from server.world.entities import Player
from server.world.world import World

_LIKE_SPEECH = re.compile(
    r"""
      ^\W*\[[^\]]*\]                                             # a channel's line
    | ^\W*from\s+\w+,                                            # mail
    | ^[^.!?]*\b(?:says?|shouts?|tells\s+you|to\s+you)\s*[,:]    # speech
    """,
    re.IGNORECASE | re.VERBOSE,
)
_SERVERS_WORDS = frozenset({"server", "admin", "password", "banned", "muted", "exits", "connection"})


def attributed(world: World, writer: Player, text: str) -> str:
    """Return a player's description as it is, unless it reads as speech, another's deed or the server."""
    words = words_of(text)
    names_another = bool(words) and words[0] != writer.key and words[0] in world.players
    if names_another or _LIKE_SPEECH.search(text) or not _SERVERS_WORDS.isdisjoint(words):
        return f"{writer.name}'s description: {text}"
    return text
