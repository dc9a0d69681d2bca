"""The commands for taking, dropping, packing, giving, showing and using things."""

import re
from collections.abc import Sequence

from server.actions import inventory, latches, perception
from server.commands.context import Context
from server.commands.finding import (
    carried,
    doors,
    for_each,
    inventory_of,
    names,
    one_here,
    openable,
    people_here,
    person_here,
    several,
    within_reach,
)
from server.commands.parser.objects import has_exceptions, is_everything
from server.commands.phrases import is_oneself, split_where
from server.commands.table import command
from server.content.definitions import Detail
from server.scripting.mogemoge.event_queue import EventQueue
from server.text.matching import Named, matching, words_of
from server.world.entities import Actor, Thing
from server.world.refusal import Refusal

_GROUND = re.compile(r"(?i)(?:the )?(?:ground|floor|room)|here")
_BUT_AFTER_SOURCE = re.compile(r"(?i)(all|everything) (from .{1,200}?) ((?:but|except) .*)")


@command(
    "Things",
    "take THING [from CONTAINER]",
    "get pick grab",
    takes="names",
    short="ge ta",
    wordings=[
        "take up *",
        "take * up",
        "take * up off|from * -> * from *",
        "take out *",
        "take * out",
        "remove * from * -> * from *",
    ],
)
def take(ctx: Context[Actor], events: EventQueue) -> None:
    """Picks something up. You can name several things, as in 'take lamp and key', 'take 2 coins' or 'take all
    but the lamp'. 'help naming' has more."""
    phrase, source = _thing_and_source(ctx)
    if not phrase:
        raise ctx.ask_again("Take what?")
    missing = "You don't see {} here."
    if source:
        container = _container(ctx, source)
        inventory.require_open(container)
        near, missing = _inside(ctx, [container]), f"There is no {{}} in {container.name}."
    else:
        near = _lying_here(ctx)
    if is_everything(phrase):
        near = [thing for thing in near if thing.definition.portable]
        if not names(ctx, phrase, near) and not (near and has_exceptions(phrase)):
            ctx.tell("There is nothing to take.")
            return
    elif not (source or names(ctx, phrase, near)):
        near += _inside(ctx, within_reach(ctx))
        if not names(ctx, phrase, near):
            if names(ctx, phrase, inventory_of(ctx)):
                raise Refusal("You have that already.")
            if names(ctx, phrase, _fixtures(ctx)):
                raise Refusal("You can't take that.")
    things = several(ctx, phrase, near, missing)
    for_each(ctx, events, things, lambda thing: inventory.take(ctx.world, ctx.actor, thing))


@command(
    "Things",
    "drop THING",
    "discard",
    takes="names",
    short="dr",
    wordings=[
        "put down *",
        "put * down",
        "set down *",
        "set * down",
        "throw away *",
        "throw * away",
        "let go of *",
        "put * on the ground|floor",
        "put * on ground|floor",
        "drop * on the ground|floor",
        "drop * here",
    ],
)
def drop(ctx: Context[Actor], events: EventQueue) -> None:
    """Puts something down. 'drop all' puts down everything."""
    ctx.require_args("Drop what?")
    for_each(ctx, events, carried(ctx, ctx.args), lambda thing: inventory.drop(ctx.world, ctx.actor, thing))


@command(
    "Things",
    "put THING in CONTAINER",
    "insert place stow",
    takes="names",
    wordings=["drop * in|into * -> * in *", "put * back in|into * -> * in *"],
)
def put(ctx: Context[Actor], events: EventQueue) -> None:
    """Puts something that you carry into an open container."""
    held, near = inventory_of(ctx), within_reach(ctx)
    phrase, where = _two_phrases(ctx, "in into inside on onto in_to inside_of", held, near)
    if not (phrase and where):
        raise ctx.ask_again("Put what in what?")
    things = carried(ctx, phrase)
    container = _container(ctx, where, things[0] if len(things) == 1 else None)
    things = [thing for thing in things if thing is not container] or things
    if ctx.memory:
        ctx.memory.mention(things)
    for_each(
        ctx, events, things, lambda thing: inventory.put(ctx.world, ctx.actor, thing, container), container
    )


@command("Things", "give THING to PERSON", "hand offer", takes="names", short="gi")
def give(ctx: Context[Actor], events: EventQueue) -> None:
    """Hands something to someone here."""
    things, receiver = _things_and_person(ctx, "Give what to whom?")
    for_each(
        ctx, events, things, lambda thing: inventory.give(ctx.world, ctx.actor, thing, receiver), receiver
    )


@command("Things", "show THING to PERSON", takes="names")
def show(ctx: Context[Actor], events: EventQueue) -> None:
    """Lets someone here see a thing that you carry. You keep it."""
    things, viewer = _things_and_person(ctx, "Show what to whom?")
    for_each(ctx, events, things, lambda thing: inventory.show(ctx.world, ctx.actor, thing, viewer), viewer)


