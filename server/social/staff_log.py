"""The record of what admins have done and builders have written, which `@log` shows."""

import logging
from collections.abc import Collection, Sequence

from db.rows import PostRow
from server.social.posts import STAFF_LOG, WRITE_LOG, Posts
from server.text.controls import without_controls
from server.world.entities import Player

log = logging.getLogger(__name__)

LOGGED_ACTS = 5000


class StaffLog:
    def __init__(self, posts: Posts) -> None:
        self._posts = posts

    def record(self, by: Player | None, act: str) -> None:
        """Add an act, which is worded to follow a name, as in "kicked Bob". The server's log gets it too.

        An act by nobody was done from the command line.
        """
        name = by.name if by else "The operator"
        self._posts.add(STAFF_LOG, name, act[:500], LOGGED_ACTS)
        log.info("%s %s", name, act)

    def record_write(self, author: str, files: Sequence[str], summary: str) -> None:
        """Add a write to the world's files. These are kept apart, so that they never crowd out an act."""
        others = [file for file in files if file not in summary]
        text = without_controls(" ".join(summary[:300].split())) + (
            f" ({', '.join(others[:10])})" if others else ""
        )
        self._posts.add(WRITE_LOG, author, text, LOGGED_ACTS)
        log.info("%s %s", author, text)

    def writes(self, zones: Collection[str] = ()) -> list[PostRow]:
        """Return the writes that mention any of those zones, or with none all of them."""
        starts = [f"{before}{zone}/" for zone in zones for before in " ("]
        posts = self._posts.of(WRITE_LOG)
        return [post for post in posts if not zones or any(start in post.text for start in starts)]

    def acts(self) -> list[PostRow]:
        return self._posts.of(STAFF_LOG)
