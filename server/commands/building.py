"""The builder's commands. Each starts with @, so that none can ever clash with a room's own verb."""

import logging
from collections.abc import Callable
from typing import TypeVar

from scripts.errors import ScriptError, quote, suggest
from server.accounts.clients import Client
from server.accounts.roles import Roles
from server.actions import movement, resets
from server.commands.context import Context
from server.commands.finding import one_here, within_reach
from server.commands.phrases import is_oneself
from server.commands.table import Command, Function, command
from server.reloading.reloader import Reloader
from server.scripting import inspection
from server.scripting.mogemoge import inspection as mogemoge_inspection
from server.scripting.mogemoge.explaining import explain_commands, explain_handlers
from server.scripting.principal import Confinement, Principal
from server.scripting.runtime import Runtime
from server.scripting.scheduler import Scheduler
from server.scripting.timed_runner import TimedRunner
from server.text.english import listed, sentence
from server.text.matching import address_in, find
from server.world.entities import Actor, Entity, Player, Room, Zone
from server.world.refusal import Refusal

log = logging.getLogger(__name__)

Subject = TypeVar("Subject", bound=Entity)

_LONGEST_AT_HOME = 500  # characters of code, since everyone waits while they are parsed


def for_builders(usage: str, at_home: bool = True) -> Callable[[Function], Command]:
    return command("Staff", usage, reach="guarded", role="builder", at_home=at_home)


def _require_own(ctx: Context[Player], roles: Roles, subject: Subject) -> Subject:
    """Return the subject, or raise Refusal if it is remote or outside the zones of the builder."""
    ctx.world.require_local(subject)
    if roles.is_at_home(ctx.actor):
        if subject.home != ctx.actor.room.home:
            raise Refusal("That is no part of your home.")
    else:
        _require_zone(ctx, roles, ctx.world.zone_of(subject))
    return subject


def _require_zone(ctx: Context[Player], roles: Roles, zone: Zone | None) -> None:
    if not roles.may_build_in(ctx.actor, zone):
        raise Refusal(f"You can build only in {listed(roles.zones_of(ctx.actor))}.")


@for_builders("@eval CODE")
def eval_(ctx: Context[Player], scripts: Runtime, roles: Roles, client: Client) -> None:
    """Runs Mogemoge and shows its value. 'player' is you, 'room' and 'self' are this room, and the globals
    are those of this room's script."""
    ctx.require_args("Evaluate what?")
    home = _require_own(ctx, roles, ctx.actor.room).home
    if home and len(ctx.args) > _LONGEST_AT_HOME:
        raise Refusal(f"In a home, @eval takes {_LONGEST_AT_HOME} characters. Put longer code in a file.")
    principal = Confinement(frozenset({home})) if home else Principal(ctx.actor, roles)
    try:
        ctx.tell(mogemoge_inspection.evaluate(scripts, ctx.actor, ctx.args, principal))
    except ScriptError as error:
        raise Refusal(error.report(client.width - 3)) from None


@for_builders("@tokens [ZONE] [NAME]")
def tokens(ctx: Context[Player], scripts: Runtime, roles: Roles) -> None:
    """Lists the tokens in a zone's pool, or those of one name. By default the zone is this one."""
    words, zone = ctx.args.split(), ctx.actor.room.zone
    if words and words[0].lower() in ctx.world.zones:
        zone = ctx.world.zones[words.pop(0).lower()]
    lines = mogemoge_inspection.list_tokens(
        scripts, _require_own(ctx, roles, zone), words[0] if words else ""
    )
    ctx.tell("\n".join(lines) or f"There are no such tokens in {zone.definition.id}.")


@for_builders("@why [TOKEN | FILE | FILE:LINE | VERB | INTERVAL | NPC]", at_home=False)
def why(ctx: Context[Player], scripts: Runtime, roles: Roles, client: Client) -> None:
    """Says why each handler that can see this room would or would not fire, given the tokens now and the
    latest events here. Or says why an interval is not starting, or what keeps an NPC from its goal.
    For a verb, lists its code here in the order of trying. Nothing is changed."""
    lines = explain_handlers(scripts, _require_own(ctx, roles, ctx.actor.room), ctx.args)
    if ctx.args:
        lines += explain_commands(ctx.actor, ctx.args)
        lines += inspection.explain(scripts, roles, ctx.actor, ctx.args, client.width)
    nothing = (
        f"No handler, interval or NPC here is called {quote(ctx.args)}."
        if ctx.args
        else "No handler can see this room."
    )
    ctx.tell(_report(ctx, lines) or nothing)


@for_builders("@inspect [THING | PLAYER | zone]")
def inspect(ctx: Context[Player], scripts: Runtime, roles: Roles, client: Client) -> None:
    """Shows the vars, tokens, timers, commands, globals and handlers of something, or of this room, and its
    timeline, goal and plan, and quantities."""
    subject = _require_own(ctx, roles, _subject(ctx, scripts, roles, ctx.args))
    width = client.width
    lines = mogemoge_inspection.inspect(scripts, subject, width) + inspection.describe(
        scripts, subject, width
    )
    ctx.tell(_report(ctx, lines))


