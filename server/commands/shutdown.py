"""The command that stops the server."""

import logging

from server.commands.context import Context
from server.commands.table import command
from server.reloading.reloader import Reloader
from server.text.words import first_word
from server.world.entities import Player
from server.world.refusal import Refusal
from server.world.shutdown import LONGEST_NOTICE, Shutdown

log = logging.getLogger(__name__)


@command("Staff", "@shutdown SECONDS [REASON] | now [REASON] | cancel", reach="guarded", role="admin")
def shutdown_(ctx: Context[Player], shutdown: Shutdown, reloader: Reloader) -> None:
    """Warns everyone, reminds them as the time runs out, and then stops the server."""
    when, reason = first_word(ctx.args)
    when = "0" if when.lower() == "now" else when.lower()
    if when == "cancel":
        if not shutdown.is_announced:
            raise Refusal("No shutdown has been announced.")
        log.info("%s called the shutdown off", ctx.actor.name)
        shutdown.call_off()
    elif not when.isdecimal():
        raise ctx.ask_again("Shut down when?")
    elif len(when) > 9 or int(when) > LONGEST_NOTICE:
        raise Refusal(f"A shutdown can be at most {LONGEST_NOTICE:,} seconds away, which is a day.")
    else:
        log.info("%s asked for a shutdown", ctx.actor.name)
        shutdown.announce(int(when), reason)
        if obstacles := reloader.describe_obstacles():
            ctx.world.tell(ctx.actor, obstacles, "problem")
