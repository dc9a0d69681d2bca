"""Takes edits to the world's files into the running game, and tells builders how each went."""

import logging
from collections.abc import Callable, Sequence
from pathlib import Path

from server.accounts.roles import Roles
from server.actions.reset_timers import ResetTimers
from server.content.definitions import WorldDefinition
from server.content.faults import Fault, printable
from server.content.file_search import folded, name_in
from server.reloading.world_update import update_world
from server.scripting.loading import reload_home, reload_scripts
from server.scripting.runtime import Runtime
from server.text import english
from server.world.entities import Entity, Player, Room, Thing, Zone
from server.world.transaction import transact

log = logging.getLogger(__name__)

_MOST_LISTED = 20


class Reloader:
    def __init__(self, runtime: Runtime, roles: Roles) -> None:
        self._runtime, self._roles, self._world = runtime, roles, runtime.world
        self._faults: Sequence[Fault] = ()
        self._warnings: Sequence[Fault] = ()
        # Each is called once a new definition is in play, with the entities that may have changed.
        self.after_update: list[Callable[[Sequence[Entity]], None]] = []
        self._unfinished: list[Entity] | None = None  # what `update` has changed
        self._resets = ResetTimers(self._world)
        self._resets.update()

    def take(self, definition: WorldDefinition, names: Sequence[str], faults: Sequence[Fault]) -> None:
        """Put a new definition into play. `names` are its new files, and `faults` keep other files out."""
        had_faults, self._faults = self._faults, faults
        if definition is not self._world.definition.part() and not self._put_into_play(definition):
            names = []
        errors, root = self._runtime.reports.load_errors.values(), Path(definition.root)
        failed = {folded(name_in(root, error.place.source.name)) for error in errors if error.place}
        names = [name for name in names if name not in failed]
        if names:
            shown = [*names[:5], *([f"{len(names) - 5:,} more"] if len(names) > 5 else [])]
            self._announce(printable(f"Reloaded {english.listed(shown)}."), logging.INFO)
        if faults and (list(faults) != list(had_faults) or not names):
            self._announce(self.describe_faults(), logging.WARNING)
        self._world.journal.forget()

    def _put_into_play(self, definition: WorldDefinition) -> bool:
        """Apply an edit whole, or else not at all. One that is undone is tried again with the next."""
        world, runtime = self._world, self._runtime
        changed: list[Entity] = []

        def work() -> None:
            changed.extend(update_world(world, definition.with_homes(world.definition.homes)))
            reload_scripts(runtime, changed)

        transact(world, "an edit", work)
        if world.definition.part() is not definition:
            transact(world, "an edit", reload_scripts, runtime, changed)  # a rollback leaves runners out
            self._announce("The edit met a fault in the server, so it is not in play.", logging.WARNING)
        self._follow_update(changed)
        return world.definition.part() is definition

    def update(self, definition: WorldDefinition) -> None:
        """Put a new definition into play in the transaction in hand. Call `finish_update` after that."""
        self._unfinished = self._unfinished or []
        if definition is not (old := self._world.definition).part():
            changed = update_world(self._world, definition.with_homes(old.homes))
            reload_scripts(self._runtime, changed)
            self._unfinished += changed

    def update_home(
        self, home: str, definition: WorldDefinition | None, players: Sequence[Player]
    ) -> list[Entity]:
        """Put a home into play or with None out of it, in the transaction in hand. Returns what changed."""
        world = self._world
        homes = {id: each for id, each in {**world.definition.homes, home: definition}.items() if each}
        changed = update_world(world, world.definition.with_homes(homes), home, players)
        reload_home(self._runtime, home, changed)
        for thing in changed:
            if isinstance(thing, Thing) and isinstance(thing.holder, Room):  # for the kits
                world.hooks.observer.placed(thing)
        world.clock.at(world.clock.now(), self._resets.update)  # once no rollback can follow
        return changed

    def finish_update(self) -> None:
        if (changed := self._unfinished) is not None:
            self._unfinished = None
            self._follow_update(changed)
            self._world.journal.forget()

    def _follow_update(self, changed: Sequence[Entity]) -> None:
        self._resets.update()
        for hook in self.after_update:
            hook(changed)
        world = self._world
        for zone in changed if world.is_split else ():
            if (
                isinstance(zone, Zone)
                and zone.is_remote
                and zone.rooms
                and not world.hooks.is_reachable(zone)
            ):
                advice = "Nobody can go there until one is started with it among its --zones."
                self._announce(f"No node is running the zone {zone.public_id}. {advice}", logging.WARNING)

    def advise(self, warnings: Sequence[Fault]) -> None:
        """Tell builders of the new ones among the warnings about the files that are in play."""
        known = {(warning.file, warning.message) for warning in self._warnings}
        self._warnings = warnings
        if new := [warning for warning in warnings if (warning.file, warning.message) not in known]:
            is_certain = not all(each.is_warning for each in new)
            heading = "This is in play, but will not work:" if is_certain else "This may be a mistake:"
            self._announce(self._listing(heading, list(map(str, new))), logging.WARNING)
        self._world.journal.forget()

    def greet(self, player: Player) -> None:
        """Tell a builder who logs in of the faults that stand."""
        if self._roles.has(player, "builder") and (faults := self.describe_faults()):
            self._world.tell(player, faults, "problem")

    def describe_faults(self) -> str:
        lines = [str(fault) for fault in self._faults]
        lines += dict.fromkeys(
            error.headline() for owner, error in self._runtime.reports.load_errors.items() if not owner.home
        )
        lines += dict.fromkeys(
            f"{each.error.headline()} (stopped)"
            for each in self._runtime.scheduler
            if each.error and not each.owner.home
        )
        return self._listing("These faults keep edits out of play, or have stopped scripts:", lines)

    def describe_obstacles(self) -> str:
        """List the faults in files that would keep the server from starting again."""
        heading = "The server may not start again until these faults are fixed:"
        return self._listing(heading, [str(fault) for fault in self._faults])

    def _listing(self, heading: str, lines: list[str]) -> str:
        if len(lines) > _MOST_LISTED:
            lines[_MOST_LISTED:] = [f"and {len(lines) - _MOST_LISTED:,} more"]
        return self._world.definition.with_short_paths("\n".join([heading, *lines])) if lines else ""

    def _announce(self, text: str, level: int) -> None:
        log.log(level, "%s", text)
        for player in self._roles.builders_online():
            if not player.is_remote:  # every process follows the files, and tells its own builders
                self._world.tell(player, text, "program" if level == logging.INFO else "problem")