@for_builders("@watch [THING | zone | off]")
def watch(ctx: Context[Player], scripts: Runtime, roles: Roles, client: Client) -> None:
    """Shows the timeline, the plan or the quantities of something, or of this room, and then tells you of
    each change, wherever you go, until '@watch off'."""
    if ctx.args.lower() == "off":
        was_watching = scripts.scheduler.stop_watching(ctx.actor)
        ctx.tell("You stop watching." if was_watching else "You were watching nothing.")
        return
    subject = _require_own(ctx, roles, _subject(ctx, scripts, roles, ctx.args))
    for runner in _runners(scripts.scheduler, subject):
        runner.watchers[ctx.actor] = None
    lines = [f"Watching {subject.label}, until '@watch off'."]
    ctx.tell(_report(ctx, lines + inspection.describe(scripts, subject, client.width)))


@for_builders("@pause [THING | zone]")
def pause(ctx: Context[Player], scripts: Runtime, roles: Roles) -> None:
    """Holds the ISL, VAL and PDL of something, or of this room, until '@resume'."""
    subject = _require_own(ctx, roles, _subject(ctx, scripts, roles, ctx.args))
    for runner in _runners(scripts.scheduler, subject):
        scripts.scheduler.pause(runner)
    ctx.tell(f"Paused {subject.label}. '@resume' goes on.")


@for_builders("@resume [THING | zone]")
def resume(ctx: Context[Player], scripts: Runtime, roles: Roles) -> None:
    """Goes on with ISL, VAL and PDL that was paused, or that a fault has stopped."""
    subject = _require_own(ctx, roles, _subject(ctx, scripts, roles, ctx.args))
    held = [each for each in _runners(scripts.scheduler, subject) if each.is_paused or each.error]
    if not held:
        raise Refusal("Nothing of it is paused or stopped.")
    for runner in held:
        scripts.scheduler.resume(runner)
    ctx.tell(f"Resumed {subject.label}.")


@for_builders("@teleport ROOM | PLAYER", at_home=False)
def teleport(ctx: Context[Player], roles: Roles) -> None:
    """Takes you to a room, by its address, its id in this zone or its vnum, or to a player."""
    ctx.require_args("Teleport where?")
    other = ctx.world.online.get(ctx.args.lower())
    room = _room(ctx, ctx.args) or (other.room if other else None)
    if room is None:
        known = (
            [*ctx.world.rooms][:2000]
            if "/" in ctx.args
            else [id.partition("/")[2] for id in ctx.actor.room.zone.rooms]
        )
        raise Refusal(f"There is no room or player {quote(ctx.args)}. {suggest(ctx.args, known)}".rstrip())
    if not room.zone.is_remote:
        _require_own(ctx, roles, room)
    elif ctx.world.rooms.get(room.address) is room:
        _require_zone(ctx, roles, room.zone)
    else:
        raise Refusal("That player is in a home on another node, or between two nodes.")
    movement.jump(ctx.world, ctx.actor, room, is_forced=True)


@for_builders("@reset [ZONE]")
def reset(ctx: Context[Player], roles: Roles) -> None:
    """Puts a zone's doors, things and declared vars back as its files say. What players carry stays
    with them, and is not replaced."""
    zone = _require_own(ctx, roles, _zone(ctx, ctx.args))
    resets.reset(ctx.world, zone)
    ctx.tell(f"The zone {zone.definition.id} has been reset.")
    if not zone.home:
        log.info("%s reset the zone %s", ctx.actor.name, zone.definition.id)


@for_builders("@faults", at_home=False)
def faults(ctx: Context[Player], reloader: Reloader) -> None:
    """Lists the faults that keep edited files out of play."""
    ctx.tell(reloader.describe_faults() or "Every file is in play as it was saved.")


def _report(ctx: Context[Player], lines: list[str]) -> str:
    return ctx.world.definition.with_short_paths("\n".join(lines))


def _runners(scheduler: Scheduler, subject: Entity) -> list[TimedRunner]:
    if runners := scheduler.runners_of(subject):
        return runners
    raise Refusal(sentence(f"{subject.label} runs no ISL, VAL or PDL."))


def _subject(ctx: Context[Player], scripts: Runtime, roles: Roles, phrase: str) -> Entity:
    word = phrase.lower()
    if word in ("", "here", "room"):
        return ctx.actor.room
    if word == "zone":
        return ctx.actor.room.zone
    if is_oneself(phrase):
        return ctx.actor
    near: list[Actor] = [*within_reach(ctx), *ctx.actor.room.players]
    near += (inner for thing in within_reach(ctx) for inner in thing.all_things())
    elsewhere = (
        ctx.world.players.get(word)
        or _room(ctx, word)
        or inspection.find_scripted(scripts, roles, ctx.actor, word)
    )
    return elsewhere if elsewhere and not find(phrase, near) else one_here(ctx, phrase, near)


def _room(ctx: Context[Player], id: str) -> Room | None:
    world, zone = ctx.world, ctx.actor.room.definition.zone
    return world.rooms.get(address_in(zone, id)) or world.rooms.get(
        world.definition.address_of_vnum("room", id, zone) or ""
    )


def _zone(ctx: Context[Player], id: str) -> Zone:
    zone = ctx.world.zones.get(id.lower()) if id else ctx.actor.room.zone
    if zone is None:
        raise Refusal(f"There is no zone {quote(id)}. {suggest(id, ctx.world.zones)}".rstrip())
    return zone
