"""The bugs, typos and ideas that players report, kept until staff clear them."""

from typing import Literal, NamedTuple

from db.rows import PostRow
from server.accounts.roles import Roles
from server.actions import perception
from server.social.posts import Posts, check_length
from server.social.sanctions import Sanctions
from server.text.english import a
from server.world.entities import Player
from server.world.refusal import Refusal
from server.world.world import World

Kind = Literal["bug", "typo", "idea"]
MOST_REPORTS = 5000
MOST_FROM_ONE = 100
_BOX = "reports"


class Report(NamedTuple):
    """A report. Its post's text is the other three fields, with spaces between them."""

    post: PostRow
    kind: str
    address: str
    words: str


class Feedback:
    def __init__(self, world: World, posts: Posts, roles: Roles, sanctions: Sanctions) -> None:
        self._world, self._posts, self._roles, self._sanctions = world, posts, roles, sanctions

    def add(self, author: Player, kind: Kind, words: str) -> None:
        """Keep a report with the room where it was made. No report is ever dropped to make space."""
        self._sanctions.require_unmuted(author)
        check_length(words)
        kept, room = self._posts.of(_BOX), author.room
        if sum(post.author == author.name for post in kept) >= MOST_FROM_ONE:
            raise Refusal(f"{MOST_FROM_ONE} of your reports are waiting. Staff must clear some first.")
        if len(kept) >= MOST_REPORTS:
            raise Refusal(f"{MOST_REPORTS:,} reports are waiting. Staff must clear some first.")
        self._posts.add(_BOX, author.name, f"{kind} {room.address} {words}", MOST_REPORTS)
        staff = [each for each in self._roles.builders_online() if self._roles.may_build_in(each, room.zone)]
        for each in perception.hearers(self._world, author, staff):
            self._world.tell(each, f"{author.name} reports {a(kind)} in {room.address}. Type: @reports")

    def open_to(self, builder: Player) -> list[Report]:
        """Return the reports from the zones in which a builder may build, oldest first."""
        reports = [Report(post, *post.text.split(" ", 2)) for post in self._posts.of(_BOX)]
        return [
            report
            for report in reports
            if self._roles.may_build_in(builder, self._world.zones.get(report.address.partition("/")[0]))
        ]

    def clear(self, report: Report) -> None:
        self._posts.remove(report.post)
