"""Shows a long answer a screenful at a time. Nothing else waits for it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from server.commands.table import command
from server.world.entities import Player
from server.world.messages import Drawing, Message, Refusal
from server.world.world import World

if TYPE_CHECKING:
    from server.game import Game


@command("Looking", "more", reach="typed")
def more(game: Game, player: Player, args: str) -> None:
    """Shows the next page of a long answer, as does an empty line. 'set pager off' shows answers whole."""
    if not player.unread:
        raise Refusal("There is no more.")
    _show(game.world, player, player.unread)


def page(world: World, player: Player, since: int, height: int) -> None:
    """If the text that the player was told last, after `since`, will not fit."""
    messages = world.journal.last_told(since, player.link)
    if len(messages) != 1 or isinstance(messages[0], Drawing) or len(messages[0][0]) < height:
        return
    lines = [(line, messages[0][1]) for line in messages[0][0].split("\n")]
    if _fitting(player, lines) < len(lines):
        world.journal.retract_last()
        _show(world, player, lines)


def _fitting(player: Player, lines: list[Message]) -> int:
    assert player.link is not None
    rows_left = (player.link.height or 1_000_000) - 2
    for count, (text, _) in enumerate(lines):
        rows_left -= 1 + len(text) // player.link.width
        if rows_left < 0:
            return max(count, 1)
    return len(lines)


def _show(world: World, player: Player, lines: list[Message]) -> None:
    count = _fitting(player, lines)
    world.tell(player, "\n".join(text for text, _ in lines[:count]), lines[0][1])
    world.journal.assign(player, "unread", lines[count:])
    if player.unread:
        world.tell(
            player, f"[{len(player.unread):,} more lines: press Enter, or type something else]", "program"
        )
