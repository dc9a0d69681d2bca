"""The commands for taking, dropping, packing, giving and using things."""

from collections.abc import Callable

from scripts.errors import quote
from server.actions import inventory, latches, perception
from server.commands.context import Context
from server.commands.finding import carried, doors, one_here, openable, person_here, within_reach
from server.commands.phrases import split_at, without
from server.commands.table import command
from server.content.definitions import Detail
from server.scripting.mogemoge.event_queue import EventQueue
from server.text.matching import Named, find, means_all
from server.text.words import first_word
from server.world.entities import Actor, Thing
from server.world.refusal import Refusal


@command("Things", "take THING [from CONTAINER]", "get pick")
def take(ctx: Context[Actor], events: EventQueue) -> None:
    """Picks something up. Name a thing by any of its words, or the start of one. '2.lamp' is the second
    lamp, 'all.lamp' is every lamp, and 'all' is everything."""
    phrase, source = split_at(without(ctx.args, "up"), "from")
    if not phrase:
        raise ctx.ask_again("Take what?")
    if source:
        container = one_here(source, within_reach(ctx))
        inventory.require_open(container)
        things = find(phrase, perception.things_in(ctx.world, ctx.actor, container))
        if not things and not means_all(phrase):
            raise Refusal(f"There is no {quote(phrase)} in {container.name}.")
    else:
        things = find(
            phrase,
            sorted(
                perception.things_in(ctx.world, ctx.actor, ctx.actor.room),
                key=lambda thing: not thing.definition.portable,
            ),
        )
    if means_all(phrase):
        things = [thing for thing in things if thing.definition.portable]
        if not things:
            ctx.tell("There is nothing to take.")
    elif not things:
        things = [_in_an_open_container(ctx, phrase)]
    _each(ctx, events, things, lambda thing: inventory.take(ctx.world, ctx.actor, thing))


@command("Things", "drop THING")
def drop(ctx: Context[Actor], events: EventQueue) -> None:
    """Puts something down. 'drop all' puts down everything."""
    if not ctx.args:
        raise ctx.ask_again("Drop what?")
    _each(ctx, events, carried(ctx, ctx.args), lambda thing: inventory.drop(ctx.world, ctx.actor, thing))


@command("Things", "put THING in CONTAINER")
def put(ctx: Context[Actor], events: EventQueue) -> None:
    """Puts something that you carry into an open container."""
    phrase, where = _two_phrases(ctx.args, "in", "into", "inside", "on")
    if not (phrase and where):
        raise ctx.ask_again("Put what in what?")
    things = carried(ctx, phrase)
    others = [each for each in within_reach(ctx) if each.definition.container and [each] != things]
    container = one_here(where, others if find(where, others) else within_reach(ctx))
    things = [thing for thing in things if thing is not container] or things
    _each(ctx, events, things, lambda thing: inventory.put(ctx.world, ctx.actor, thing, container), container)


@command("Things", "give THING to PERSON")
def give(ctx: Context[Actor], events: EventQueue) -> None:
    """Hands something to someone here."""
    phrase, whom = _two_phrases(ctx.args, "to")
    if not (phrase and whom):
        raise ctx.ask_again("Give what to whom?")
    if not find(phrase, ctx.actor.things) and find(first_word(ctx.args)[1], ctx.actor.things):
        whom, phrase = first_word(ctx.args)  # give ann the lamp
    things = carried(ctx, phrase)
    receiver = person_here(ctx, whom)
    _each(ctx, events, things, lambda thing: inventory.give(ctx.world, ctx.actor, thing, receiver), receiver)


@command("Things", "use THING [on DOOR | CONTAINER]")
def use(ctx: Context[Actor]) -> None:
    """Uses something that you carry or that is here. A key turns in the lock that it fits."""
    phrase, where = split_at(ctx.args, "on", "in", "with")
    if not phrase:
        raise ctx.ask_again("Use what?")
    usable: list[Thing | Detail] = [*within_reach(ctx), *perception.details(ctx.world, ctx.actor)]
    thing = one_here(phrase, usable)
    if isinstance(thing, Detail):
        raise Refusal("You can't see how to use that.")
    locks: list[latches.Latched] = [openable(ctx, where)] if where else [*doors(ctx), *within_reach(ctx)]
    locks = [lock for lock in locks if where or latches.key_of(lock) == thing.definition.id]
    if locks and thing.holder is ctx.actor:
        inventory.use_key(
            ctx.world, ctx.actor, thing, min(locks, key=lambda lock: latches.latch_of(lock) != "locked")
        )
    else:
        inventory.use(ctx.world, ctx.actor, thing)


def _in_an_open_container(ctx: Context[Actor], phrase: str) -> Thing:
    world, actor = ctx.world, ctx.actor
    containers = [each for each in within_reach(ctx) if each.definition.container]
    inside = [thing for container in containers for thing in perception.things_in(world, actor, container)]
    if not find(phrase, inside):
        if find(phrase, actor.things):
            raise Refusal("You have that already.")
        fixed: list[Named] = [
            *perception.details(world, actor),
            *perception.players_here(world, actor),
            *doors(ctx),
        ]
        if find(phrase, fixed):
            raise Refusal("You can't take that.")
    return one_here(phrase, inside)


def _two_phrases(args: str, *joining_words: str) -> tuple[str, str]:
    """Split at a joining word. If there is none, the second phrase is the last word."""
    first, second = split_at(args, *joining_words)
    if first == args:
        first, _, second = args.rpartition(" ")
    return first.strip(), second


def _each(
    ctx: Context[Actor],
    events: EventQueue,
    things: list[Thing],
    action: Callable[[Thing], None],
    target: Actor | None = None,
) -> None:
    """Do an action with each thing in turn, and fire its handlers before the next.

    The first refusal ends it, and what was done before that stays done.
    """
    room, holders = ctx.actor.room, [thing.holder for thing in things]
    for done, (thing, holder) in enumerate(zip(things, holders, strict=True)):
        try:
            if done and not events.catch_up():
                raise Refusal("That is as much as you can manage in one go.")
            if any(ctx.world.room_of(each) is not room for each in (ctx.actor, target or ctx.actor)):
                return
            if thing.holder is holder:  # or a handler has moved it
                ctx.world.journal.attempt(action, thing)
        except Refusal as refusal:
            if not done:
                raise
            ctx.tell(str(refusal), "problem")
            return
