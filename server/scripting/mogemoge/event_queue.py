"""Queues the events and throws of one transaction, and then fires the handlers that they call for.

Firing handlers against a zone's tokens is called an *ignition*. Each event gets an ignition of its own.
Tokens that were thrown since the last ignition get one together, so that a handler which names two of them
fires once. All that a handler causes is dealt with before the next of the original events.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from scripts.budget import OutOfBudget
from scripts.errors import ScriptError, placed
from scripts.mogemoge import Handler, Token, ignite
from server.scripting import limits
from server.scripting.execution import Execution
from server.scripting.mogemoge.listeners import Listener, Listeners
from server.scripting.mogemoge.loader import Loader
from server.scripting.mogemoge.proxies import Proxies
from server.scripting.mogemoge.runner import MogemogeRunner
from server.scripting.mogemoge.tokens import Tokens
from server.scripting.principal import may_run
from server.scripting.reports import Reports
from server.world.entities import Entity, Room, Zone
from server.world.events import Event
from server.world.world import World

IGNITION_STEPS = 40


@dataclass(frozen=True, slots=True)
class _Throws:
    """The names of the tokens that wait for an ignition in one zone."""

    zone: Zone
    names: dict[str, None] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class _Placement:
    """Entities that have moved, with which the loader must catch up."""

    owners: list[Entity]


_Job = Event | _Throws | _Placement


class EventQueue:
    def __init__(
        self,
        world: World,
        execution: Execution,
        reports: Reports,
        proxies: Proxies,
        tokens: Tokens,
        listeners: Listeners,
        loader: Loader,
    ) -> None:
        self._world, self._journal, self._execution = world, world.journal, execution
        self._reports, self._proxies, self._tokens = reports, proxies, tokens
        self._listeners, self._loader = listeners, loader
        self.jobs: list[_Job] = []  # caused by what is running now
        self._throws: dict[Zone, _Throws] = {}  # those still waiting for their ignition
        self._safe_mark = 0  # where in the journal to go back to if the budget runs out
        self._caused_more = False
        self._posted: list[Token] = []  # events, which a rollback must not leave in a pool
        self._last_tried: Listener
        self._consumer: Handler
        # For `@why`: the latest event of each name that a handler saw there, and the handler that took it.
        self.last_events: dict[tuple[Room | Zone, str], tuple[Event, Handler | None]] = {}
        self.last_errors: WeakKeyDictionary[Handler, str] = WeakKeyDictionary()
        self.last_refusals: WeakKeyDictionary[Handler, str] = WeakKeyDictionary()

    # Queueing

    def add_event(self, event: Event) -> None:
        # These carry a player's program, of which no home may hear.
        if not (event.name.startswith("ap_") and event.zone.home != event.doer.home):
            self._add(event)

    def add_placement(self, owners: list[Entity]) -> None:
        self._add(_Placement(owners))

    def add_throw(self, zone: Zone, name: str) -> None:
        if self._listeners.any_for(zone, name) and zone is not self._loader.aside:
            if zone not in self._throws:
                self._journal.put(self._throws, zone, _Throws(zone))
                self._add(self._throws[zone])
            self._journal.put(self._throws[zone].names, name, None)

    def post(self, event: Event, is_seen_anywhere: bool = False) -> Token:
        """Put an event into its zone's pool as a token. The caller removes it again."""
        args = [self._proxies.value(arg) for arg in event.args]
        scope = None if is_seen_anywhere else event.room
        return self._tokens.pools[event.zone].post(self._proxies.of(event.doer), event.name, args, scope)

    def _add(self, job: _Job) -> None:
        self.jobs.append(job)
        self._journal.record(self.jobs.pop)

    # Firing

    def drain(self) -> bool:
        """Do all the jobs that wait. False if the budget ran out."""
        sufficed = True
        waiting = deque(self._take_jobs())
        while waiting:
            job = waiting.popleft()
            if isinstance(job, _Placement):  # the action stands whatever its handlers do, so this must happen
                self._do(job)
                waiting += self._take_jobs()
            elif home := job.zone.home:  # which has its own budget, and takes nothing from the world's
                if not self._execution.is_resting(home):
                    with self._execution.within(home):
                        self._do_with_consequences(job)
            elif sufficed:
                sufficed = self._do_with_consequences(job)
        return sufficed

    def catch_up(self) -> bool:
        """Fire the handlers so far, in the middle of a command. False if the command had better end here."""
        if self._execution.runner or not self.jobs:  # under a script's `do` they wait, as all its events do
            return True
        return self.drain() and self._execution.run.budget.left > limits.CHAIN_STEPS // 2

    def ignite_now(self, runner: MogemogeRunner, zone: Zone) -> None:
        """Do the statement `ignition;`: try all of a script's handlers, and those of the waiting throws."""
        waiting = self._listeners.for_throws(zone, self._take_thrown_names(zone))
        listeners = [each for each in waiting if each[0] is not runner]
        listeners += ((runner, handler) for handler in runner.machine.handlers)
        self._ignite(zone, sorted(listeners, key=lambda each: each[0].order), None)

    def forget_home(self, home: str) -> None:
        for key in [key for key in self.last_events if key[0].home == home]:
            del self.last_events[key]

    def end_chain(self) -> None:
        if self._throws:
            self._journal.assign(self, "_throws", {})

    def _take_jobs(self) -> list[_Job]:
        jobs = self.jobs
        self._journal.assign(self, "jobs", [])
        return jobs

    def _take_thrown_names(self, zone: Zone) -> list[str]:
        if zone not in self._throws:
            return []
        throws = self._throws[zone]
        self._journal.remove(self._throws, zone)
        return list(throws.names)

    def _do_with_consequences(self, root: _Job) -> bool:
        """Do a job and all that it causes. False if the budget ran out.

        In that case everything is undone back to the first handler that had a part in the runaway.
        """
        self._safe_mark, self._caused_more = self._journal.mark(), False
        jobs = [root]
        try:
            for _ in range(limits.CHAIN_LENGTH):
                for job in jobs:
                    self._do(job)
                jobs = self._take_jobs()
                if not jobs:
                    return True
                self._caused_more = True
            raise OutOfBudget(
                f"events have caused each other {limits.CHAIN_LENGTH} times in a row",
                hint="Look for handlers that answer each other, or themselves.",
            )
        except OutOfBudget as error:
            handler = self._last_tried[1]
            placed(error, handler.place)
            self._journal.roll_back(self._safe_mark)
            for token in self._posted:
                token.pool.remove(token)
            self._report(handler, error)
            return False
        finally:
            self._posted = []

    def _do(self, job: _Job) -> None:
        if isinstance(job, _Placement):
            self._loader.update(job.owners)
        elif job.zone.home != self._execution.home:  # no chain of handlers crosses the border of a home
            return
        elif isinstance(job, _Throws):
            if self._throws.get(job.zone) is job:  # or an `ignition;` has dealt with it
                names = self._take_thrown_names(job.zone)
                self._ignite(job.zone, self._listeners.for_throws(job.zone, names), None)
        elif listeners := self._listeners.for_event(job):
            if job.name in ("say", "emote") and job.args:
                self._execution.note_words(job.doer, job.args[0])
            token = self.post(job)
            self._posted.append(token)
            self._ignite(job.zone, listeners, token)
            self.last_events[job.room or job.zone, job.name] = job, None if token.alive else self._consumer
            token.pool.remove(token)

    def _ignite(self, zone: Zone, listeners: list[Listener], event: Token | None) -> None:
        execution, run = self._execution, self._execution.run

        def handlers() -> Iterator[Handler]:
            for listener in listeners:
                runner, handler = self._last_tried = listener
                if handler.principals and not may_run(self._world, handler.principals, runner.owner):
                    continue
                if self._world.exists(runner.owner):  # or a handler has destroyed it
                    if not (self._caused_more or self.jobs):
                        self._safe_mark = self._journal.mark()
                    execution.runner = runner
                    run.budget.charge(2)
                    yield handler

        def consumed(token: Token) -> None:
            if token is event:
                self._consumer = self._last_tried[1]
            self._tokens.consumed(token)

        if listeners:
            self._last_tried = listeners[0]
            run.budget.charge(IGNITION_STEPS + len(listeners))
            with execution.running(listeners[0][0]):
                pool, fresh = self._tokens.pools[zone], [event] if event else None
                ignite(run, pool, handlers(), fresh=fresh, on_consume=consumed, on_error=self._report)

    def _report(self, handler: Handler, error: ScriptError) -> None:
        self.report((self._last_tried[0], handler), error)

    def report(self, listener: Listener, error: ScriptError) -> None:
        """Report that a handler has failed, and remember that for `@why`."""
        runner, handler = listener
        self.last_errors[handler] = error.headline()
        self._reports.failed(runner.owner, error)
