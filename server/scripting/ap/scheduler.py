"""Shares time among the programs of everyone who is logged in.

A program that is only waiting for its pace or a `w` has a timer of its own. All that want more than a
moment of work, or that answer an event, take turns in one queue, which rests between slices. So the
queue's share of the processor is the same for one endless program as for a thousand.
"""

import logging
from collections.abc import Callable, Iterable

from db.rows import ProgramRow
from scripts.ap.machine import Outcome, Stop
from scripts.ap.state import State
from server.accounts.clients import Clients
from server.accounts.rates import Rates
from server.scripting.ap.host import ApHost, Commands
from server.scripting.ap.macros import Macros
from server.scripting.ap.runner import ApRunner, SavedProgram
from server.scripting.runtime import Runtime
from server.world.clock import Timer
from server.world.entities import Player
from server.world.events import Move
from server.world.name_change import NameChange
from server.world.stored import StoredMap
from server.world.transaction import transact

log = logging.getLogger(__name__)

SLICE_STEPS = 2000
_MOMENT_STEPS = 300
_SHORTEST_OWN_TIMER = 0.02

# Seconds of rest for each step done: as long as the work took, or nine times that while people type.
_REST_WHEN_QUIET = 1e-6
_REST_WHEN_BUSY = 9e-6

_EVENTS = {Stop.FINISHED: "ap_finish", Stop.FAILED: "ap_fail"}


class ApScheduler:
    def __init__(
        self,
        runtime: Runtime,
        commands: Commands,
        macros: Macros,
        clients: Clients,
        rates: Rates,
        rows: Iterable[ProgramRow],
    ) -> None:
        self._world = world = runtime.world
        self._runtime, self._commands, self._clients, self._rates = runtime, commands, clients, rates
        self.macros = macros
        self._runners = runtime.registry.table(ApRunner)
        # Each player's state as of their last logout. While they play, their runner writes the row.
        self.saved: StoredMap[str, str] = StoredMap(world.journal, ProgramRow, rows)
        self._woken: dict[ApRunner, None] = {}
        self._queue: dict[ApRunner, None] = {}
        self._turn: Timer | None = None
        self._rested_at = 0.0
        self._busy = False
        self.on_stop: Callable[[Outcome], None] | None = None
        world.hooks.after_move.append(self._moved)
        world.hooks.on_name_change.append(self._follow)

    def of(self, player: Player) -> ApRunner:
        """Return the runner of a player who is logged in."""
        return self._runners[player.id]

    def saved_text(self, player: Player) -> str | None:
        """Return the stored state of a player who is logged out, for `SavedProgram` to parse."""
        return self.saved.get(player.key)

    def delete_saved(self, player: Player) -> None:
        """Delete the program and the variables of a player who is logged out."""
        self.saved.pop(player.key, None)

    def attach(self, player: Player, saved: SavedProgram | None) -> ApRunner:
        """Give a player who logs in a runner, unless the login takes over an avatar that has one."""
        if player.id not in self._runners:
            host = ApHost(
                self._runtime,
                player,
                self._commands,
                self.macros,
                self._rates.of(player),
                self._state(player, saved),
            )
            runner = ApRunner(self._world, self._clients, host, self._wake, self._enqueue)
            self._world.journal.put(self._runners, player.id, runner)
        return self.of(player)

    def detach(self, player: Player) -> None:
        """Retire the runner of a player who logs out, and store its state."""
        runner = self._runners.pop(player.id)
        self._unschedule(runner)
        runner.retire()
        state = runner.row().state
        if self._world.journal.unmark_dirty(runner) or state != self.saved_text(player):
            self.saved[player.key] = state

    def _follow(self, change: NameChange) -> None:
        if (state := self.saved.pop(change.old_key, None)) is not None and change.new_key:
            self.saved[change.new_key] = state

    def _state(self, player: Player, saved: SavedProgram | None) -> State:
        if saved is None or saved.text is not self.saved_text(player):
            saved = SavedProgram(self.saved_text(player))
        if saved.state is None:
            # The log keeps it, because the row is overwritten.
            log.error("%s's saved AP is damaged: %r", player.name, saved.text)
            news = "Your saved program is damaged and cannot go on. The server's log has a copy."
            self._world.tell(player, news, "program")
        return saved.state or State()

    def _wake(self, runner: ApRunner) -> None:
        """Give a changed program a slice after the command in hand, or with no command, through the queue."""
        self._woken[runner] = None
        self._enqueue(runner)

    def after_command(self) -> None:
        """Give the programs that a command has started or changed their first slice at once."""
        self._busy = True
        if self._woken:
            woken, self._woken = self._woken, {}
            for runner in woken:
                if self._runtime.registry.has(runner):
                    work = self._run(runner, SLICE_STEPS, answering=True)
                    if work > 2 * SLICE_STEPS:  # it met a costly script, and must not meet it again at once
                        self._rested_at = max(
                            self._rested_at, self._world.clock.now() + work * _REST_WHEN_QUIET
                        )

    def _moved(self, move: Move) -> None:
        self.of(move.player).moved(move)

    def _run(self, runner: ApRunner, steps: int, answering: bool = False) -> int:
        self._unschedule(runner)
        if runner.player in self._world.leaving:  # it goes on where they arrive
            return 0
        outcome = runner.run_slice(steps, answering)
        clock, work = self._world.clock, runner.machine.work
        reactions = runner.machine.reactions
        if (due := reactions.next_due) is not None:
            runner.alarm = clock.at(due, lambda: self._enqueue(runner))
        if reactions.can_begin:
            self._enqueue(runner)
        if outcome.stop is Stop.YIELDED:
            self._enqueue(runner)
        elif outcome.stop is Stop.WAITING:
            is_light = work < SLICE_STEPS // 2 and not reactions.is_reacting  # a crowd reacts all at once
            if is_light and outcome.until - clock.now() >= _SHORTEST_OWN_TIMER:
                runner.timer = clock.at(outcome.until, lambda: self._run(runner, _MOMENT_STEPS))
            else:
                runner.timer = clock.at(outcome.until, lambda: self._enqueue(runner))
        elif outcome.stop in _EVENTS:
            transact(self._world, "a script", self._world.raise_event, _EVENTS[outcome.stop], runner.player)
        if self.on_stop:
            self.on_stop(outcome)
        return work

    def _unschedule(self, runner: ApRunner) -> None:
        self._world.clock.cancel(runner.timer)
        self._world.clock.cancel(runner.alarm)
        self._queue.pop(runner, None)
        self._woken.pop(runner, None)

    def _enqueue(self, runner: ApRunner) -> None:
        self._queue[runner] = None
        if self._turn is None:
            self._turn = self._world.clock.at(self._rested_at, self._take_turn)

    def _take_turn(self) -> None:
        clock, work = self._world.clock, 0
        if clock.now() >= self._rested_at:
            while self._queue and work < SLICE_STEPS:
                work += 50 + self._run(next(iter(self._queue)), SLICE_STEPS - work)
            self._rested_at = clock.now() + work * (_REST_WHEN_BUSY if self._busy else _REST_WHEN_QUIET)
            self._busy = False
        self._turn = clock.at(self._rested_at, self._take_turn) if self._queue else None
