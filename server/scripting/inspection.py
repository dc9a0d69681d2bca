"""What builders can ask about ISL, VAL and PDL at work."""

from scripts.errors import quote, suggest
from server.scripting.isl.runner import Scene
from server.scripting.runtime import Rules
from server.text.matching import find
from server.world.entities import Entity, Player, Thing

_MOST_EXPLAINED = 5


def describe(rules: Rules, owner: Entity, builder: Player) -> list[str]:
    assert builder.link is not None
    lines = []
    for performer in rules.troupe.all_of(owner):
        heading = f"  {performer.language.upper()}{', paused' if performer.is_paused else ''}:"
        lines.append(f"{heading} stopped by {performer.error.headline()}" if performer.error else heading)
        lines += (f"    {line}" for line in performer.describe(builder.link.width - 5) if line)
    return lines


def performing(rules: Rules, builder: Player, phrase: str) -> Thing | None:
    """A thing anywhere that runs one of the languages, by its name or id. Those in this zone come first."""
    things = [each.owner for each in rules.troupe if isinstance(each.owner, Thing)]
    things = [
        thing
        for thing in dict.fromkeys(things)
        if (zone := rules.world.zone_of(thing)) and builder.may_build_in(zone)
    ]
    things.sort(key=lambda thing: (thing.room is not builder.room, thing.room.zone is not builder.room.zone))
    by_id = (thing for thing in things if thing.definition.id.partition(":")[2] == phrase)
    return next(by_id, None) or next(iter(find(phrase, things)), None)


def explain(rules: Rules, builder: Player, wanted: str) -> list[str]:
    """`wanted` is an interval, an NPC, or both as `NPC: INTERVAL`."""
    lines = []
    phrase, _, interval = wanted.rpartition(":")
    named = performing(rules, builder, (phrase or wanted).lower())
    scenes = [
        each
        for each in rules.troupe
        if isinstance(each, Scene)
        and (zone := rules.world.zone_of(each.owner))
        and builder.may_build_in(zone)
    ]
    near = [each for each in scenes if rules.world.room_of(each.owner) is builder.room]
    near += (each for each in scenes if builder in each.watchers or each.owner is builder.room.zone)
    asked = [each for each in scenes if each.owner is named] if phrase and named else near
    found = _intervals(asked, interval if phrase and named else wanted) or _intervals(scenes, wanted)
    for scene, name in found[:_MOST_EXPLAINED]:
        lines.append(f'"{name}" of {rules.face_of(scene.owner).text()}:')
        lines += (f"  {line}" for line in scene.why(name))
    if not phrase and named and not found:
        lines += [f"{rules.face_of(named).text()}:", *describe(rules, named, builder)]
    if not lines and (
        hint := suggest(interval, (name for each in asked for name in each.engine.script.numbers))
    ):
        lines.append(f"There is no interval {quote(interval.strip())} here. {hint}")
    return lines


def _intervals(scenes: list[Scene], written: str) -> list[tuple[Scene, str]]:
    wanted = written.strip().strip('"').casefold()
    return [
        (scene, name)
        for scene in dict.fromkeys(scenes)
        for name in scene.engine.script.numbers
        if name.casefold() == wanted
    ]
