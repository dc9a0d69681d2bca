"""What others are shown about a player: their title, whether they are away, and when they last played."""

import unicodedata

from scripts.errors import quote
from server.accounts.preferences import Preferences
from server.accounts.roles import Roles
from server.actions import perception
from server.social.sanctions import Sanctions
from server.text.matching import words_of
from server.world.entities import Actor, Player
from server.world.refusal import Refusal
from server.world.world import World

LONGEST_TITLE = 40
LONGEST_AWAY_MESSAGE = 200

# `who` parts names with commas and puts roles in brackets, so a title has neither.
_TITLE_SIGNS = " '’-&!?"
_STAFF_WORDS = frozenset(
    word + ending
    for word in ("admin", "administrator", "builder", "moderator", "operator", "owner", "staff", "sysop")
    for ending in ("", "s")
)


class Profiles:
    def __init__(self, world: World, preferences: Preferences, roles: Roles, sanctions: Sanctions) -> None:
        self._world, self._preferences, self._roles, self._sanctions = world, preferences, roles, sanctions
        self.away: dict[Player, str] = {}  # each one's message, which may be empty

    def heading(self, viewer: Player, player: Player) -> str:
        """Return a player's name as `who` lists it, with any title, role and mark of being away."""
        text = player.name
        title = self._preferences.of(player, "profile").get("title")
        role = self._roles.of(player)
        # The title may date from a role that has since been taken away.
        if (
            title
            and perception.hears(self._world, viewer, player)
            and (role != "player" or not _claims_a_role(title))
        ):
            text += f" {title}"
        if role != "player":
            text += f" ({role})"
        return f"{text} (afk)" if player in self.away else text

    def set_title(self, player: Player, title: str) -> None:
        self._sanctions.require_unmuted(player)
        title = " ".join(title.split())
        if len(title) > LONGEST_TITLE:
            raise Refusal(f"A title can be {LONGEST_TITLE} characters long, and no longer.")
        for sign in title:
            if unicodedata.category(sign)[0] not in "LMN" and sign not in _TITLE_SIGNS:
                raise Refusal(f"A title can have letters, digits and ' - & ! ? but not {quote(sign)}.")
        if _claims_a_role(title) and self._roles.of(player) == "player":
            raise Refusal("That title could be taken for a member of staff's. Choose another.")
        self._preferences.set(player, "profile", "title", title)

    def clear_title(self, player: Player) -> None:
        self._preferences.unset(player, "profile", "title")

    def is_away(self, player: Player) -> bool:
        return player in self.away

    def go_away(self, player: Player, message: str) -> None:
        if message:
            self._sanctions.require_unmuted(player)
        if len(message) > LONGEST_AWAY_MESSAGE:
            raise Refusal(f"That can be {LONGEST_AWAY_MESSAGE} characters long, and no longer.")
        self._world.journal.put(self.away, player, " ".join(message.split()))

    def come_back(self, player: Player) -> None:
        if player in self.away:
            self._world.journal.remove(self.away, player)

    def absence(self, viewer: Actor, player: Player) -> str:
        """Return a sentence that says that a player is away from the keyboard, or nothing if they are not."""
        if player not in self.away or not isinstance(viewer, Player):
            return ""
        message = self.away[player] if perception.hears(self._world, viewer, player) else ""
        return f"{player.name} is away from the keyboard" + (f': "{message}"' if message else ".")

    def log_out(self, player: Player) -> None:
        self.come_back(player)
        self._preferences.set(player, "profile", "logout", str(int(self._world.clock.now())))

    def last_logout(self, player: Player) -> int | None:
        written = self._preferences.of(player, "profile").get("logout", "")
        return int(written) if written.isdecimal() else None


def _claims_a_role(title: str) -> bool:
    """Whether a title has a word for staff, even one that is spaced out or has look-alike letters in it."""
    words = words_of(title)
    squeezed = "".join(filter(str.isalpha, title.casefold())).removeprefix("the")
    return any(_looks_like(word, staff) for word in (*words, squeezed) for staff in _STAFF_WORDS)


def _looks_like(word: str, staff: str) -> bool:
    """Any character other than a to z may stand in for a letter, so long as some true letter is left."""
    if len(word) != len(staff):
        return False
    plain = [(own, other) for own, other in zip(word, staff, strict=True) if "a" <= own <= "z"]
    return bool(plain) and all(own == other for own, other in plain)
