"""Messages for someone who is away."""

from __future__ import annotations

from typing import TYPE_CHECKING

from server.commands.channels import check_length
from server.commands.finding import any_player
from server.commands.table import command, first_word, usage
from server.text import english
from server.world.entities import Player
from server.world.messages import Refusal
from server.world.world import World

if TYPE_CHECKING:
    from server.game import Game

MOST_MESSAGES = 100
MOST_FROM_ONE = 10


@command("Talking", "mail [PLAYER WORDS | clear]", reach="typed")
def mail(game: Game, player: Player, args: str) -> None:
    """Leaves a message for someone. By itself it shows yours, and 'mail clear' throws them away."""
    world, (name, words) = game.world, first_word(args)
    own = world.posts.of(_box(player))
    if words:
        leave_message(world, player, any_player(world, name), words)
    elif name.lower() == "clear":
        world.posts.remove(_box(player), own)
        world.tell(player, f"You throw away {english.counted(len(own), 'message')}.")
    elif name.lower() in ("", "read"):
        lines = [
            f"From {post.author}, {english.span(world.clock.now() - post.at)} ago: {post.text}"
            for post in own
        ]
        world.tell(
            player, "\n".join([*lines, "'mail clear' throws these away."]) if own else "You have no mail."
        )
    else:
        raise usage("mail", "Mail them what?")


def leave_message(world: World, sender: Player, receiver: Player, words: str) -> None:
    world.sanctions.require_voice(sender)
    check_length(words)
    waiting = world.posts.of(_box(receiver))
    if len(waiting) >= MOST_MESSAGES or sum(post.author == sender.name for post in waiting) >= MOST_FROM_ONE:
        raise Refusal(f"{receiver.name} has too many messages waiting to take another of yours.")
    world.tell(sender, f'You leave a message for {receiver.name}: "{words}"', "private")
    if not receiver.ignores(sender):
        world.posts.add(_box(receiver), sender.name, words, MOST_MESSAGES)
        announce_mail(world, receiver)


def announce_mail(world: World, player: Player) -> None:
    if count := len(world.posts.of(_box(player))):
        world.tell(player, f"You have {english.counted(count, 'message')}. Type 'mail' to read.", "private")


def _box(player: Player) -> str:
    return f"mail {player.key}"
