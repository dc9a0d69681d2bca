"""Loads the world's scripts at the start, and again after each edit."""

from collections.abc import Sequence

from server.scripting import limits
from server.scripting.runtime import Runtime
from server.world.entities import Entity
from server.world.transaction import transact


def load_scripts(runtime: Runtime) -> None:
    """Load every script at the start, and run the handlers that their top levels set off."""
    world = runtime.world
    runtime.loader.update([*world.zones.values(), *world.rooms.values()], "all")
    with runtime.execution.own_budget(limits.STARTUP_STEPS):
        transact(world, "a script", reload_scripts, runtime, [])


def reload_scripts(runtime: Runtime, changed: Sequence[Entity]) -> None:
    """In an edit's transaction, load the scripts that are new, and leave the others as they are."""
    runtime.verbs.update()
    runtime.scheduler.update_all()
    runtime.loader.update(changed)
    runtime.waits.end_edited(changed)


def reload_home(runtime: Runtime, home: str, changed: Sequence[Entity]) -> None:
    """Like `reload_scripts`, for a home that has come, gone or changed. It wakes no script outside."""
    runtime.verbs.update()
    runtime.loader.update(changed)
    for owner in changed:
        for runner in runtime.scheduler.running_for(owner):
            runner.wake()
    if home in runtime.world.zones:
        runtime.waits.end_edited(changed)
        return
    runtime.events.forget_home(home)
    for zone in [zone for zone in runtime.tokens.pools if zone.home == home]:
        runtime.world.journal.remove(runtime.tokens.pools, zone)
