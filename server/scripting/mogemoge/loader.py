"""Loads and unloads scripts as their owners enter play, move, leave and are edited."""

from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from typing import Literal

from scripts.errors import ScriptError
from scripts.mogemoge import Machine, Script
from server.content.definitions import Behaviour, ZoneDefinition
from server.scripting import limits
from server.scripting.execution import Execution
from server.scripting.mogemoge.listeners import Listeners, Location
from server.scripting.mogemoge.proxies import Proxies
from server.scripting.mogemoge.runner import MogemogeRunner, firing_order
from server.scripting.mogemoge.timers import Timers
from server.scripting.mogemoge.tokens import Tokens
from server.scripting.principal import behaviour_with, may_run, principals_of
from server.scripting.registry import Registry
from server.scripting.reports import Reports
from server.scripting.scheduler import Scheduler
from server.world.entities import Entity, Holder, Player, Room, Thing, Zone
from server.world.transaction import transact
from server.world.world import World

# "some": each script on its own budget, a few now and the others soon. "all": likewise, but all now.
# "nested": now, on the budget of the running script.
Loading = Literal["some", "all", "nested"]

_REST_FOR_A_STEP = 2e-6


class Loader:
    def __init__(
        self,
        world: World,
        registry: Registry,
        execution: Execution,
        reports: Reports,
        scheduler: Scheduler,
        proxies: Proxies,
        tokens: Tokens,
        timers: Timers,
        listeners: Listeners,
        new_machine: Callable[[Entity], Machine],
    ) -> None:
        self._world, self._journal, self._registry = world, world.journal, registry
        self._execution, self._reports, self._scheduler = execution, reports, scheduler
        self._proxies, self._tokens, self._timers = proxies, tokens, timers
        self._listeners, self._new_machine = listeners, new_machine
        self._runners = registry.table(MogemogeRunner)
        # Where scripts take each owner of a script, a token or a timer to be. It lags until `update`.
        self._locations: dict[Entity, Location] = {}
        # Where they take the guests of homes to be. Nothing happens here, and no home can take their tokens.
        self.aside = Zone(ZoneDefinition("~", "aside", None, Behaviour()))

    def zone_of(self, owner: Entity) -> Zone | None:
        """Return the zone whose pool holds an owner's tokens."""
        if owner not in self._locations and (zone := self._relocate(owner)):
            self._tokens.arrive([(owner, zone)])
        return self._locations[owner].zone if owner in self._locations else None

    def last_room_of(self, owner: Entity) -> Room | None:
        """Return the room in which an owner was at the last `update`."""
        return self._locations[owner].room if owner in self._locations else None

    def runner_of(self, owner: Entity) -> MogemogeRunner:
        """Return an owner's runner, and make an empty one if it has none."""
        if runner := self._registry.get(owner, MogemogeRunner):
            return runner
        self.zone_of(owner)
        return self._new_runner(owner, ())

    def involved(self, owners: Iterable[Entity]) -> list[Entity]:
        """Pick from these entities, and from all that they hold, those that `update` has work for."""
        return [
            each
            for owner in owners
            for each in (
                (owner, *owner.all_things()) if isinstance(owner, Holder) and owner.things else (owner,)
            )
            if self.is_involved(each)
        ]

    def is_involved(self, owner: Entity) -> bool:
        """Whether `update` has work for an entity itself, apart from what it holds."""
        if (
            owner in self._locations
            or owner.id in self._tokens.stored.groups
            or owner.id in self._timers.alarms.groups
        ):
            return True
        return type(owner) is not Player and bool(
            owner.behaviour.scripts
            or owner.behaviour.performs
            or (owner.proxy is None and isinstance(owner, (Room, Thing)) and self._proxies.is_held(owner))
        )

    def update(self, owners: Iterable[Entity], loading: Loading = "some") -> None:
        """Catch up with where these entities and their contents now are, and with what their files say."""
        involved = dict.fromkeys(self.involved(owners))
        arrivals = [(owner, zone) for owner in involved if (zone := self._relocate(owner))]
        for owner, _ in arrivals:
            self._proxies.of(owner)
        self._tokens.arrive(arrivals)
        for owner in involved:
            self._timers.update(owner)
            self._scheduler.update(owner)
        # The zone loads first and items last, so that each can use the methods of those round it.
        stale = sorted(filter(self._is_stale, involved), key=lambda owner: -firing_order(owner)[0])
        if loading == "some":
            self._load_some(deque(stale))
            return
        for owner in filter(self._is_stale, stale):
            (self._load if loading == "all" else self._replace)(owner)

    def load_now(self, owner: Entity) -> None:
        """Load an owner's scripts, if they are among those that wait for a later turn."""
        if self._is_stale(owner):
            self._load(owner)

    def _is_stale(self, owner: Entity) -> bool:
        runner = self._registry.get(owner, MogemogeRunner)
        if owner not in self._locations:
            return False
        scripts, world = owner.behaviour.scripts, self._world
        if not (isinstance(owner, Zone) or may_run(world, principals_of(owner.behaviour), owner)):
            return False  # it loads when it is back in its zones
        loaded = (runner.scripts, runner.principals) if runner else ((), ())
        return loaded != (scripts, self._principals(owner, scripts))

    def _principals(self, owner: Entity, scripts: tuple[Script, ...]) -> tuple[tuple[object, ...], ...]:
        return tuple(principals_of(behaviour_with(self._world, owner, each)) for each in scripts)

    def _load_some(self, owners: deque[Entity]) -> None:
        """Load a few now and the others later, since players must not wait while hundreds of things load."""
        steps = 0
        while owners and steps < limits.LOADING_STEPS:
            if self._is_stale(owner := owners.popleft()):
                steps += limits.ACTION_STEPS + self._load(owner)
        if owners:
            world, rest = self._world, steps * _REST_FOR_A_STEP
            world.clock.at(
                world.clock.now() + rest, lambda: transact(world, "a script", self._load_some, owners)
            )

    def _relocate(self, owner: Entity) -> Zone | None:
        """Move an owner's handlers and tokens to where it is. Returns the zone that it has newly entered."""
        zone = self.aside if self._world.is_guest(owner) else self._world.zone_of(owner)
        old, new = self._locations.get(owner), Location(zone, self._world.room_of(owner)) if zone else None
        if old == new:
            return None
        runner = self._registry.get(owner, MogemogeRunner)
        if old:
            self._journal.remove(self._locations, owner)
            if runner:
                self._listeners.remove(runner, old)
            if old.zone is not zone:
                self._tokens.leave(owner, old.zone)
                if runner and runner.has_thrown:
                    self._tokens.move_thrown_by(runner, old.zone, zone)
        if new:
            self._journal.put(self._locations, owner, new)
            if runner:
                self._listeners.add(runner, new)
        elif runner:
            runner.retire()
            self._journal.remove(self._runners, owner.id)
            self._reports.load_errors.pop(owner, None)
        return None if old and old.zone is zone else zone

    def _load(self, owner: Entity) -> int:
        """Load an owner's scripts on a budget of their own, and report a failure. Returns the steps taken."""
        self._reports.load_errors.pop(owner, None)
        execution, home = self._execution, owner.home
        if home and not execution.meters[home].admits(
            owner, partial(transact, self._world, "a script", self.load_now, owner)
        ):
            return 0
        with execution.within(home, anew=True) if home else execution.own_budget():
            try:
                self._journal.attempt(self._replace, owner)
            except ScriptError as error:
                # Or every move would try it again.
                runner, scripts = self.runner_of(owner), owner.behaviour.scripts
                self._journal.assign(runner, "scripts", scripts)
                self._journal.assign(runner, "principals", self._principals(owner, scripts))
                self._reports.failed_to_load(owner, error)
            return execution.run.budget.limit - execution.run.budget.left

    def _replace(self, owner: Entity) -> None:
        scripts, location, run = owner.behaviour.scripts, self._locations[owner], self._execution.run
        if old := self._registry.get(owner, MogemogeRunner):
            self._listeners.remove(old, location)
            if old.has_thrown:
                self._tokens.move_thrown_by(old, location.zone, None)
            old.retire()
        # The top level's first step finds the budget spent, if this has spent it.
        run.budget.left -= 4 * sum(len(script.rules) for script in scripts)
        runner = self._new_runner(owner, scripts)
        self._listeners.add(runner, location)
        runner.begin()

    def _new_runner(self, owner: Entity, scripts: tuple[Script, ...]) -> MogemogeRunner:
        if (other := self._runners.get(owner.id)) and other.owner is not owner:
            self._relocate(other.owner)  # its predecessor, which was destroyed earlier in this chain
        machine = self._new_machine(owner)
        machine.scope = self.last_room_of(owner)
        runner = MogemogeRunner(
            self._execution, self._timers, owner, machine, scripts, self._principals(owner, scripts)
        )
        self._journal.put(self._runners, owner.id, runner)
        return runner
