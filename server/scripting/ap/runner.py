"""Runs one player's AP, stores it, and tells them how it went."""

import json
from collections.abc import Callable, Iterator
from contextlib import suppress

from db.encoding import as_json
from db.rows import ProgramRow
from scripts.ap import compass, values
from scripts.ap.machine import Machine, Outcome, Stop
from scripts.ap.program_queue import nodes
from scripts.ap.state import State
from scripts.ap.syntax import Program, spell, spell_events
from scripts.errors import ScriptError, quote
from server.accounts.clients import Clients
from server.scripting.ap.host import ApHost
from server.scripting.ap.route_programs import LETTERS, hop_of
from server.scripting.runner import Runner
from server.world.clock import Timer
from server.world.events import Move
from server.world.transaction import transact
from server.world.world import World

# Work that nobody has seen can be done again after a crash, so it need not be stored with every slice.
_UNSEEN_WORK_SECONDS = 1.0

# The first lines in answer to a typed command are borrowed from the player's rate. Otherwise they could
# be left waiting, and the next line of a paste would interrupt them.
_CREDIT_FOR_AN_ANSWER = 5


class SavedProgram:
    """A player's stored AP state, parsed. Making one touches no game, so it can be done in a thread."""

    def __init__(self, text: str | None) -> None:
        self.text = text
        self.state: State | None = None  # stays so if it is damaged
        with suppress(ScriptError, ValueError, RecursionError):
            self.state = State() if text is None else State.from_data(json.loads(text))


class ApRunner(Runner):
    """The AP machine of a player who is logged in. `on_change` asks the scheduler for a slice."""

    language = "ap"

    def __init__(
        self, world: World, clients: Clients, host: ApHost, on_change: Callable[["ApRunner"], None]
    ) -> None:
        super().__init__(host.player)
        self._world, self._clients, self._host, self._on_change = world, clients, host, on_change
        self.player = host.player
        self.machine = host.machine
        self.timer: Timer | None = None  # for its next slice
        self.after_slice: Callable[[], None] | None = None  # for a client that shows the program as it runs
        self.is_driving = False  # whether a slice is under way
        self.half_parsed: dict[tuple[str, str], Iterator[object]] = {}  # the long AP that was typed last
        self._stored_at = float("-inf")

    @property
    def state(self) -> State:
        """The machine's state, for reading. Call `edit` before changing anything."""
        return self.machine.state

    @property
    def is_asking(self) -> bool:
        return self.state.question is not None or self.state.held_question is not None

    @property
    def screen_width(self) -> int:
        return self._clients[self.player].width

    def begin(self) -> None:
        """Tell a player who logs in how their program stands, and let it go on."""
        if self.machine.running and self.player.last_address != self.player.room.address:
            self.edit().pause()  # their room is missing, and the program would go astray from the start
        if self.state.question is not None:
            self._host.ask(self.state.question)
        elif self.machine.running:
            self.tell("Your program goes on.")
            self._on_change(self)
        elif self.state.held:
            self.tell("Your program is paused. 'ap' shows it, and 'ap resume' goes on.")

    def describe(self, width: int) -> list[str]:
        state, read = self.state, self.machine.memory.read
        self.store()  # what is shown may be work that nobody had seen
        condition = "running" if state.question is None else "waiting for yes or no"
        lines = [f"Program ({condition}): {spell(nodes(state.active))}"] if self.machine.running else []
        if state.held:
            lines.append(f"Program (paused): {spell(nodes(state.held))}")
        lines = lines or ["No program is running."]
        if state.events:
            lines.append(f"Events: {spell_events(state.events)}")
        lines += [f"Events of {guide.room}: {spell_events(guide.events)}" for guide in state.guides]
        if state.recorder:
            lines.append(
                f"Recording the way {'there' if state.recorder == 'H' else 'back'}: {state.recording}"
            )
        return lines + [
            f"{name} = {values.shown(read(name))}" for name in ("reg", "cnt", "pace", *state.variables)
        ]

    def retire(self) -> None:
        self._world.clock.cancel(self.timer)
        self.machine.retire()

    def row(self) -> ProgramRow:
        return ProgramRow(self.player.key, as_json(self.state.to_data()))

    def store(self) -> None:
        """Have the next commit store the program as it stands by then."""
        self._world.journal.mark_dirty(self)

    def edit(self) -> Machine:
        """Return the machine, ready to be changed. It gets a slice as soon as the command in hand is over."""
        self._world.journal.record(self._restore, self.state.copy())
        self.store()
        if not self.is_driving:
            self._on_change(self)
        return self.machine

    def start(self, program: Program) -> None:
        """Run a program of the player's own, in place of their old one."""
        self.edit().start(program)
        self._world.raise_event("ap_start", self.player, spell(program))

    def tell(self, text: str) -> None:
        self._world.tell(self.player, text, "program")

    def moved(self, move: Move) -> None:
        """Let the machine know of a move. One that the program did not make pauses the program."""
        state, room = self.state, self.player.room
        if self.is_driving:
            self._host.last_move_at = self._world.clock.now()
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

    def run_slice(self, steps: int, answering: bool = False) -> Outcome:
        """Run for that many steps at most, as one transaction. `answering` is for just after a typed line."""
        outcome = Outcome(Stop.FAILED)

        def work() -> None:
            nonlocal outcome
            outcome = self._slice(steps)

        self.is_driving, self._host.credit = True, _CREDIT_FOR_AN_ANSWER if answering else 0
        self._world.acting_player = self.player
        transact(self._world, f"{self.player.name}'s program", work, on_failure=self._pause_after_fault)
        self.is_driving, self._world.acting_player = False, None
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
            self.store()
            self._stored_at = now
        return outcome

    def _pause_after_fault(self, error: Exception) -> None:
        self.edit().pause()
        self.tell("Program paused: something went wrong in the server, and it has been logged.")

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
            if error.place:
                self._world.tell(self.player, error.place.excerpt(self.screen_width - 1))
            self.tell(f"It is at {quote(outcome.command, 20)}. 'ap resume' tries again; 'ap stop' gives up.")

    def _restore(self, state: State) -> None:
        self.machine.state = state
