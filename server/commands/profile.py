"""The commands for how a player looks to others."""

import re

from server.commands.context import Context
from server.commands.finding import any_player, player_online
from server.commands.phrases import is_oneself
from server.commands.table import command
from server.social.posts import check_length
from server.social.profiles import Profiles
from server.social.sanctions import Sanctions
from server.text.english import span
from server.world.entities import Player


@command("Account", "describe [TEXT]", "description", reach="typed")
def describe(ctx: Context[Player], sanctions: Sanctions) -> None:
    """Sets what others see when they look at you. By itself it clears that."""
    text = re.sub(r"^(?i:me|myself)(?: +(?i:as)\b| *=|$) *|^(?:me|myself) +(?!and\b)", "", ctx.args)
    sanctions.require_unmuted(ctx.actor)
    check_length(text)
    ctx.world.variables.set(ctx.actor, "description", text or None)
    ctx.tell(f"Others now see: {text}" if text else "Your description is cleared.")


@command("Extras", "title [WORDS | clear]", reach="typed")
def title(ctx: Context[Player], profiles: Profiles) -> None:
    """Sets the words that follow your name in 'who', as in 'title the Brave'. By itself it shows them."""
    if ctx.args.lower() in ("clear", "none", "off"):
        profiles.clear_title(ctx.actor)
    elif ctx.args:
        profiles.set_title(ctx.actor, ctx.args)
    ctx.tell(f"You are listed as: {profiles.heading(ctx.actor, ctx.actor)}")


@command("Extras", "afk [MESSAGE]", reach="typed")
def afk(ctx: Context[Player], profiles: Profiles) -> None:
    """Marks you as away from the keyboard, until you type 'afk' again. Whoever sends you a tell is shown
    your message."""
    if ctx.args.lower() == "off" or (not ctx.args and profiles.is_away(ctx.actor)):
        profiles.come_back(ctx.actor)
        ctx.tell("You are back at the keyboard.")
    else:
        profiles.go_away(ctx.actor, ctx.args)
        ctx.tell("You are marked as away. Type 'afk' when you are back.")


@command("Extras", "finger [PLAYER]", reach="typed", takes="names")
def finger(ctx: Context[Player], profiles: Profiles) -> None:
    """Tells you about a player, whether or not they are logged in."""
    world, viewer, name = ctx.world, ctx.actor, ctx.args.lower()
    if not name or is_oneself(name):
        other = viewer
    elif name not in world.players and any(key.startswith(name) for key in world.online):
        other = player_online(world, name)
    else:
        other = any_player(world, name)
    if other.is_online:
        presence = profiles.absence(viewer, other) or f"{other.name} is playing now."
    elif (logout := profiles.last_logout(other)) is not None:
        presence = f"{other.name} last logged out {span(world.clock.now() - logout)} ago."
    else:
        presence = f"{other.name} is not playing right now."
    ctx.tell(profiles.heading(viewer, other), "title")
    ctx.tell(presence, "quoted")
