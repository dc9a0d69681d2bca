"""Finds what the words of a command mean, or refuses in words that say where it looked.

A command lists its candidates, which it gets from perception, and then calls one of these:

    one_here(ctx, "the second lever", candidates)      one of them
    several(ctx, "3 buns and a pie", candidates)       any number of them, for `for_each`
    names(ctx, "it", candidates)                       whether a phrase names any, with no other effect

They know pronouns, lists, ordinals, counts and plurals, ask the player where they may, and note what later
pronouns mean. `phrases.split_where` parts two phrases, and `noun_phrases.count_of` reads a bare count.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import cast

from scripts.errors import quote
from server.actions import perception
from server.actions.latches import Latched
from server.commands.context import Context
from server.commands.parser.handlers import Handled
from server.commands.parser.objects import Meaning, meaning_of
from server.commands.parser.questions import Question
from server.commands.phrases import is_oneself
from server.content.definitions import Detail
from server.scripting.mogemoge.event_queue import EventQueue
from server.scripting.mogemoge.vetoes import Vetoed
from server.text import english
from server.text.directions import exit_name
from server.text.matching import AnyNamed, Named, best_matches, has_words, means_all, words_of
from server.world.entities import Actor, Exit, Player, Thing
from server.world.refusal import Refusal
from server.world.world import World


def within_reach(ctx: Context[Actor]) -> list[Thing]:
    return perception.within_reach(ctx.world, ctx.actor)


def doors(ctx: Context[Actor]) -> list[Exit]:
    return perception.doors(ctx.world, ctx.actor)


def names(ctx: Context[Actor], phrase: str, candidates: Sequence[Named]) -> bool:
    return bool(meaning_of(ctx, phrase, candidates).found)


def several(
    ctx: Context[Actor], phrase: str, candidates: Sequence[AnyNamed], missing: str = "You don't see {} here."
) -> list[AnyNamed]:
    """Return all that a phrase names, or refuse with `missing`, in which {} is the part at fault."""
    meaning = _settled(ctx, phrase, candidates, missing)
    _note(ctx, phrase, meaning.found, meaning.is_literal)
    return meaning.found


def one_here(ctx: Context[Actor], phrase: str, candidates: Sequence[AnyNamed]) -> AnyNamed:
    """Return the one candidate that a phrase names. A plural gives the first."""
    if means_all(phrase):
        raise Refusal("One at a time, please.")
    meaning = _settled(ctx, phrase, candidates, "You don't see {} here.")
    if meaning.is_list and len(meaning.found) > 1:
        raise Refusal("One at a time, please.")
    _note(ctx, phrase, meaning.found[:1], meaning.is_literal)
    if ctx.handlers and ctx.handlers.offer(meaning.found[0], is_alone=True):
        raise Handled
    return meaning.found[0]


def choose(ctx: Context[Actor], phrase: str, choices: Mapping[str, AnyNamed]) -> AnyNamed:
    """Return the only choice, or ask which is meant. A program cannot answer, so for it that is a refusal."""
    answer = ctx.memory.answers.get(phrase, ()) if ctx.memory else ()
    left = [each for each in choices.values() if each in answer] or list(choices.values())
    if len(left) > 1:
        raise Question(phrase, choices)
    return left[0]


def for_each(
    ctx: Context[Actor],
    events: EventQueue,
    things: list[Thing],
    action: Callable[[Thing], None],
    target: Actor | None = None,
) -> None:
    """Do an action with each thing in turn, and fire its handlers before the next.

    A thing that a veto refuses is passed over. Any other refusal ends it, and what was done stays done.
    """

    def act(thing: Thing) -> None:
        if not (ctx.handlers and ctx.handlers.offer(thing)):
            action(thing)

    room, holders = ctx.actor.room, [thing.holder for thing in things]
    vetoes: list[str] = []
    for done, (thing, holder) in enumerate(zip(things, holders, strict=True)):
        try:
            if done and not events.catch_up():
                raise Refusal("That is as much as you can manage in one go.")
            if any(ctx.world.room_of(each) is not room for each in (ctx.actor, target or ctx.actor)):
                break
            if thing.holder is holder:  # or a handler has moved it
                ctx.world.journal.attempt(act, thing)
        except Vetoed as veto:
            if str(veto) not in vetoes:
                ctx.tell(str(veto), "problem")
            vetoes.append(str(veto))
        except Refusal as refusal:
            if not done:
                raise
            ctx.tell(str(refusal), "problem")
            ctx.end_line()
            return
    if vetoes:
        if len(vetoes) == len(things):  # nothing was done, so a program pauses
            raise Vetoed("\n".join(dict.fromkeys(vetoes)))
        ctx.end_line()


def inventory_of(ctx: Context[Actor]) -> list[Thing]:
    return perception.things_in(ctx.world, ctx.actor, ctx.actor)


def carried(ctx: Context[Actor], phrase: str) -> list[Thing]:
    if not ctx.actor.things:
        raise Refusal("You aren't carrying anything.")
    return several(ctx, phrase, inventory_of(ctx), "You aren't carrying {}.")


def people_here(ctx: Context[Actor]) -> list[Actor]:
    """List the other players, then the NPCs, and last the actor."""
    world, actor = ctx.world, ctx.actor
    npcs = [thing for thing in perception.things_in(world, actor, actor.room) if thing.definition.is_npc]
    return [*(other for other in perception.players_here(world, actor) if other is not actor), *npcs, actor]


def person_here(ctx: Context[Actor], phrase: str) -> Actor:
    """Find a player or an NPC, in such a way that gifts and private words do not go astray.

    A whole word of an NPC's name is the NPC, whatever a player is called. The whole name of a player is
    never the start of another's, and the start of two players' names is asked about.
    """
    if is_oneself(phrase):
        return ctx.actor
    people, words = people_here(ctx), words_of(phrase)
    if any(isinstance(each, Thing) and has_words(words, each) for each in people):
        return one_here(ctx, phrase, [each for each in people if isinstance(each, Thing)])
    near = best_matches(words, people) if words and not means_all(phrase) else []
    if near and isinstance(near[0], Player) and not has_words(words, near[0]):
        if " ".join(words) in ctx.world.players:
            return one_here(ctx, phrase, [each for each in people if isinstance(each, Thing)])
        if players := {
            each.name: each for each in near if isinstance(each, Player) and each is not ctx.actor
        }:
            people = [choose(ctx, phrase, players)]
    return one_here(ctx, phrase, people)


def player_online(world: World, name: str) -> Player:
    """Find a player by their whole name, or by a start that only one name has.

    Anything less sure is refused, because private words must not go astray.
    """
    key = name.casefold().rstrip(",:")
    if key in world.online:
        return world.online[key]
    if key in world.players:
        raise Refusal(f"{world.players[key].name} is not playing right now.")
    near = [player for other, player in world.online.items() if key and other.startswith(key)]
    if len(near) > 1:
        raise Refusal(f"More than one name starts with {quote(name)}. 'who' lists them.")
    if not near:
        raise Refusal(f"Nobody called {quote(name)} is playing. 'who' lists those who are.")
    return near[0]


def any_player(world: World, name: str) -> Player:
    """Find a player by their whole name, whether or not they are logged in."""
    if player := world.players.get(name.lower()):
        return player
    raise Refusal(f"Nobody is called {quote(name)}.")


def openable(ctx: Context[Actor], phrase: str) -> Latched:
    world, actor = ctx.world, ctx.actor
    if exit := actor.room.exits.get(exit_name(phrase)):
        if exit.door is None:
            raise Refusal("There is no door that way.")
        _note(ctx, phrase, [exit], is_literal=True)
        return exit
    things = within_reach(ctx)
    candidates: list[Latched] = [*doors(ctx), *(thing for thing in things if thing.latch)]
    if not names(ctx, phrase, candidates):
        words = set(words_of(phrase))
        for exit in perception.hidden_doors(world, actor) if words - {"door"} else ():
            if has_words(words, exit):
                return one_here(ctx, phrase, [exit])
        if names(ctx, phrase, perception.details(world, actor)):
            raise Refusal("That does not open or close.")
        candidates += things
    return one_here(ctx, phrase, candidates)


def _settled(
    ctx: Context[Actor], phrase: str, candidates: Sequence[AnyNamed], missing: str
) -> Meaning[AnyNamed]:
    """Return a phrase's meaning, unless it names nothing or the player is to be asked about it."""
    meaning = meaning_of(ctx, phrase, candidates)
    if not meaning.found:
        raise Refusal(meaning.problem or missing.replace("{}", quote(meaning.part), 1))
    if ctx.memory and ctx.memory.asks:
        for part, rivals in meaning.doubts.items():
            choices: dict[str, Named] = {}
            for each in rivals:
                choices.setdefault(_shown(each), each)  # one copy is as good as another
            if len(choices) > 1:
                raise Question(part, choices)
    return meaning


def _note(ctx: Context[Actor], phrase: str, found: Sequence[Named], is_literal: bool) -> None:
    if ctx.handlers and not is_literal:
        ctx.handlers.note(phrase, found)
    if ctx.memory:
        ctx.memory.mention(found)


def _shown(named: Named) -> str:
    if isinstance(named, Exit):
        return f"{english.the(named.definition.door_name)} ({named.name})"
    return f"the {' '.join(named.keywords)}" if isinstance(named, Detail) else cast(Actor, named).name
