"""The command that takes a player to the room that `recall` names in world.toml, if it names one."""

from server.actions import movement
from server.commands.context import Context
from server.commands.table import command
from server.world.entities import Player
from server.world.refusal import Refusal


@command("Extras", "recall", reach="typed", takes="nothing")
def recall(ctx: Context[Player]) -> None:
    """Takes you back to this world's meeting place at once, with all that you carry."""
    room = ctx.world.rooms[ctx.world.definition.recall]
    if room is ctx.actor.room:
        raise Refusal("You are there already.")
    movement.jump(ctx.world, ctx.actor, room)
