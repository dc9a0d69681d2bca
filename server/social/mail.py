"""Mail: messages that wait for a player, who need not be logged in."""

from db.rows import PostRow
from server.social.ignoring import Ignoring
from server.social.posts import Posts, check_length
from server.social.sanctions import Sanctions
from server.text.english import counted
from server.world.entities import Player
from server.world.name_change import NameChange
from server.world.refusal import Refusal
from server.world.world import World

MOST_MESSAGES = 100
MOST_FROM_ONE = 10


class Mail:
    def __init__(self, world: World, posts: Posts, sanctions: Sanctions, ignoring: Ignoring) -> None:
        self._world, self._posts, self._sanctions, self._ignoring = world, posts, sanctions, ignoring
        self._shown: dict[Player, list[PostRow]] = {}  # by each player's last 'mail' since they cleared it
        world.hooks.on_name_change.append(self._on_name_change)

    def _waiting_for(self, player: Player) -> list[PostRow]:
        return self._posts.of(_box(player.key))

    def send(self, sender: Player, receiver: Player, words: str) -> None:
        """Leave a message. One from an ignored sender is dropped, and the sender is not told so."""
        self._sanctions.require_unmuted(sender)
        check_length(words)
        waiting = self._waiting_for(receiver)
        if (
            len(waiting) >= MOST_MESSAGES
            or sum(post.author == sender.name for post in waiting) >= MOST_FROM_ONE
        ):
            raise Refusal(f"{receiver.name} has too many messages waiting to take another of yours.")
        self._world.tell(sender, f'You leave a message for {receiver.name}: "{words}"', "private")
        if not self._ignoring.ignores(receiver, sender):
            self._posts.add(_box(receiver.key), sender.name, words, MOST_MESSAGES)
            self.announce(receiver)

    def read(self, player: Player) -> list[PostRow]:
        """Return a player's messages, which count as shown from now on."""
        self._world.journal.put(self._shown, player, self._waiting_for(player))
        return self._shown[player]

    def has_read(self, player: Player) -> bool:
        return player in self._shown

    def clear(self, player: Player) -> int:
        """Throw away the messages that `read` last gave, and count them. Any that came later stay."""
        shown = [post for post in self._waiting_for(player) if post in self._shown[player]]
        self._world.journal.remove(self._shown, player)
        for post in shown:
            self._posts.remove(post)
        return len(shown)

    def announce(self, player: Player) -> None:
        """Tell a player that they have mail, if they have any."""
        if count := len(self._waiting_for(player)):
            self._world.tell(player, f"You have {counted(count, 'message')}. Type 'mail' to read.", "private")

    def _on_name_change(self, change: NameChange) -> None:
        self._posts.move(_box(change.old_key), change.new_key and _box(change.new_key))


def _box(key: str) -> str:
    return f"mail {key}"
