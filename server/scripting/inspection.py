"""Answers builders' questions about ISL, VAL and PDL at work."""

from scripts.errors import quote, suggest
from server.accounts.roles import Roles
from server.scripting.isl.runner import IslRunner
from server.scripting.runtime import Runtime
from server.text.matching import find
from server.world.entities import Entity, Player, Thing

_MOST_EXPLAINED = 5


def describe(runtime: Runtime, owner: Entity, width: int) -> list[str]:
    """Say how each of an entity's ISL, VAL and PDL scripts stands."""
    lines = []
    for runner in runtime.scheduler.runners_of(owner):
        heading = f"  {runner.language.upper()}{', paused' if runner.is_paused else ''}:"
        lines.append(f"{heading} stopped by {runner.error.headline()}" if runner.error else heading)
        lines += (f"    {line}" for line in runner.describe(width - 5) if line)
    return lines


def find_scripted(runtime: Runtime, roles: Roles, builder: Player, phrase: str) -> Thing | None:
    """Find a thing anywhere that runs one of the three, by its name or id. Near ones come first."""
    things = [each.owner for each in runtime.scheduler if isinstance(each.owner, Thing)]
    things = [
        thing
        for thing in dict.fromkeys(things)
        if (zone := runtime.world.zone_of(thing)) and roles.may_build_in(builder, zone)
    ]
    things.sort(key=lambda thing: (thing.room is not builder.room, thing.room.zone is not builder.room.zone))
    by_id = (thing for thing in things if thing.public_id == phrase)
    return next(by_id, None) or next(iter(find(phrase, things)), None)


def explain(runtime: Runtime, roles: Roles, builder: Player, wanted: str, width: int) -> list[str]:
    """Say why an interval is not starting, or how an NPC stands. `NPC: INTERVAL` names both."""
    lines = []
    phrase, _, interval = wanted.rpartition(":")
    named = find_scripted(runtime, roles, builder, (phrase or wanted).lower())
    runners = [
        each
        for each in runtime.scheduler
        if isinstance(each, IslRunner)
        and (zone := runtime.world.zone_of(each.owner))
        and roles.may_build_in(builder, zone)
    ]
    near = [each for each in runners if runtime.world.room_of(each.owner) is builder.room]
    near += (each for each in runners if builder in each.watchers or each.owner is builder.room.zone)
    asked = [each for each in runners if each.owner is named] if phrase and named else near
    found = _intervals(asked, interval if phrase and named else wanted) or _intervals(runners, wanted)
    for runner, name in found[:_MOST_EXPLAINED]:
        lines.append(f'"{name}" of {runner.owner.label}:')
        lines += (f"  {line}" for line in runner.why(name))
    if not phrase and named and not found:
        lines += [f"{named.label}:", *describe(runtime, named, width)]
    if not lines and (
        hint := suggest(interval, (name for each in asked for name in each.machine.script.numbers))
    ):
        lines.append(f"There is no interval {quote(interval.strip())} here. {hint}")
    return lines


def _intervals(runners: list[IslRunner], written: str) -> list[tuple[IslRunner, str]]:
    wanted = written.strip().strip('"').casefold()
    return [
        (runner, name)
        for runner in dict.fromkeys(runners)
        for name in runner.machine.script.numbers
        if name.casefold() == wanted
    ]
