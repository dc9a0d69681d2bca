"""Shares time among the programs of everyone who is logged in.

A program that is only waiting for its pace or a `w` has a timer of its own. All that want more than a
moment of work take turns in one queue, which rests between slices. So the queue's share of the
processor is the same for one endless program as for a thousand.
"""

from collections.abc import Callable

from scripts.ap.machine import Outcome, Stop
from server.scripting.ap.host import Commands
from server.scripting.ap.runner import Pilot, SavedProgram
from server.scripting.runtime import Rules
from server.world.clock import Timer
from server.world.entities import Player
from server.world.world import Move, World

SLICE_STEPS = 2000
_MOMENT_STEPS = 300
_SHORTEST_OWN_TIMER = 0.02

# Seconds of rest for each step done: as long as the work took, or nine times that while people type.
_REST_WHEN_QUIET = 1e-6
_REST_WHEN_BUSY = 9e-6

_EVENTS = {Stop.FINISHED: "ap_finish", Stop.FAILED: "ap_fail"}


class Pilots:
    def __init__(self, world: World, commands: Commands, rules: Rules) -> None:
        self._world = world
        self.commands = commands
        self.rules = rules
        self._by_player: dict[Player, Pilot] = {}
        self._woken: dict[Pilot, None] = {}
        self._queue: dict[Pilot, None] = {}
        self._turn: Timer | None = None
        self._rested_at = 0.0
        self._busy = False
        self.on_stop: Callable[[Outcome], None] | None = None
        world.on_move.append(self._moved)

    def __getitem__(self, player: Player) -> Pilot:
        return self._by_player[player]

    def attach(self, player: Player, saved: SavedProgram | None) -> None:
        """At login, also one that takes a body over."""
        if player not in self._by_player:
            self._world.journal.put(self._by_player, player, Pilot(self._world, player, self, saved))
        self[player].greet()

    def detach(self, player: Player) -> None:
        pilot = self._by_player.pop(player)
        self._unschedule(pilot)
        pilot.machine.retire()
        row = pilot.row()
        if player.saved_program != row.state:
            player.saved_program = row.state
            self._world.journal.write(row)

    def wake(self, pilot: Pilot) -> None:
        """If no command is in hand, as when a timer's script has woken it, it gets a turn in the queue."""
        self._woken[pilot] = None
        self._enqueue(pilot)

    def after_command(self) -> None:
        """Give the programs that a command has started or changed their first slice at once."""
        self._busy = True
        if self._woken:
            woken, self._woken = self._woken, {}
            for pilot in woken:
                if self._by_player.get(pilot.player) is pilot:
                    work = self._run(pilot, SLICE_STEPS, answering=True)
                    if work > 2 * SLICE_STEPS:  # it met a costly script, and must not meet it again at once
                        self._rested_at = max(
                            self._rested_at, self._world.clock.now() + work * _REST_WHEN_QUIET
                        )

    def _moved(self, move: Move) -> None:
        self[move.player].moved(move)

    def _run(self, pilot: Pilot, steps: int, answering: bool = False) -> int:
        self._unschedule(pilot)
        outcome = pilot.run(steps, answering)
        clock, work = self._world.clock, pilot.machine.work
        if outcome.stop is Stop.YIELDED:
            self._enqueue(pilot)
        elif outcome.stop is Stop.WAITING:
            if work < SLICE_STEPS // 2 and outcome.until - clock.now() >= _SHORTEST_OWN_TIMER:
                pilot.timer = clock.at(outcome.until, lambda: self._run(pilot, _MOMENT_STEPS))
            else:
                pilot.timer = clock.at(outcome.until, lambda: self._enqueue(pilot))
        elif outcome.stop in _EVENTS:
            self.rules.act(self.rules.happened, _EVENTS[outcome.stop], pilot.player, pilot.player.room)
        if self.on_stop:
            self.on_stop(outcome)
        return work

    def _unschedule(self, pilot: Pilot) -> None:
        self._world.clock.cancel(pilot.timer)
        self._queue.pop(pilot, None)
        self._woken.pop(pilot, None)

    def _enqueue(self, pilot: Pilot) -> None:
        self._queue[pilot] = None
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
