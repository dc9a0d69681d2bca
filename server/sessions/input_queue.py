"""Hands one session's lines to the game, in order, at the player's rate and in fair turns with others."""

from collections import deque
from collections.abc import Callable, Sequence

from server.commands.dispatcher import REST_OF_LINE
from server.game import Game
from server.limits import Bucket, commands_in
from server.protocol import LONGEST_LINE, GuessedLine, HoldInput, ToGateway, TypedLine
from server.sessions.dialogue import Dialogue
from server.sessions.outbox import Outbox
from server.sessions.screen import Screen
from server.world.clock import Timer

# Past this the gateway stops reading, so a long paste waits in the client and none of it is lost.
_MOST_WAITING_LINES = 100
_SECONDS_BETWEEN_WARNINGS = 10.0
_TURN_SECONDS = 0.002
_HEAVY_COMMAND_SECONDS = 0.01
_REST_FOR_EACH_SECOND_WORKED = 4
_SECONDS_TO_SEND_A_CHARACTER = 1e-7
_ANSWER_CHARACTERS_A_COMMAND = 4000

_TOO_LONG = f"That line is too long, so it was ignored. The limit is {LONGEST_LINE:,} bytes."
_TOO_FAST = "That is faster than the game allows, so your lines wait their turn."


class InputQueue:
    """One session's waiting lines. While a dialogue is under way, they go to that and not to the game."""

    def __init__(
        self,
        game: Game,
        outbox: Outbox,
        screen: Screen,
        dialogue: Dialogue,
        send: Callable[[ToGateway], None],
    ) -> None:
        self.rate: Bucket | None = None  # the player's, from login on, if commands are limited
        self._game, self._clock, self._journal = game, game.world.clock, game.world.journal
        self._outbox = outbox
        self._screen = screen
        self._dialogue = dialogue
        self._send = send
        self._lines: deque[TypedLine] = deque()
        self._is_held = False
        self._on_empty: Callable[[], None] | None = None
        self._warned_at = float("-inf")
        self._resting: Timer | None = None

    @property
    def is_amid_a_line(self) -> bool:
        """Whether a line of several commands has some left to do."""
        return bool(self._lines) and self._lines[0] == REST_OF_LINE

    @property
    def waiting(self) -> int:
        """The number of lines that have not been begun."""
        return len(self._lines) - self.is_amid_a_line

    def add(self, lines: Sequence[TypedLine]) -> None:
        """Queue lines, and run those that may run now."""
        self._lines += lines
        self.run()

    def finish(self, on_empty: Callable[[], None]) -> None:
        """No more lines will come. Call `on_empty` when those that are waiting have been dealt with."""
        self._on_empty = on_empty
        self.run()

    def clear(self) -> None:
        self._lines.clear()
        self._on_empty = None
        self._clock.cancel(self._resting)

    def run(self) -> None:
        """Deal with as many of the waiting lines as is allowed just now."""
        lines, clock, screen, dialogue = self._lines, self._clock, self._screen, self._dialogue
        started = now = clock.now()
        # The clock is stopped while the world cannot be saved.
        while lines and screen.farewell is None and not (self._resting or clock.stopped):
            if dialogue.task and not dialogue.awaited:
                break
            if self.rate and (wait := self.rate.wait(now)):
                self._warn_of_rate(now)
                self._rest(wait)
                break
            line = lines.popleft()
            size = self._run_line(screen.decode(line) if type(line) is GuessedLine else line, now)
            if size:
                started -= size * _SECONDS_TO_SEND_A_CHARACTER
            now = clock.now()
            if size is None or now - started > (_TURN_SECONDS if lines else _HEAVY_COMMAND_SECONDS):
                self._rest(min((now - started) * _REST_FOR_EACH_SECOND_WORKED, 1.0))
        if self._on_empty:
            if not lines and (dialogue.awaited or not dialogue.task):
                self._on_empty()
        elif (lines or self._is_held) and self._is_held != (len(lines) > _MOST_WAITING_LINES):
            self._is_held = not self._is_held
            self._send(HoldInput(screen.session, self._is_held))

    def _run_line(self, line: str | None, now: float) -> int | None:
        """Returns the answer's size, as wrapping it is work too, or None if the line needs another turn."""
        screen, game, height = self._screen, self._game, self._screen.height
        # Unless the line has a rate, others behind it or a pager, the size of its answer does not matter.
        told = self._journal.times_told if self.rate or self._lines or height else None
        answer_end = None
        if line is None:
            self._outbox.tell(screen, (_TOO_LONG, "problem"))
        elif self._dialogue.awaited:
            self._dialogue.answer(line)
        elif player := screen.player:
            unread = screen.pager.unread
            is_done = game.try_to_execute(player, self._while_paging(line) if unread else line)
            if (answer_end := game.answer_end) is None:
                screen.pager.unread = unread  # a line that fails changes nothing
            if not is_done:
                self._lines.appendleft(line)
                return None
            if game.has_more:  # each command waits its turn, as a line does
                self._lines.appendleft(REST_OF_LINE)
            screen.read_settings(player)
        self._outbox.answer_soon(screen)
        if told is None:
            return 0
        size = self._journal.characters_told(told)
        if height and size >= height and answer_end and answer_end != told:  # a short answer always fits
            self._outbox.sorter.collect_paged(screen, answer_end - 1)
        if self.rate:
            self.rate.spend(now, commands_in(line or "") + size // _ANSWER_CHARACTERS_A_COMMAND)
        return size

    def _while_paging(self, line: str) -> str:
        """Turn an empty line into `more`. Any other command drops the rest of the long answer."""
        line = line if line == REST_OF_LINE else line.strip() or "more"
        if line.lower() != "more":
            self._screen.pager.unread = ()
        return line

    def _warn_of_rate(self, now: float) -> None:
        if now - self._warned_at > _SECONDS_BETWEEN_WARNINGS:
            self._outbox.tell(self._screen, (_TOO_FAST, "problem"))
        self._warned_at = now

    def _rest(self, seconds: float) -> None:
        def go_on() -> None:
            self._resting = None
            self.run()

        self._resting = self._clock.at(self._clock.now() + seconds, go_on)
