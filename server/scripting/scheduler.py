"""Starts, replaces and retires the ISL, VAL and PDL runners, and runs their turns."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar, cast

from scripts.errors import ScriptError
from server.scripting.execution import Execution
from server.scripting.principal import may_run, principals_of
from server.scripting.registry import Registry
from server.scripting.reports import Reports
from server.scripting.runner_states import RunnerStates
from server.scripting.timed_runner import State, TimedRunner
from server.world.entities import Entity, Player
from server.world.transaction import transact
from server.world.world import World

Kind = TypeVar("Kind", bound=TimedRunner)

# However it is written, one runner gets about a tenth of the processor at most.
_REST_FOR_A_STEP = 1e-5


class Scheduler:
    """A rollback does not undo making a runner. Instead, each turn first checks that it is still wanted."""

    def __init__(
        self, world: World, registry: Registry, execution: Execution, states: RunnerStates, reports: Reports
    ) -> None:
        self._world, self._registry, self._execution = world, registry, execution
        self._states, self._reports = states, reports
        self._makers: dict[type[TimedRunner], Callable[[Entity, State], TimedRunner]] = {}

    def add_language(self, kind: type[Kind], make: Callable[[Entity, State], Kind]) -> None:
        self._makers[kind] = make

    def __iter__(self) -> Iterator[TimedRunner]:
        return iter([runner for kind in self._makers for runner in self._registry.table(kind).values()])

    # Which runners there are

    def runners_of(self, owner: Entity) -> list[TimedRunner]:
        return [runner for kind in self._makers if (runner := self.runner_of(owner, kind))]

    def running_for(self, owner: Entity) -> list[TimedRunner]:
        """Like `runners_of`, but it makes and replaces none."""
        return [runner for kind in self._makers if (runner := self._registry.get(owner, kind))]

    def runner_of(self, owner: Entity, kind: type[Kind]) -> Kind | None:
        """Return an owner's runner in one language, after making or replacing it if that is called for."""
        table = self._registry.table(kind)
        old = table.get(owner.id)
        if not self._may_run(owner):
            if old:
                old.wake()  # to be retired then, when no rollback can bring its owner back
            return None
        if old and self._keep_if_current(old):
            return old
        if kind.script_in(owner.behaviour) is None:
            return None
        new = table[owner.id] = cast(
            Kind, self._makers[kind](owner, self._states.take(owner.id, kind.language))
        )
        new.watchers = old.watchers if old else {}
        new.wake()
        return new

    def update(self, owner: Entity) -> None:
        """Catch up with an owner that may have entered or left play, or whose files may have changed."""
        if owner.behaviour.performs:
            self.runners_of(owner)

    def update_all(self) -> None:
        """Catch up with an edit. It wakes every runner, because it can change anything that one has read."""
        for runner in self:
            self.runner_of(runner.owner, type(runner))
            runner.wake()

    def retire_now(self, owner: Entity) -> None:
        """Retire the runners of an owner that has left play, between transactions, and keep their states."""
        for runner in self.running_for(owner):
            self._keep_if_current(runner)

    def forget(self, destroyed: Entity) -> None:
        journal = self._world.journal
        for kind in self._makers:
            table = self._registry.table(kind)
            if runner := table.get(destroyed.id):
                journal.record(runner.wake)
                journal.remove(table, destroyed.id)
                runner.retire()
            self._states.delete(destroyed.id, kind.language, runner)

    def _may_run(self, owner: Entity) -> bool:
        world = self._world
        return world.zone_of(owner) is not None and may_run(world, principals_of(owner.behaviour), owner)

    def _keep_if_current(self, runner: TimedRunner) -> bool:
        """Retire a runner whose owner has left play or whose script has changed. True if it stays."""
        owner = runner.owner
        if not self._registry.has(runner):
            return False
        if self._may_run(owner) and runner.script == runner.script_in(owner.behaviour):
            return True
        del self._registry.table(type(runner))[owner.id]
        runner.retire()
        self._states.keep(runner)
        return False

    # For builders

    def pause(self, runner: TimedRunner) -> None:
        runner.is_paused = True
        self._states.store(runner, at_once=True)

    def resume(self, runner: TimedRunner) -> None:
        """Let a runner go on. One that a fault has stopped is made anew, from its last good turn."""
        runner.is_paused = False
        self._states.store(runner, at_once=True)
        runner.wake()
        if runner.error:
            runner.script = None
            self.runner_of(runner.owner, type(runner))

    def stop_watching(self, builder: Player) -> bool:
        """End all of a builder's `@watch`. False if they were watching nothing."""
        watched = [runner for runner in self if builder in runner.watchers]
        for runner in watched:
            del runner.watchers[builder]
        return bool(watched)

    # Turns

    def run_turn(self, runner: TimedRunner) -> None:
        if self._keep_if_current(runner) and not (runner.error or runner.is_paused):
            home, retry = runner.owner.home, partial(self.run_turn, runner)
            if home and not self._execution.meters[home].admits(runner, retry):
                return
            stop = partial(self._stop, runner)
            transact(self._world, "a script", self._turn, runner, expected=(ScriptError,), on_failure=stop)

    def _turn(self, runner: TimedRunner) -> None:
        with self._execution.within(runner.owner.home):
            self._take_turn(runner)

    def _take_turn(self, runner: TimedRunner) -> None:
        execution, now = self._execution, self._world.clock.now()
        budget, runner.has_taken_a_turn = execution.run.budget, True
        execution.runner = runner
        run = execution.run
        run.principals = principals_of(runner.owner.behaviour)  # a turn starts a chain, so there were none
        try:
            if not runner.has_begun:
                runner.begin()
                runner.has_begun = True
            due = runner.turn(now)
        finally:
            run.principals = ()
            self._world.subscriptions.reading = execution.runner = None
        runner.rested_at = now + (budget.limit - budget.left) * _REST_FOR_A_STEP
        runner.set_timer(due)

    def _stop(self, runner: TimedRunner, error: Exception) -> None:
        if isinstance(error, ScriptError):
            runner.error = error
            self._reports.stopped(runner.owner, error)
        else:
            runner.error = ScriptError("it met a fault in the server, which has been logged")
