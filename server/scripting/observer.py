"""Passes what happens in the world on to its scripts."""

from server.scripting.runtime import Runtime
from server.world.entities import Entity, Player, Thing
from server.world.events import Event
from server.world.hooks import NOTHING_TO_SETTLE, Observer, Settled


class ScriptObserver(Observer):
    def __init__(self, runtime: Runtime) -> None:
        self._runtime, self._events, self._listeners = runtime, runtime.events, runtime.listeners

    def happened(self, event: Event) -> None:
        # A job that is waiting may yet bring a listener in.
        if self._events.jobs or (
            event.name in self._listeners.names and self._listeners.any_for(event.zone, event.name)
        ):
            self._events.add_event(event)

    def placed(self, entity: Entity) -> None:
        loader = self._runtime.loader
        if type(entity) is Player and not (entity.things or loader.is_involved(entity)):
            return
        # What it holds is listed now, because a handler may take some of that away before the job is done.
        if involved := loader.involved([entity]):
            self._events.add_placement(involved)

    def destroyed(self, thing: Thing) -> None:
        runtime = self._runtime
        for token in list(runtime.tokens.stored.of(thing.id)):
            runtime.tokens.dispose(thing, runtime.loader.zone_of(thing), token)
        for timer in list(runtime.timers.alarms.of(thing.id)):
            runtime.timers.cancel(thing.id, timer)
        runtime.facts.forget(thing.id)
        runtime.scheduler.forget(thing)

    def settle(self) -> Settled:
        runtime = self._runtime
        if not (self._events.jobs or runtime.execution.chain):
            if runtime.reports.unsent:
                runtime.reports.send()
            return NOTHING_TO_SETTLE
        try:
            is_complete, budget = runtime.events.drain(), runtime.run.budget
            while runtime.vetoes.blocked:
                runtime.vetoes.finish_blocked()
                is_complete &= runtime.events.drain()
            return Settled(budget.limit - max(budget.left, 0), is_complete)
        finally:
            runtime.execution.end_chain()
            runtime.events.end_chain()
            runtime.vars.end_chain()
            runtime.reports.send()
