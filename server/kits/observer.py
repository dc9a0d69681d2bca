"""Passes what happens in the world on to kits, after its scripts have heard of it."""

import logging
from collections.abc import Callable, Iterable

from server.kits.kit import Kit
from server.kits.kit_world import KitWorld
from server.kits.later_work import LaterWork
from server.kits.storage import KitStorage
from server.scripting.observer import ScriptObserver
from server.scripting.runtime import Runtime
from server.world.entities import Entity, Player, Thing
from server.world.events import Event
from server.world.hooks import Settled
from server.world.refusal import Runaway

log = logging.getLogger(__name__)

MOST_ROUNDS = 20  # in which kits and scripts answer each other, in one transaction


class KitObserver(ScriptObserver):
    def __init__(
        self, runtime: Runtime, kits: list[Kit], world: KitWorld, storage: KitStorage, later: LaterWork
    ) -> None:
        super().__init__(runtime)
        self._world, self._storage, self._later = world, storage, later
        self._arrivals = [function for kit in kits for function in kit.arrivals]
        self._objections = _by_event(pair for kit in kits for pair in kit.objections)
        self._reactions = _by_event(pair for kit in kits for pair in kit.reactions)

    def object_to(self, event: Event) -> None:
        for objection in self._objections.get(event.name, ()):
            objection(self._world, event)

    def happened(self, event: Event) -> None:
        super().happened(event)
        for reaction in self._reactions.get(event.name, ()):
            self._world.later(reaction, self._world, event)

    def placed(self, entity: Entity) -> None:
        super().placed(entity)
        if isinstance(entity, Player | Thing):
            self._world.later(self.bring_into_play, entity)

    def bring_into_play(self, *actors: Player | Thing) -> None:
        """Start the timers of players or things, and of all that they hold, and show each to the kits."""
        world = self._world
        for each in [each for actor in actors for each in (actor, *actor.all_things())]:
            if each.id in self._storage.timers.groups:
                self._storage.start_timers([each.id])
            for arrival in self._arrivals:
                if world.room_of(each):
                    arrival(world, each)

    def settle(self) -> Settled:
        settled = super().settle()
        for _ in range(MOST_ROUNDS):
            if not (later := self._later.take()):
                return settled
            for work in later:
                self._do(work)
            more = super().settle()
            settled = Settled(settled.steps + more.steps, settled.is_complete and more.is_complete)
        raise Runaway(f"That set off {MOST_ROUNDS} rounds of events that cause each other, so it was undone.")

    def _do(self, work: Callable[[], object]) -> None:
        """The event stands whatever a kit makes of it, so a failure undoes only the kit's own work."""
        try:
            self._world.attempt(work)
        except Exception:
            log.exception("a kit failed, and its work was undone")


def _by_event(
    pairs: Iterable[tuple[str, Callable[[KitWorld, Event], None]]],
) -> dict[str, list[Callable[[KitWorld, Event], None]]]:
    functions: dict[str, list[Callable[[KitWorld, Event], None]]] = {}
    for name, function in pairs:
        functions.setdefault(name, []).append(function)
    return functions
