"""One deed, and all the ignitions that follow from it, on one budget. It is also the engine's host.

Each event gets an ignition of its own. Throws that wait together share one, so that a handler which
names two of them fires once. What a handler causes is dealt with before the deed's next event.
"""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from random import Random
from typing import TYPE_CHECKING, Literal

from scripts.budget import Budget, OutOfBudget
from scripts.errors import ScriptError
from scripts.mogemoge import Handler, Receiver, Run, Token, Value, ignite
from scripts.mogemoge.run import placed
from server.scripting import limits
from server.scripting.interface.objects import DoorFace, Face
from server.scripting.mogemoge.loader import Part
from server.world.entities import Entity, Room, Zone
from server.world.subscriptions import Changes
from server.world.world import Argument

if TYPE_CHECKING:
    from server.scripting.runtime import Rules

_IGNITION_STEPS = 40


@dataclass(frozen=True, slots=True)
class Event:
    name: str
    doer: Entity
    zone: Zone
    room: Room | None
    args: tuple[Argument, ...]


@dataclass(frozen=True, slots=True)
class Throws:
    zone: Zone
    names: dict[str, None] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Follow:
    owners: list[Entity]


Doing = Literal["loading", "command", "rule"]
Job = Event | Throws | Follow


class _Chance(Random):
    """A script that has asked for chance may do otherwise next time, so it must not sleep."""

    def __init__(self, seed: int | None, changes: Changes) -> None:
        super().__init__(seed)
        self._changes = changes

    def random(self) -> float:
        self._changes.read_time()
        return super().random()

    def getrandbits(self, k: int, /) -> int:
        self._changes.read_time()
        return super().getrandbits(k)


