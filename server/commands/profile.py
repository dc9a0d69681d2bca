"""The command for how a player looks to others."""

import re

from server.commands.context import Context
from server.commands.table import command
from server.social.posts import check_length
from server.social.sanctions import Sanctions
from server.world.entities import Player


@command("Account", "describe [TEXT]", "description", reach="typed")
def describe(ctx: Context[Player], sanctions: Sanctions) -> None:
    """Sets what others see when they look at you. By itself it clears that."""
    text = re.sub(r"(?i)^(?:me|myself)\b *(?:as\b|=)? *", "", ctx.args)
    sanctions.require_voice(ctx.actor)
    check_length(text)
    ctx.world.variables.set(ctx.actor, "description", text or None)
    ctx.tell(f"Others now see: {text}" if text else "Your description is cleared.")
