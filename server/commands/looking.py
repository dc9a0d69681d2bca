"""The commands for seeing the place, what is in it, and who is about."""

from scripts.errors import quote
from server.actions import descriptions, perception
from server.actions.inventory import require_open
from server.commands.context import Context
from server.commands.finding import names, one_here, within_reach
from server.commands.phrases import is_oneself, split_where, without
from server.commands.table import command
from server.content.definitions import Detail
from server.protocol import Message
from server.social.profiles import Profiles
from server.text import english
from server.text.directions import DIRECTIONS, exit_name
from server.text.matching import find, starts_words, words_of
from server.world.entities import Exit, Player, Thing
from server.world.refusal import Refusal

_Seen = Thing | Detail | Player | Exit
_THE_ROOM = (
    "round",
    "about",
    "room",
    "this room",
    "here",
    "place",
    "this place",
    "area",
    "surroundings",
    "my surroundings",
)
_PLACINGS = (
    "under",
    "underneath",
    "beneath",
    "behind",
    "on",
    "over",
    "through",
    "for",
    "to",
    "towards",
    "out",
)


@command(
    "Looking",
    "look [THING | PERSON | EXIT | in CONTAINER]",
    "l examine x read inspect check study view",
    takes="names",
    short="lo exa",
    wordings=[
        "search * -> in *",
        "search",
        "look closely|carefully at *",
        "look around|round|about the room -> here",
        "take a look",
        "take a look at *",
        "what is|are *",
        "what's *",
    ],
)
def look(ctx: Context[Player]) -> None:
    """Shows the room, or something in it. Most of what a description mentions can be looked at."""
    if not ctx.args or ctx.args.lower() in ("here", "around"):
        descriptions.show_room(ctx.world, ctx.actor)
    elif (inside := without(ctx.args, "in", "inside", "into")) != ctx.args:
        _show(ctx, _inside(ctx, inside))
    else:
        _show(ctx, _appearance(ctx, without(ctx.args, "at")))


@command("Looking", "exits", takes="nothing", short="ex")
def exits(ctx: Context[Player]) -> None:
    """Lists the ways out, and where they lead."""
    shown = perception.exits(ctx.world, ctx.actor)
    lines = [f"  {exit.name}: {descriptions.describe_exit(ctx.world, ctx.actor, exit)}" for exit in shown]
    ctx.tell("\n".join(["Exits:", *lines]) if lines else "There is no way out.", "exits")


@command(
    "Looking",
    "inventory",
    "i inv",
    takes="nothing",
    short="inv",
    wordings=[
        "take inventory",
        "look inventory|inv",
        "look my inventory",
        "show inventory",
        "what am i carrying|holding",
        "what do i have",
    ],
)
def inventory(ctx: Context[Player]) -> None:
    """Lists what you carry."""
    ctx.tell(f"You are carrying {descriptions.list_contents(ctx.world, ctx.actor, ctx.actor)}.", "things")


@command("Looking", "who", takes="nothing", short="wh")
def who(ctx: Context[Player], profiles: Profiles) -> None:
    """Lists everyone who is playing."""
    shown = [profiles.heading(ctx.actor, other) for _, other in sorted(ctx.world.online.items())]
    ctx.tell(f"{english.counted(len(shown), 'player')} online: {', '.join(shown)}.", "quoted")


@command("Looking", "credits", takes="nothing")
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
    files = [name for name in texts if ctx.args.lower() in (name, name.rpartition("/")[2])]
    files = files or [name for name in texts if ctx.args.lower() in name]
    files = files or [name for thing in things for name, _ in thing.behaviour.open_source]
    if not files:
        raise Refusal(f"No open script here is called {quote(ctx.args)}. 'source' lists them.")
    if len(files) == 1:
        ctx.tell(files[0], "title")
        ctx.tell(texts[files[0]].rstrip())
    else:
        lines = [f"  {name} ({english.counted(len(texts[name].splitlines()), 'line')})" for name in files]
        hint = f"'source {files[0].rpartition('/')[2]}' shows one."
        ctx.tell("\n".join(["Scripts that you can read here:", *lines, hint]))


def _show(ctx: Context[Player], text: str | list[Message] | None) -> None:
    if text is None:
        descriptions.show_room(ctx.world, ctx.actor)
    elif isinstance(text, str):
        ctx.tell(text)
    else:
        ctx.tell_together(text)


def _inside(ctx: Context[Player], phrase: str) -> str | list[Message] | None:
    near = within_reach(ctx)
    containers = [each for each in near if each.definition.container]
    if not names(ctx, phrase, near):
        return _appearance(ctx, phrase)
    container = one_here(ctx, phrase, containers if names(ctx, phrase, containers) else near)
    require_open(container)
    return descriptions.describe_inside(ctx.world, ctx.actor, container)


def _appearance(ctx: Context[Player], phrase: str) -> str | list[Message] | None:
    """Describe what a phrase names. None stands for the whole room."""
    world, player = ctx.world, ctx.actor
    if is_oneself(phrase):
        return descriptions.describe_player(world, player, player)
    seen, way = perception.in_sight(world, player), exit_name(phrase)
    is_found = bool(find(phrase, seen))
    exit = next((each for each in perception.exits(world, player) if each.name == way), None)
    if exit and (way in DIRECTIONS or not is_found):
        view = [
            each.description for each in perception.details(world, player) if each.keywords == words_of(way)
        ]
        return "\n".join([_way(ctx, exit), *view[:1]])
    if not is_found:
        if way in DIRECTIONS:
            raise Refusal(f"There is no way {way} from here.")
        if place := _place(ctx, phrase):
            return place
    if not (is_found or names(ctx, phrase, seen)):
        if " ".join(words_of(phrase)) in _THE_ROOM:
            return None
        if (rest := without(phrase, *_PLACINGS)) != phrase and len(phrase.split()) < 10:  # under the bench
            return _appearance(ctx, rest.removeprefix("the "))
        phrase, seen = _in_a_holder(ctx, phrase, seen)
    match one_here(ctx, phrase, seen):
        case Thing() as thing:
            return descriptions.describe_thing(world, player, thing)
        case Player() as other:
            return descriptions.describe_player(world, player, other)
        case Exit() as door:
            return english.sentence(f"{descriptions.describe_exit(world, player, door)}.")
        case detail:
            return detail.description


def _way(ctx: Context[Player], exit: Exit) -> str:
    return english.sentence(f"{exit.name}: {descriptions.describe_exit(ctx.world, ctx.actor, exit)}.")


def _place(ctx: Context[Player], phrase: str) -> str:
    """Describe this room or one next door, which a description often names, if the phrase names it."""
    world, player, words = ctx.world, ctx.actor, words_of(phrase)
    if not words:
        return ""
    if starts_words(words, player.room.keywords):
        return perception.description(world, player, player.room)
    for exit in perception.exits(world, player):
        if perception.sees_through(world, player, exit) and starts_words(words, exit.to.keywords):
            return _way(ctx, exit)
    return ""


def _in_a_holder(ctx: Context[Player], phrase: str, seen: list[_Seen]) -> tuple[str, list[_Seen]]:
    """Narrow `nail in crate` to `nail` and what the crate holds. Any other phrase is left as it is."""
    holders = [each for each in within_reach(ctx) if each.definition.can_hold]
    what, where = split_where(phrase, "in inside on from", lambda _, where: names(ctx, where, holders))
    if not (what and names(ctx, where, holders)):
        return phrase, seen
    holder = one_here(ctx, where, holders)
    if holder.is_shut:
        require_open(holder)
    return what, [*perception.things_in(ctx.world, ctx.actor, holder)]
