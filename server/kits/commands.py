"""Joins the commands of kits to the standard ones."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import wraps

from server.commands.context import Context
from server.commands.standard import STANDARD_WORDS, commands_of
from server.commands.table import Command, command
from server.content.definitions import WorldDefinition
from server.kits.kit import Kit, KitCommand
from server.kits.kit_world import KitWorld
from server.kits.line import Line
from server.scripting.mogemoge.event_queue import EventQueue
from server.world.entities import Actor
from server.world.refusal import Refusal


def commands_with(
    kits: Iterable[Kit], definition: WorldDefinition, world: KitWorld, events: EventQueue
) -> list[Command]:
    """Return all of a world's commands.

    A kit gets no word that a standard command, the world's own social or an earlier kit has. It does get
    that of a standard social.
    """
    commands, taken = commands_of(definition), {*STANDARD_WORDS, *definition.socials}
    added: list[Command] = []
    for kit in kits:
        for declared in kit.commands:
            made = _command(kit, declared, world, events)
            if made.name not in taken:
                added.append(replace(made, aliases=tuple(word for word in made.aliases if word not in taken)))
                taken.update([made.name, *made.aliases])
        for name, extension in kit.extensions:
            commands = [
                _extended(kit, each, extension, world, events) if each.name == name else each
                for each in commands
            ]
    words = {word for each in added for word in (each.name, *each.aliases)}
    return [each for each in commands if each.name not in words] + added


def _command(kit: Kit, declared: KitCommand, world: KitWorld, events: EventQueue) -> Command:
    def run(ctx: Context[Actor]) -> None:
        if ctx.actor.room.home and not kit.works_in_homes:
            raise Refusal("You can't do that in a home.")
        had = set(ctx.actor.things)
        declared.function(world, Line(ctx, events))
        if ctx.memory and (gained := [thing for thing in ctx.actor.things if thing not in had]):
            ctx.memory.mention(gained)  # so that `it` means a thing that the command has just made

    run.__doc__, usage = declared.help, declared.usage
    takes_names = len(usage.split()) > 1
    return command(
        "Game",
        usage,
        declared.aliases,
        takes="names" if takes_names else "nothing",
        wordings=declared.wordings,
    )(run)


def _extended(
    kit: Kit,
    standard: Command,
    extension: Callable[[KitWorld, Line], object],
    world: KitWorld,
    events: EventQueue,
) -> Command:
    if standard.reach == "guarded":  # no kit sees a password
        return standard

    @wraps(standard.function)  # so that it is given the same parts of the game
    def run(ctx: Context[Actor], *parts: object) -> None:
        is_off = ctx.actor.room.home and not kit.works_in_homes
        if is_off or not extension(world, Line(ctx, events)):
            standard.function(ctx, *parts)

    more = " ".join((extension.__doc__ or "").split())
    return replace(standard, function=run, help=f"{standard.help} {more}".rstrip())
