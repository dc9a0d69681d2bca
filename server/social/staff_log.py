"""The record of what admins have done, which `@log` shows."""

import logging

from db.rows import PostRow
from server.social.posts import STAFF_LOG, Posts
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

    def acts(self) -> list[PostRow]:
        return self._posts.of(STAFF_LOG)
