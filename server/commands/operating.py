"""What an admin can ask of the server itself."""

from __future__ import annotations

import logging
from typing import TYPE_CHECKING

from server.commands.table import command, first_word, usage
from server.world.entities import Player
from server.world.messages import Refusal
from server.world.shutdown import LONGEST_NOTICE

if TYPE_CHECKING:
    from server.game import Game

log = logging.getLogger(__name__)


@command("Staff", "@shutdown SECONDS [REASON] | now [REASON] | cancel", reach="guarded", role="admin")
def shutdown(game: Game, player: Player, args: str) -> None:
    """Warns everyone, reminds them as the time runs out, and then stops the server."""
    when, reason = first_word(args)
    when = "0" if when.lower() == "now" else when.lower()
    if when == "cancel":
        if not game.world.closing.is_announced:
            raise Refusal("No shutdown has been announced.")
        log.info("%s called the shutdown off", player.name)
        game.world.closing.call_off()
    elif not when.isdecimal():
        raise usage("@shutdown", "Shut down when?")
    elif len(when) > 9 or int(when) > LONGEST_NOTICE:
        raise Refusal(f"A shutdown can be at most {LONGEST_NOTICE:,} seconds away, which is a day.")
    else:
        log.info("%s asked for a shutdown", player.name)
        game.world.closing.announce(int(when), reason)