class Chain:
    def __init__(self, rules: "Rules", seed: int | None) -> None:
        self._rules = rules
        self._journal = rules.world.journal
        self._random = _Chance(seed, rules.world.changes)
        self._run: Run | None = None
        self.jobs: list[Job] = []  # caused by what is running now
        self._throws: dict[Zone, Throws] = {}  # those still waiting for their ignition
        self.part: Part | None = None  # whose code is running
        self.performing: Entity | None = None  # whose turn it is, for code that has no part
        self.doing: Doing = "rule"
        self._safe_mark = 0  # where to go back to if the budget runs out
        self._caused_more = False
        self._posted: list[Token] = []  # events, which a rollback must not leave in a pool
        self._last_turn: tuple[Part, Handler]
        self._consumer: Handler

    @property
    def run(self) -> Run:
        if self._run is None:
            self._run = Run(Budget(limits.CHAIN_STEPS), self._journal, self._random, self)
        return self._run

    @property
    def is_idle(self) -> bool:
        return self._run is None and not self.jobs

    def add(self, job: Job) -> None:
        self.jobs.append(job)
        self._journal.record(self.jobs.pop)

    def drain(self) -> bool:
        """Do all that waits. False if the budget ran out."""
        sufficed = True
        waiting = deque(self._take_jobs())
        while waiting:
            job = waiting.popleft()
            if isinstance(job, Follow):  # the deed stands whatever its handlers do, so this must happen
                self._do(job)
                waiting += self._take_jobs()
            elif sufficed:
                sufficed = self._with_consequences(job)
        return sufficed

    def settle(self) -> tuple[int, bool]:
        """Drain, and end the chain. Gives the steps spent, and whether they sufficed."""
        try:
            sufficed, budget = self.drain(), self.run.budget
            return budget.limit - max(budget.left, 0), sufficed
        finally:
            self._run = None
            if self._throws:
                self._journal.assign(self, "_throws", {})

    @contextmanager
    def playing(self, part: Part, doing: Doing = "rule") -> Iterator[None]:
        before = self.part, self.doing
        self.part, self.doing = part, doing
        try:
            yield
        finally:
            self.part, self.doing = before

    @contextmanager
    def own_budget(self, steps: int = limits.CHAIN_STEPS) -> Iterator[None]:
        outer, self._run = self._run, Run(Budget(steps), self._journal, self._random, self)
        try:
            yield
        finally:
            self._run = outer

    # The engine's host

    def print(self, text: str) -> None:
        owner = self.part.owner if self.part else self.performing
        assert owner is not None
        self._rules.reports.printed(owner, text)

    def throw(self, owner: Receiver, name: str, args: tuple[Value, ...]) -> Token | None:
        zone = self._zone_of(owner)
        if isinstance(owner, Face):
            owner.require_access()
            token = self._rules.tokens.throw(owner.owner, zone, name, args)
        elif zone:
            token = self._rules.tokens.pools[zone].throw(owner, name, args)
            assert self.part is not None
            token.origin, self.part.has_thrown = self.part, True
        else:
            return None
        if zone and (zone, name) in self._rules.cast.listeners:
            if zone not in self._throws:
                self._journal.put(self._throws, zone, Throws(zone))
                self.add(self._throws[zone])
            self._journal.put(self._throws[zone].names, name, None)
        return token

    def dispose(self, owner: Receiver, name: str) -> None:
        zone = self._zone_of(owner)
        if isinstance(owner, Face):
            self._rules.tokens.dispose(owner.owner, zone, name)
        elif zone:
            self._rules.tokens.pools[zone].dispose(owner, name)

    def exists(self, owner: Receiver, name: str) -> bool:
        if isinstance(owner, Face):
            self._rules.world.changes.read(owner.owner)
            return name in self._rules.tokens.stored.get(owner.owner.id, ())
        zone = self._zone_of(owner)
        return zone is not None and self._rules.tokens.pools[zone].exists(owner, name)

    def ignite(self) -> None:
        """`ignition;`: all of this script's handlers, and those that the waiting throws would try."""
        part, cast = self.part, self._rules.cast
        assert part is not None
        if zone := cast.zone_of(part.owner):
            others = [
                turn
                for turn in cast.handlers_of_throws(zone, self._thrown_names(zone))
                if turn[0] is not part
            ]
            turns = [*others, *((part, handler) for handler in part.instance.handlers)]
            self._ignite(zone, sorted(turns, key=lambda turn: turn[0].turn), None)

    def _zone_of(self, owner: Receiver) -> Zone | None:
        if isinstance(owner, DoorFace):
            raise ScriptError("a door cannot own a token")
        assert self.part is not None
        return self._rules.cast.zone_of(owner.owner if isinstance(owner, Face) else self.part.owner)

    # Ignitions

    def _take_jobs(self) -> list[Job]:
        jobs = self.jobs
        self._journal.assign(self, "jobs", [])
        return jobs

    def _thrown_names(self, zone: Zone) -> list[str]:
        if zone not in self._throws:
            return []
        throws = self._throws[zone]
        self._journal.remove(self._throws, zone)
        return list(throws.names)

    def _with_consequences(self, root: Job) -> bool:
        """A runaway is undone back to the turn of the first handler that had a part in it."""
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
            part, handler = self._last_turn
            placed(error, handler.place)
            self._journal.roll_back(self._safe_mark)
            for token in self._posted:
                token.pool.remove(token)
            self._rules.reports.failed(part, error, handler)
            return False
        finally:
            self._posted = []

    def _do(self, job: Job) -> None:
        rules = self._rules
        if isinstance(job, Follow):
            rules.cast.follow(job.owners)
        elif isinstance(job, Throws):
            if self._throws.get(job.zone) is job:  # or an `ignition;` has dealt with it
                self._ignite(
                    job.zone, rules.cast.handlers_of_throws(job.zone, self._thrown_names(job.zone)), None
                )
        elif turns := rules.cast.handlers_of_event(job):
            token = rules.post(job)
            self._posted.append(token)
            self._ignite(job.zone, turns, token)
            rules.reports.note_event(job, None if token.alive else self._consumer)
            token.pool.remove(token)

    def _ignite(self, zone: Zone, turns: list[tuple[Part, Handler]], event: Token | None) -> None:
        rules, run = self._rules, self.run

        def handlers() -> Iterator[Handler]:
            for turn in turns:
                part, handler = self._last_turn = turn
                if rules.world.find(part.owner.id) is part.owner:  # or an earlier handler has destroyed it
                    if not (self._caused_more or self.jobs):
                        self._safe_mark = self._journal.mark()
                    self.part = part
                    run.budget.charge(2)
                    yield handler

        def consumed(token: Token) -> None:
            if token is event:
                self._consumer = self._last_turn[1]
            rules.tokens.consumed(token)

        if turns:
            self._last_turn = turns[0]
            run.budget.charge(_IGNITION_STEPS + len(turns))
            with self.playing(turns[0][0]):
                ignite(
                    run,
                    rules.tokens.pools[zone],
                    handlers(),
                    fresh=[event] if event else None,
                    on_consume=consumed,
                    on_error=lambda handler, error: rules.reports.failed(self._last_turn[0], error, handler),
                )
