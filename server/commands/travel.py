"""`goto`, which writes and runs the AP program that walks to a room, and `stop`."""

from dataclasses import replace

from scripts.ap.syntax import spell
from scripts.errors import quote
from server.actions.routes import find_route, visited_rooms_called
from server.commands.ap import ap
from server.commands.ap_parsing import typed_program
from server.commands.context import Context
from server.commands.finding import choose
from server.commands.table import command
from server.scripting.ap.route_programs import program_for
from server.scripting.ap.runner import ApRunner
from server.world.entities import Player, Room
from server.world.refusal import Refusal


@command("Programs", "goto ROOM", reach="typed", takes="names", wordings=["return to *"])
def goto(ctx: Context[Player], runner: ApRunner) -> None:
    """Writes the AP program that walks to a room where you have been, shows it and runs it. Name the
    room by words of its name, or by its address."""
    ctx.require_args("Go to which room?")
    if (goal := visited_room(ctx, ctx.args)) is None:
        raise Refusal(f"You have not been to a room called {quote(ctx.args)}.")
    walk_to(ctx, runner, goal)


@command("Programs", "stop", reach="typed", takes="nothing")
def stop(ctx: Context[Player], runner: ApRunner) -> None:
    """Stops your program, or the walk that 'goto' or a speedwalk has started."""
    ap.subcommands["stop"](replace(ctx, args=""), runner)


def walk_to(ctx: Context[Player], runner: ApRunner, goal: Room) -> None:
    """Start the program that walks to a room."""
    route = find_route(ctx.world, ctx.actor, goal)
    if route is None:
        raise Refusal(f"There is no way to walk to {goal.definition.name} from here.")
    if not route:
        raise Refusal("You are there already.")
    text = spell(program_for(route))
    runner.start(typed_program(runner, text))
    runner.tell(f"Walking to {goal.definition.name} with: ap {text}")
    if ctx.end_line():
        ctx.tell("The rest of that line was not done, because the walk takes time.", "problem")


def visited_room(ctx: Context[Player], phrase: str) -> Room | None:
    """Find a room where the player has been, by its address or by words of its name."""
    near = visited_rooms_called(ctx.world, ctx.actor, phrase)
    return choose(ctx, phrase, {f"{room.label} ({room.address})": room for room in near}) if near else None
