"""Stored lists of dated lines, called boxes: a channel's history, a player's mail, the news and so on."""

from collections.abc import Iterable

from db.rows import PostRow
from server.world.name_change import NameChange
from server.world.refusal import Refusal
from server.world.stored import StoredGroups
from server.world.world import World

LONGEST_POST = 1000
STAFF_LOG, WRITE_LOG = "log", "writes"  # the boxes whose posts outlive their authors


def check_length(text: str) -> None:
    """Raise Refusal if a player's text is too long to be kept."""
    if len(text) > LONGEST_POST:
        raise Refusal(f"That can be {LONGEST_POST:,} characters long, and no longer.")


class Posts:
    def __init__(self, world: World, rows: Iterable[PostRow]) -> None:
        self._clock = world.clock
        self._boxes: StoredGroups[str, int, PostRow] = StoredGroups(
            world.journal, lambda box, number, post: post, ((row.box, row.number, row) for row in rows)
        )
        world.hooks.on_name_change.append(self._on_name_change)

    def of(self, box: str) -> list[PostRow]:
        """Return the posts in a box, oldest first."""
        return sorted(self._boxes.of(box).values())

    def add(self, box: str, author: str, text: str, most_kept: int) -> None:
        """Add a post. If the box then holds more than `most_kept`, the oldest goes."""
        number = max(self._boxes.of(box), default=0) + 1
        self._boxes.set(box, number, PostRow(box, number, self._clock.now(), author, text))
        while len(numbers := self._boxes.of(box)) > most_kept:
            self._boxes.remove(box, min(numbers))

    def remove(self, post: PostRow) -> None:
        self._boxes.remove(post.box, post.number)

    def clear(self, box: str) -> None:
        self._boxes.clear(box)

    def move(self, box: str, to: str | None) -> None:
        """Give a box another name, or with None empty it."""
        self._boxes.move(box, to, lambda post: post._replace(box=to or box))

    def _on_name_change(self, change: NameChange) -> None:
        for box, number, post in self._boxes.entries():
            if post.author != change.old_name:
                continue
            if change.new_name:
                self._boxes.set(box, number, post._replace(author=change.new_name))
            elif box not in (STAFF_LOG, WRITE_LOG):
                self._boxes.remove(box, number)
