"""Runs one player's AP, stores it, and tells them how it went."""

import json
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from db.encoding import as_json
from db.rows import ProgramRow
from scripts.ap import compass
from scripts.ap.machine import Machine, Outcome, Stop
from scripts.ap.state import State
from scripts.ap.syntax import Program, spell
from scripts.errors import ScriptError, quote
from server.scripting.ap.host import Avatar
from server.scripting.ap.route_programs import LETTERS, hop_of
from server.world.clock import Timer
from server.world.entities import Player
from server.world.world import Move, World

if TYPE_CHECKING:
    from server.scripting.ap.scheduler import Pilots

log = logging.getLogger(__name__)

# Work that nobody has seen can be done again after a crash, so it need not be stored with every slice.
_UNSEEN_WORK_SECONDS = 1.0

# The first lines in answer to a typed command are borrowed from the player's rate. Otherwise they could
# be left waiting, and the next line of a paste would interrupt them.
_CREDIT_FOR_AN_ANSWER = 5


class SavedProgram:
    """A stored state, parsed. Making one touches no game, so it can be done in a thread."""

    def __init__(self, text: str | None) -> None:
        self.text = text
        self.state: State | None = None  # stays so if it is damaged
        with suppress(ScriptError, ValueError, RecursionError):
            self.state = State() if text is None else State.from_data(json.loads(text))


class Pilot:
    def __init__(self, world: World, player: Player, pilots: "Pilots", saved: SavedProgram | None) -> None:
        self._world = world
        self._pilots = pilots
        self.player = player
        self.timer: Timer | None = None
        self.after_slice: Callable[[], None] | None = None  # for a client that shows the program as it runs
        if saved is None or saved.text is not player.saved_program:
            saved = SavedProgram(player.saved_program)
        if saved.state is None:
            # The log keeps it, because the row is overwritten.
            log.error("%s's saved AP is damaged: %r", player.name, saved.text)
            self.tell("Your saved program is damaged and cannot go on. The server's log has a copy.")
        self._avatar = Avatar(world, player, pilots.commands, pilots.rules, saved.state or State())
        self.machine = self._avatar.machine
        self.is_driving = False
        self._stored_at = float("-inf")

    @property
    def state(self) -> State:
        """To read. Call `edit` before changing anything."""
        return self.machine.state

    @property
    def is_asking(self) -> bool:
        return self.state.question is not None or self.state.held_question is not None

    def row(self) -> ProgramRow:
        return ProgramRow(self.player.key, as_json(self.state.to_data()))

    def edit(self) -> Machine:
        """The machine, ready to be changed. It gets a slice as soon as the command in hand is over."""
        self._world.journal.record(self._restore, self.state.copy())
        self._world.journal.touch(self)
        if not self.is_driving:
            self._pilots.wake(self)
        return self.machine

    def start(self, program: Program) -> None:
        """A program of the player's own, in place of their old one."""
        self.edit().start(program)
        self._pilots.rules.happened("ap_start", self.player, self.player.room, spell(program))

    def tell(self, text: str) -> None:
        self._world.tell(self.player, text, "program")

    def greet(self) -> None:
        """At login: say where the program stands."""
        if self.state.question is not None:
            self._avatar.ask(self.state.question)
        elif self.machine.running:
            self.tell("Your program goes on.")
            self._pilots.wake(self)
        elif self.state.held:
            self.tell("Your program is paused. 'ap' shows it, and 'ap resume' goes on.")

    def moved(self, move: Move) -> None:
        state, room = self.state, self.player.room
        if self.is_driving:
            self._avatar.last_move_at = self._world.clock.now()
        elif not (
            state.events or state.guides or state.recorder or room.definition.guide or self.machine.running
        ):
            return
        machine = self.edit()
        if machine.running and not self.is_driving:
            machine.pause(LETTERS[move.facing])
            self.tell("Program paused: you moved. 'ap resume' goes on.")
        direction = move.heading and compass.relative(LETTERS[move.heading], LETTERS[move.facing])
        for note in machine.moved(direction, None if move.is_step else hop_of(move, room)):
            self.tell(note)

    def run(self, steps: int, answering: bool = False) -> Outcome:
        """One slice, as a transaction of its own."""
        journal = self._world.journal
        self.is_driving, self._avatar.credit = True, _CREDIT_FOR_AN_ANSWER if answering else 0
        try:
            outcome = journal.attempt(self._slice, steps)
        except Exception:
            log.exception("%s's program met a fault in the server", self.player.name)
            self.edit().pause()
            self.tell("Program paused: something went wrong in the server, and it has been logged.")
            outcome = Outcome(Stop.FAILED)
        finally:
            self.is_driving = False
        journal.forget()
        if self.after_slice:
            self.after_slice()
        return outcome

    def _slice(self, steps: int) -> Outcome:
        journal, now = self._world.journal, self._world.clock.now()
        journal.record(self._restore, self.state.copy())
        mark = journal.mark()
        outcome = self.machine.run(steps)
        self._report(outcome)
        unseen = outcome.stop in (Stop.YIELDED, Stop.WAITING) and journal.mark() == mark
        long_wait = outcome.until - now >= _UNSEEN_WORK_SECONDS / 10
        if not unseen or long_wait or now - self._stored_at >= _UNSEEN_WORK_SECONDS:
            journal.touch(self)
            self._stored_at = now
        return outcome

    def _report(self, outcome: Outcome) -> None:
        if outcome.stop is Stop.FINISHED:
            self.tell("Program finished.")
        elif outcome.stop is Stop.STEPPED:
            self.tell(f"Did {outcome.command}. {self.machine.memory.registers()}")
            if self.state.held:
                self.tell(f"Next: {quote(str(self.machine.memory.read('program')), 200)}")
            else:
                self._report(self.machine.run(1))
        elif error := outcome.error:
            self._world.tell(self.player, f"Program paused: {error.summary().removesuffix('.')}.", "problem")
            if error.place and self.player.link:
                self._world.tell(self.player, error.place.excerpt(self.player.link.width - 1))
            self.tell(f"It is at {quote(outcome.command, 20)}. 'ap resume' tries again; 'ap stop' gives up.")

    def _restore(self, state: State) -> None:
        self.machine.state = state
