"""Runs one avatar's AP program.

The machine takes the first command off the program, and either does it or replaces it with simpler commands:
`3f` becomes `f2f`. The host decides when the machine runs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from scripts.ap import extensions, formulas, values
from scripts.ap.host import Host, NotYet
from scripts.ap.library import STANDARD, Unfinished
from scripts.ap.limits import LimitReached
from scripts.ap.memory import Memory
from scripts.ap.moves import Moves
from scripts.ap.program_queue import ProgramQueue, frames, joined, prepend, within_limits
from scripts.ap.reactions import Reactions
from scripts.ap.state import State
from scripts.ap.syntax import (
    Basic,
    Choice,
    Extension,
    Group,
    GuideEnd,
    Loop,
    Node,
    Program,
    Repeat,
    Scope,
    Span,
)
from scripts.ap.words.compiler import Macro
from scripts.errors import ScriptError


class Stop(Enum):
    """Why `run` returned."""

    IDLE = auto()  # nothing is active: event programs have ended, or the program is paused
    FINISHED = auto()  # a typed program has ended
    YIELDED = auto()  # the slice is used up
    WAITING = auto()
    ASKING = auto()
    STEPPED = auto()
    FAILED = auto()


@dataclass(frozen=True, slots=True)
class Outcome:
    """The result of `Machine.run`: why it stopped, and the details for that reason."""

    stop: Stop
    until: float = 0.0  # for WAITING
    command: str = ""  # for STEPPED and FAILED
    error: ScriptError | None = None  # for FAILED
    span: Span | None = None  # of the command, if it was written in words


class Machine:
    """Runs the program, the events and the recorder of one avatar. Its lasting data is in `state`."""

    def __init__(self, host: Host, state: State) -> None:
        self.host = host
        self.state = state
        self.memory = Memory(self)
        self.moves = Moves(self)
        self.reactions = Reactions(self)
        self.work = 0  # steps of this slice so far; a step is about a microsecond
        self._allowed = 0  # steps of this slice in all
        self.parsing: tuple[str, str, Iterator[object]] | None = None  # a half-done parse of reg or a macro
        self.macros: dict[tuple[str, str], Macro] = {}  # those called lately, by their name and text

    @property
    def running(self) -> bool:
        """Whether a program is under way. A paused one does not count."""
        state = self.state
        return state.wake_at is not None or _without_end_marks(state.active) is not None

    def retire(self) -> None:
        """Shut the machine down, leaving only `state` usable.

        This breaks its reference cycles, so it is freed at once and not at the next garbage collection.
        """
        del self.host, self.memory, self.moves, self.reactions
        self.parsing = None

    def start(self, program: Program) -> None:
        """Replace any program with one that the player typed."""
        self.stop()
        self.state.active = prepend(program, None)
        self.state.typed = True

    def stop(self) -> None:
        """Discard the program, whether it is running or paused."""
        state = self.state
        state.active = state.held = state.wake_at = state.question = state.held_question = None
        state.typed = state.stepping = False
        state.last_step = None

    def pause(self, facing: str | None = None) -> None:
        """Pause the running program, by moving it in front of any that is already paused.

        `facing` is the direction to face on resuming. Pass it if the avatar has turned since the program last
        ran.
        """
        state = self.state
        self._put_off_waiting()
        if active := _without_end_marks(state.active):
            if not state.held:
                state.held_facing = facing or self.host.facing
            state.held = joined(active, state.held)
            state.held_question = state.question
        state.active = state.question = None
        state.stepping = False

    def resume(self, stepping: bool = False) -> None:
        """Continue the paused program. With `stepping`, pause again after one command."""
        state = self.state
        if state.held:
            self.host.facing = state.held_facing
        state.active = joined(state.active, state.held)
        state.held = state.held_question = None
        state.stepping = stepping

    def answer(self, yes: bool) -> bool:
        """Answer the program's open question, even if it is paused. Returns False if none is open."""
        state = self.state
        if state.question is None:
            if state.held_question is None or self.running:
                return False
            state.active = None
            self.resume()
        assert state.active is not None
        choice, rest = state.active[:2]
        assert isinstance(choice, Choice)
        branch = choice.then if yes else choice.otherwise
        state.active = prepend(branch.body if branch else (), rest)
        state.question = None
        return True

    def insert(self, program: Sequence[Node]) -> None:
        """Put `program` in front of the running one."""
        state = self.state
        self.work += len(program) // 4
        state.active = within_limits(prepend(program, state.active), state.held)

    def interrupt(self, program: Program) -> None:
        """Run `program` next, even during a wait or a question. The wait or question resumes after it."""
        if program:
            self._put_off_waiting()
            self.state.question = None
            self.insert(self.set_apart(program))

    def run(self, steps: int) -> Outcome:
        """Run for about `steps` steps, or until the program ends, fails or has to wait."""
        self.work, self._allowed = 0, steps
        self.reactions.begin_waiting()
        outcome = self._run()
        self.reactions.set_timers()
        return outcome

    def end_slice(self) -> None:
        """Have `run` yield as soon as the command in hand is done."""
        self._allowed = 0

    def _run(self) -> Outcome:
        while self.work < self._allowed:
            if self.reactions.has_news:
                self.reactions.begin_waiting()
            state = self.state
            if state.wake_at is not None:
                if self.host.now() < state.wake_at:
                    return Outcome(Stop.WAITING, until=state.wake_at)
                state.wake_at = None
            if state.question is not None:
                return Outcome(Stop.ASKING)
            if state.active is None:
                return self._end()
            before = state.active
            head, state.active, _, _ = before
            if head.span:
                state.last_step = head.span
            try:
                executed = self._rewrite(head)
            except Unfinished:
                self.state.active = before
                continue
            except NotYet as wait:
                self.state.active = before
                return Outcome(Stop.WAITING, until=wait.until)
            except ScriptError as error:
                self.state.active = before
                if not isinstance(error, LimitReached) and extensions.recover(self):
                    continue
                self.pause()
                return Outcome(Stop.FAILED, command=head.text, error=error, span=self.state.last_step)
            if executed and self.state.stepping:
                self.state.wake_at = None
                self.pause()
                return Outcome(Stop.STEPPED, command=head.text, span=self.state.last_step)
        return Outcome(Stop.YIELDED)

    def _put_off_waiting(self) -> None:
        """Turn the rest of a wait back into a `w` command, so that other commands can go before it."""
        state = self.state
        if state.wake_at is not None and (rest := round((state.wake_at - self.host.now()) * 1000)) > 0:
            wait = Basic("w", (str(rest),), standard=True, span=state.last_step)
            state.active = prepend([wait], state.active)
        state.wake_at = None

    def set_apart(self, program: Sequence[Node]) -> Sequence[Node]:
        """Keep commands that cut in from seeing the program's local names, and from its `try`."""
        state = self.state
        if not program or isinstance(program[-1], Scope):
            return program
        if not (program[0].span or any(frames(state.active)) or any(frames(state.held))):
            return program
        # An event whose last step is a move would otherwise leave one more scope behind with each move.
        step = state.last_step
        while state.active and isinstance(ended := state.active[0], Scope) and ended.kind != "call":
            if ended.members or (ended.kind == "event" and ended.name):
                break
            step, state.active = ended.span, state.active[1]
        return (*program, Scope("event", span=step))

    def _end(self) -> Outcome:
        state = self.state
        state.stepping = False
        if not state.held:
            state.last_step = None
        if state.typed and not state.held:
            state.typed = False
            return Outcome(Stop.FINISHED)
        return Outcome(Stop.IDLE)

    def _rewrite(self, head: Node) -> bool:
        """Do or expand `head`, which has been taken off the program. True if a command was done."""
        self.work += 2
        if type(head) is Basic:
            return self._basic(head)
        if type(head) is Group:
            self.insert(head.body)
        elif type(head) is Repeat:
            if head.count is None:
                self.insert((head.body, head))
            elif head.count > 1:
                self.work += 3 + len(head.text) // 256
                self.insert((head.body, Repeat(head.count - 1, head.body, span=head.span)))
            else:
                self.insert((head.body,))
        elif type(head) is Loop:
            if self.state.cnt:
                self.insert((*head.body.body, head))
        elif type(head) is Choice:
            if head.test == "@":
                self._ask(head)
            elif branch := head.then if self._holds(head) else head.otherwise:
                self.insert(branch.body)
        elif type(head) is Extension:
            return extensions.run(self, head)
        elif type(head) is Scope:
            if head.members:
                extensions.next_round(self, head)
            elif head.kind == "event":
                self.state.last_step = head.span  # the step that the event cut in on
                self.reactions.begin_waiting()
        return False

    def _basic(self, command: Basic) -> bool:
        """Do a basic command, or insert the room's definition of it. True if it was done."""
        argument = self.memory.evaluate(command.parameter) if command.parameter else ""
        if self.state.tracing:
            self.host.await_output()
        meaning = None if command.standard else self.host.meaning(command.letter, values.as_text(argument))
        if meaning is not None:
            self.work += 2 * sum(len(node.stored) for node in meaning)
            self.insert(meaning)
            return False
        action = STANDARD.get(command.letter)
        if action is None:
            raise ScriptError(f"{command.letter} means nothing in this room")
        action(self, argument)
        if self.state.tracing:
            self.trace(command)
        return True

    def trace(self, command: Node, result: str = "") -> None:
        """Show a command that has been done: a letter with the registers, or a step as it was written."""
        if words := self.state.words_at(command.span):
            self.host.show(f"[{words}] {result}".rstrip())
        else:
            self.host.show(f"[{command.text}] {result or self.memory.registers()}")

    def _holds(self, choice: Choice) -> bool:
        if choice.test == "p":
            return values.as_number(self.memory.read("reg")) > 0
        if choice.test == "?":
            return values.equal(self.memory.read("reg"), self.memory.evaluate(choice.parameter))
        return formulas.is_open(choice.test[1], self.host)

    def _ask(self, choice: Choice) -> None:
        question = values.as_text(self.memory.evaluate(choice.parameter))
        self.host.await_output()
        self.host.ask(question)
        self.state.active = prepend([choice], self.state.active)
        self.state.question = question


def _without_end_marks(remaining: ProgramQueue) -> ProgramQueue:
    """Skip the marks at the front that only say where a guide or a scope ends."""
    while remaining and (
        type(head := remaining[0]) is GuideEnd or (type(head) is Scope and not head.members)
    ):
        remaining = remaining[1]
    return remaining
