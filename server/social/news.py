"""The game's news: the world's page `help/news.md`, and the items that admins post."""

import zlib

from db.rows import PostRow
from server.accounts.preferences import Preferences
from server.social.posts import Posts, check_length
from server.text.english import span
from server.world.entities import Player
from server.world.world import World

MOST_ITEMS = 50
_BOX = "news"


class News:
    def __init__(self, world: World, posts: Posts, preferences: Preferences) -> None:
        self._world, self._posts, self._preferences = world, posts, preferences

    def items(self) -> list[PostRow]:
        return self._posts.of(_BOX)

    def post(self, author: Player, text: str) -> None:
        """Add an item, and tell everyone who is playing. The oldest item goes if there are too many."""
        check_length(text)
        self._posts.add(_BOX, author.name, text, MOST_ITEMS)
        self._world.journal.tell(list(self._world.online), ((f"News from {author.name}: {text}", "people"),))

    def remove(self, item: PostRow) -> None:
        self._posts.remove(item)

    def read(self, player: Player) -> str:
        """Return the news, with the latest item first, and note that the player has read it."""
        now = self._world.clock.now()
        lines = [
            f"{item.number}. {item.author}, {span(now - item.at)} ago: {item.text}"
            for item in reversed(self.items())
        ]
        if version := self._version():
            self._preferences.set(player, "profile", "news", version)
        return "\n".join(filter(None, [self._page(), *lines]))

    def announce(self, player: Player) -> None:
        """Tell a player who logs in if the news has changed since they read it."""
        if (version := self._version()) and version != self._preferences.of(player, "profile").get("news"):
            self._world.tell(player, "There is news. Type 'news' to read it.", "private")

    def _page(self) -> str:
        return self._world.definition.help_pages.get("news", "")

    def _version(self) -> str:
        """Return a short text that changes with the page and the latest item. Empty if there is no news."""
        latest = self._page() + "".join(f"{item.at}{item.text}" for item in self.items()[-1:])
        return latest and str(zlib.crc32(latest.encode(errors="replace")))
