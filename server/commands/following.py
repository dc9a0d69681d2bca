"""The commands for following someone, and for not being followed."""

from scripts.errors import quote
from server.commands.context import Context
from server.commands.finding import person_here
from server.commands.table import command
from server.social.following import Following
from server.text import english
from server.text.matching import find
from server.world.entities import Actor, Player
from server.world.refusal import Refusal


@command("Extras", "follow [PERSON]", takes="names")
def follow(ctx: Context[Actor], following: Following) -> None:
    """Takes you through each exit that someone takes, until you type 'unfollow', lose them or are held back.
    By itself it says whom you follow, and who follows you."""
    if not ctx.args:
        ahead = following.leader_of(ctx.actor)
        ctx.tell(f"You are following {ahead.name if ahead else 'nobody'}.")
        if names := [each.name for each in following.followers_of(ctx.actor)]:
            ctx.tell(f"You are followed by {english.listed(names)}.")
    elif (
        ctx.args.lower() in ("stop", "off", "none", "nobody", "no one")
        or (leader := person_here(ctx, ctx.args)) is ctx.actor
    ):
        following.stop(ctx.actor)
    else:
        following.start(ctx.actor, leader)


@command("Extras", "unfollow", takes="names", wordings=["stop following", "stop following *"])
def unfollow(ctx: Context[Actor], following: Following) -> None:
    """Stops following. 'follow me' does the same."""
    following.stop(ctx.actor)


@command("Extras", "lose PERSON", takes="names")
def lose(ctx: Context[Actor], following: Following) -> None:
    """Stops someone from following you. 'lose all' stops everyone."""
    ctx.require_args("Lose whom?")
    if not (followers := following.followers_of(ctx.actor)):
        raise Refusal("Nobody is following you.")
    if not (found := find(ctx.args, followers)):
        raise Refusal(f"Nobody called {quote(ctx.args)} is following you.")
    for follower in found:
        following.dismiss(ctx.actor, follower)


@command("Extras", "nofollow", reach="typed", takes="nothing")
def nofollow(ctx: Context[Player], following: Following) -> None:
    """Lets nobody follow you, until you type it again."""
    is_refusing = not following.is_refusing(ctx.actor)
    following.set_refusing(ctx.actor, is_refusing)
    ctx.tell("Nobody can follow you now." if is_refusing else "Others can follow you again.")
