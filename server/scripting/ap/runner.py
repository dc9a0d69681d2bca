"""Runs one player's AP, stores it, and tells them how it went."""

import json
from collections.abc import Callable, Iterator
from contextlib import suppress

from db.encoding import as_json
from db.rows import ProgramRow
from scripts.ap import compass, values
from scripts.ap.extensions import add_handlers
from scripts.ap.machine import Machine, Outcome, Stop
from scripts.ap.program_queue import nodes
from scripts.ap.state import State
from scripts.ap.syntax import Program, spell, spell_events
from scripts.ap.words.compiler import Script
from scripts.ap.words.debugger import current_step, step_at
from scripts.errors import ScriptError, quote
from server.accounts.clients import Clients
from server.scripting.ap.host import ApHost
from server.scripting.ap.listening import EVENTS, listen, variables_of
from server.scripting.ap.route_programs import LETTERS, hop_of
from server.scripting.runner import Runner
from server.text import english
from server.world.clock import Timer
from server.world.events import Event, Move
from server.world.refusal import Refusal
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
    """The AP machine of a player who is logged in.

    `on_change` asks the scheduler for a slice soon, and `on_event` for one in its turn.
    """

    language = "ap"

    def __init__(
        self,
        world: World,
        clients: Clients,
        host: ApHost,
        on_change: Callable[["ApRunner"], None],
        on_event: Callable[["ApRunner"], None],
    ) -> None:
        super().__init__(host.player)
        self._world, self._clients, self._host, self._on_change = world, clients, host, on_change
        self._on_event = on_event
        self._listening_for: object = None
        self.player = host.player
        self.machine = host.machine
        self.timer: Timer | None = None  # for its next slice
        self.alarm: Timer | None = None  # for its next `every`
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
    def condition(self) -> str:
        """How a program that is under way stands."""
        if not self.machine.running:
            return "paused"
        return "running" if self.state.question is None else "waiting for yes or no"

    @property
    def word(self) -> str:
        """The command that goes with the program: `do` for words, and `ap` for letters."""
        return "do" if current_step(self.state) else "ap"

    @property
    def screen_width(self) -> int:
        return self._clients[self.player].width

    def begin(self) -> None:
        """Tell a player who logs in how their program stands, and let it go on."""
        if self.machine.running and self.player.last_address != self.player.room.address:
            self.edit().pause()  # their room is missing, and the program would go astray from the start
        self._listen()
        if self.state.due or self.state.occurrences:
            self._on_change(self)
        if self.state.question is not None:
            self._host.ask(self.state.question)
        elif self.machine.running:
            self.tell("Your program goes on.")
            self._on_change(self)
        elif self.state.held:
            self.tell(f"Your program is paused. '{self.word}' shows it, and '{self.word} resume' goes on.")

    def go_on(self, has_moved: bool) -> None:
        """Like `begin`, for a player who never logged out, and so needs no telling."""
        self._listen()
        if has_moved:  # or going to and fro between two processes would have no pace
            self._host.last_move_at = self._world.clock.now()
        # A program whose last step was the move has yet to finish.
        if self.machine.running or self.state.typed or self.state.due or self.state.occurrences:
            self._on_event(self)

    def describe(self, width: int) -> list[str]:
        state, read = self.state, self.machine.memory.read
        self.store()  # what is shown may be work that nobody had seen
        lines = [f"Program ({self.condition}): {spell(nodes(state.active))}"] if self.machine.running else []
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
        self._world.clock.cancel(self.alarm)
        listen(self._world.hooks, self.player, (), self._hear)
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

    def run_words(self, script: Script) -> None:
        """Like `start_words`, and tell the player what has been saved and set."""
        self.start_words(script)
        for macro in script.macros:
            values = f" with {' and '.join(macro.parameters).upper()}" if macro.parameters else ""
            self.tell(f"Saved. 'do run {macro.name}{values}' runs it.")
        if script.events:
            self.tell("Event set. 'do' shows your events, and 'do off' clears them.")
            self._world.raise_event("ap_on", self.player, spell_events(self.state.events))
        if script.has_steps:
            self._world.raise_event("ap_start", self.player, spell(script.program))

    def start_words(self, script: Script) -> None:
        """Save a text's macros, add its events, and run its steps if it has any. Raises Refusal."""
        for macro in script.macros:
            self._host.macros.keep(self.player, macro.name, macro.source.text)
        machine = self.edit()
        try:
            if script.has_steps:
                machine.start(script.program)
            if script.events:
                add_handlers(machine, script.events)
            if script.program or script.events:
                machine.state.keep_source(script.key, script.source)
        except ScriptError as error:
            raise Refusal(f"{english.sentence(error.message)}. 'do off' clears your events.") from None

    def tell(self, text: str) -> None:
        self._world.tell(self.player, text, "program")

    def moved(self, move: Move) -> None:
        """Let the machine know of a move. One that the program did not make pauses the program."""
        state, room = self.machine.state, self.player.room
        if not move.is_step:
            self._set("came_from", move.origin.address)
        if self.is_driving:
            self._host.last_move_at = self._world.clock.now()
        interrupts = not self.is_driving and self.machine.running
        if not (interrupts or state.events or state.guides or state.recorder or room.definition.guide):
            return
        machine = self.edit()
        if interrupts:
            machine.pause(LETTERS[move.facing])
            self.tell(f"Program paused: you moved. '{self.word} resume' goes on.")
        direction = move.heading and compass.relative(LETTERS[move.heading], LETTERS[move.facing])
        for note in machine.moves.moved(direction, None if move.is_step else hop_of(move, room)):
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
        self._listen()
        if self.after_slice:
            self.after_slice()
        return outcome

    def _listen(self) -> None:
        """Ask the world for just the events that have handlers."""
        if (wanted := self.machine.reactions.by_event) is not self._listening_for:
            self._listening_for = wanted
            listen(self._world.hooks, self.player, wanted, self._hear)

    def _hear(self, event: Event) -> None:
        """Note something that the avatar has perceived. Its handlers run later, so the doer does not wait."""
        reactions = self.machine.reactions
        if new := reactions.occurrences_of(EVENTS[event.name], variables_of(event, self.player)):
            self._set("occurrences", self.state.occurrences + new)
            reactions.has_news = True
            if not self.is_driving and reactions.can_begin:
                self._on_event(self)

    def _set(self, field: str, value: object) -> None:
        """Change one field of the state, more cheaply than `edit`. It is stored with the next slice."""
        state = self.machine.state
        self._world.journal.record(self._restore_field, field, getattr(state, field))
        setattr(state, field, value)

    def _restore_field(self, field: str, value: object) -> None:
        setattr(self.machine.state, field, value)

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
        step = step_at(self.state, outcome.span)
        if outcome.stop is Stop.FINISHED:
            self.tell("Program finished.")
        elif outcome.stop is Stop.STEPPED:
            self.tell(f"Did {step}." if step else f"Did {outcome.command}. {self.machine.memory.registers()}")
            if self.state.held:
                rest = current_step(self.state) or quote(str(self.machine.memory.read("program")), 200)
                self.tell(f"Next: {rest}")
            else:
                self._report(self.machine.run(1))
        elif error := outcome.error:
            reason = error.summary().removesuffix(".") or "that was blocked"  # by a veto, which gives no text
            self._world.tell(self.player, f"Program paused: {reason}.", "problem")
            if error.place:
                self._world.tell(self.player, error.place.excerpt(self.screen_width - 1))
            place, word = step or quote(outcome.command, 20), "do" if step else "ap"
            self.tell(f"It is at {place}. '{word} resume' tries again; '{word} stop' gives up.")

    def _restore(self, state: State) -> None:
        self.machine.state = state
