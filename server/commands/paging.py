"""The command for the rest of a long answer. The session does the paging."""

from server.accounts.clients import Client
from server.commands.context import Context
from server.commands.table import command
from server.world.entities import Player
from server.world.refusal import Refusal


@command("Looking", "more", reach="typed")
def more(ctx: Context[Player], client: Client) -> None:
    """Shows the next page of a long answer, as does an empty line. 'set pager off' shows answers whole."""
    if not client.show_more():
        raise Refusal("There is no more.")
