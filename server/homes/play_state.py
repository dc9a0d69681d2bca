"""Measures and deletes what play has stored for a home's zone, rooms and things."""

from collections.abc import Callable, Iterable

from server.scripting.runtime import Runtime
from server.world.entities import Entity
from server.world.world import World

_BYTES_FOR_A_ROW = 50


def entities_of(world: World, home: str) -> list[Entity]:
    """List all of a home that is in play."""
    if (zone := world.zones.get(home)) is None:
        return []
    return [zone, *zone.rooms.values(), *world.things.copies_of_all(world.definition.part(home).things)]


def stored_bytes(runtime: Runtime, home: str) -> int:
    """Estimate the size of a home's vars, tokens, timers, waits, facts and exits."""
    world, values = runtime.world, list[object]()
    for owner in entities_of(world, home):
        values += world.variables.set_by_play(owner).items()
        values += runtime.tokens.stored.of(owner.id).values()
        values += (alarm.row for alarm in runtime.timers.alarms.of(owner.id).values())
        values += runtime.facts.all(owner.id)
        values += world.exit_changes.rows.of(owner.public_id).values()
        values += (runner.row() for runner in runtime.scheduler.running_for(owner))
    return _BYTES_FOR_A_ROW * len(values) + len(repr(values))


def forget(runtime: Runtime, withdrawn: Iterable[Entity], is_gone: Callable[[str], bool]) -> None:
    """Delete all that is stored under the ids that `is_gone` picks. `withdrawn` have only just left play."""
    world = runtime.world
    for owner in withdrawn:
        runtime.scheduler.forget(owner)
    for owner_id in list(filter(is_gone, runtime.timers.alarms.groups)):
        for name in list(runtime.timers.alarms.of(owner_id)):
            runtime.timers.cancel(owner_id, name)
    runtime.tokens.stored.clear_where(is_gone)
    runtime.facts.forget_where(is_gone)
    runtime.states.forget_where(is_gone)
    world.variables.forget_where(is_gone)
    world.things.forget_where(is_gone)
    world.exit_changes.rows.clear_where(lambda address: is_gone(f"room:{address}"))
    for owner_id in list(filter(is_gone, world.names)):
        del world.names[owner_id]
    for side in [side for side in world.door_latches if is_gone(f"room:{side[0]}")]:
        del world.door_latches[side]
    for hook in world.hooks.on_forget:
        hook(is_gone)
