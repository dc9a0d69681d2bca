"""The commands for seeing the place, what is in it, and who is about."""

from scripts.errors import quote
from server.actions import descriptions, perception
from server.actions.inventory import require_open
from server.commands.context import Context
from server.commands.finding import doors, one_here, within_reach
from server.commands.phrases import is_oneself, without
from server.commands.table import command
from server.content.definitions import Detail
from server.social.profiles import Profiles
from server.text import english
from server.text.directions import DIRECTIONS, exit_name
from server.text.matching import find, starts_words, words_of
from server.world.entities import Exit, Player, Thing
from server.world.refusal import Refusal


@command("Looking", "look [THING | PERSON | EXIT | in CONTAINER]", "l examine x read")
def look(ctx: Context[Player]) -> None:
    """Shows the room, or something in it. Most of what a description mentions can be looked at."""
    if not ctx.args or ctx.args.lower() in ("here", "around"):
        descriptions.show_room(ctx.world, ctx.actor)
    elif (inside := without(ctx.args, "in", "inside", "into")) != ctx.args:
        ctx.tell(_inside(ctx, inside))
    else:
        ctx.tell(_appearance(ctx, without(ctx.args, "at")))


@command("Looking", "exits")
def exits(ctx: Context[Player]) -> None:
    """Lists the ways out, and where they lead."""
    shown = perception.exits(ctx.world, ctx.actor)
    lines = [f"  {exit.name}: {descriptions.describe_exit(ctx.world, ctx.actor, exit)}" for exit in shown]
    ctx.tell("\n".join(["Exits:", *lines]) if lines else "There is no way out.", "exits")


@command("Looking", "inventory", "i inv")
def inventory(ctx: Context[Player]) -> None:
    """Lists what you carry."""
    ctx.tell(f"You are carrying {descriptions.list_contents(ctx.world, ctx.actor, ctx.actor)}.")


@command("Looking", "who")
def who(ctx: Context[Player], profiles: Profiles) -> None:
    """Lists everyone who is playing."""
    names = [profiles.heading(ctx.actor, other) for _, other in sorted(ctx.world.online.items())]
    ctx.tell(f"{english.counted(len(names), 'player')} online: {', '.join(names)}.")


@command("Looking", "credits")
def credits(ctx: Context[Player]) -> None:
    """Says who made this part of the world."""
    zone = ctx.actor.room.zone.definition
    ctx.tell(f"{zone.name}\n{zone.credits or 'Its builders have left no credits.'}")


@command("Looking", "source [FILE]")
def source(ctx: Context[Player]) -> None:
    """Lists the scripts that are at work here and that their builder has opened to players, or shows one."""
    owners = (ctx.actor.room, *within_reach(ctx), ctx.actor.room.zone)
    texts = {name: text for owner in owners for name, text in owner.behaviour.open_source}
    if not texts:
        raise Refusal("No script here is open to players.")
    things = find(ctx.args, within_reach(ctx))
    names = [name for name in texts if ctx.args.lower() in (name, name.rpartition("/")[2])]
    names = names or [name for name in texts if ctx.args.lower() in name]
    names = names or [name for thing in things for name, _ in thing.behaviour.open_source]
    if not names:
        raise Refusal(f"No open script here is called {quote(ctx.args)}. 'source' lists them.")
    if len(names) == 1:
        ctx.tell(names[0], "title")
        ctx.tell(texts[names[0]].rstrip())
    else:
        lines = [f"  {name} ({english.counted(len(texts[name].splitlines()), 'line')})" for name in names]
        hint = f"'source {names[0].rpartition('/')[2]}' shows one."
        ctx.tell("\n".join(["Scripts that you can read here:", *lines, hint]))


def _inside(ctx: Context[Player], phrase: str) -> str:
    world, player = ctx.world, ctx.actor
    if not find(phrase, within_reach(ctx)):
        return _appearance(ctx, phrase)
    container = one_here(phrase, within_reach(ctx))
    require_open(container)
    return descriptions.describe_inside(world, player, container)


def _appearance(ctx: Context[Player], phrase: str) -> str:
    world, player = ctx.world, ctx.actor
    room, way = player.room, exit_name(phrase)
    if is_oneself(phrase):
        return descriptions.describe_player(world, player, player)
    details = perception.details(world, player)
    exits = {exit.name: exit for exit in perception.exits(world, player)}
    seen: list[Thing | Detail | Player | Exit] = [*within_reach(ctx), *details]
    seen += [*perception.players_here(world, player), *doors(ctx)]
    seen += (inner for thing in within_reach(ctx) for inner in perception.things_in(world, player, thing))
    found = find(phrase, seen)
    if way in exits and (way in DIRECTIONS or not found):
        view = [detail.description for detail in details if detail.keywords == words_of(way)]
        return "\n".join(
            [english.sentence(f"{way}: {descriptions.describe_exit(world, player, exits[way])}."), *view[:1]]
        )
    if way in DIRECTIONS and not found:
        raise Refusal(f"There is no way {way} from here.")
    if not found and (words := words_of(phrase)):  # a description often names the rooms next door
        for exit in exits.values():
            if (
                perception.sees_through(world, player, exit)
                and starts_words(words, exit.to.keywords)
                and not starts_words(words, room.keywords)
            ):
                return english.sentence(f"{exit.name}: {descriptions.describe_exit(world, player, exit)}.")
        if starts_words(words, room.keywords):
            return perception.description(world, player, room)
    match one_here(phrase, seen):
        case Thing() as thing:
            return descriptions.describe_thing(world, player, thing)
        case Player() as other:
            return descriptions.describe_player(world, player, other)
        case Exit() as exit:
            return english.sentence(f"{descriptions.describe_exit(world, player, exit)}.")
        case detail:
            return detail.description