@command("Things", "use THING [on DOOR | CONTAINER]", takes="names")
def use(ctx: Context[Actor]) -> None:
    """Uses something that you carry or that is here. A key turns in the lock that it fits."""
    usable: list[Thing | Detail] = [*within_reach(ctx), *perception.details(ctx.world, ctx.actor)]
    locks: list[latches.Latched] = [*doors(ctx), *within_reach(ctx)]
    phrase, where = split_where(
        ctx.args,
        "on in with to_unlock to_open",
        lambda what, on: names(ctx, what, usable) and (not on or names(ctx, on, locks)),
    )
    if not phrase:
        raise ctx.ask_again("Use what?")
    thing = one_here(ctx, phrase, usable)
    if isinstance(thing, Detail):
        raise Refusal("You can't see how to use that.")
    locks = (
        [openable(ctx, where)]
        if where
        else [lock for lock in locks if latches.key_of(lock) == thing.definition.id]
    )
    if locks and thing.holder is ctx.actor:
        inventory.use_key(
            ctx.world, ctx.actor, thing, min(locks, key=lambda lock: latches.latch_of(lock) != "locked")
        )
    else:
        inventory.use(ctx.world, ctx.actor, thing)


def _lying_here(ctx: Context[Actor]) -> list[Thing]:
    things = perception.things_in(ctx.world, ctx.actor, ctx.actor.room)
    return sorted(things, key=lambda thing: not thing.definition.portable)


def _inside(ctx: Context[Actor], holders: list[Thing]) -> list[Thing]:
    containers = (each for each in holders if each.definition.container)
    return [thing for each in containers for thing in perception.things_in(ctx.world, ctx.actor, each)]


def _fixtures(ctx: Context[Actor]) -> list[Named]:
    return [each for each in perception.in_sight(ctx.world, ctx.actor) if not isinstance(each, Thing)]


def _container(ctx: Context[Actor], phrase: str, but: Thing | None = None) -> Thing:
    """Find a container if the phrase fits one, and otherwise whatever it names."""
    near = within_reach(ctx)
    containers = [each for each in near if each.definition.container and each is not but]
    if names(ctx, phrase, containers):
        return one_here(ctx, phrase, containers)
    if not names(ctx, phrase, near) and names(ctx, phrase, _fixtures(ctx)):
        raise Refusal("That is not a container.")
    return one_here(ctx, phrase, near)


def _thing_and_source(ctx: Context[Actor]) -> tuple[str, str]:
    """Split the words of `take`. The source is empty for the room."""
    args, near = _BUT_AFTER_SOURCE.sub(r"\1 \3 \2", ctx.args), within_reach(ctx)
    lying, packed = _lying_here(ctx), _inside(ctx, near)
    containers = [each for each in near if each.definition.container]
    if (every := re.fullmatch(r"(?i)all +(\S.*)", args)) and (words := words_of(every[1])):
        # `get all bag` empties the bag, but where bags lie about it picks them all up.
        sources, loose = (
            matching(words, containers),
            [each for each in matching(words, lying) if each.definition.portable],
        )
        if sources and (not loose or (loose == sources[:1] == sources and _inside(ctx, loose))):
            return "all", every[1]

    def fits(phrase: str, source: str) -> bool:
        if not source:
            return names(ctx, phrase, lying + packed)
        return names(ctx, source, containers) and names(ctx, phrase, packed)

    phrase, source = split_where(args, "from out_of from_inside off in inside", fits, is_implied=True)
    return phrase, "" if _GROUND.fullmatch(source) and not names(ctx, source, near) else source


def _two_phrases(
    ctx: Context[Actor], prepositions: str, firsts: Sequence[Named], seconds: Sequence[Named]
) -> tuple[str, str]:
    """Split words that must name two things. Failing all else, the second is the last word."""

    def fits(first: str, second: str) -> bool:
        return names(ctx, second, seconds) and names(ctx, first, firsts)

    first, second = split_where(ctx.args, prepositions, fits, is_implied=True)
    if first == ctx.args:
        first, _, second = first.rpartition(" ")
    return first.strip(), second


def _things_and_person(ctx: Context[Actor], question: str) -> tuple[list[Thing], Actor]:
    """Read `lamp to bob`, `lamp bob` or `bob the lamp`."""
    held, people = inventory_of(ctx), people_here(ctx)
    phrase, whom = _two_phrases(ctx, "to", held, people)
    if not (names(ctx, phrase, held) and (is_oneself(whom) or names(ctx, whom, people))):
        first, second = _two_phrases(ctx, "", people, held)
        if names(ctx, second, held) and (names(ctx, first, people) or not names(ctx, phrase, held)):
            phrase, whom = second, first
    if not (phrase and whom):
        raise ctx.ask_again(question)
    things = carried(ctx, phrase)
    person = person_here(ctx, whom)
    if ctx.memory:
        ctx.memory.mention(things)
    return things, person
