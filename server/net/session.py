"""One person's visit, whatever they connect with: their lines in order, and whom those lines go to."""

import asyncio
import logging
from collections import deque
from collections.abc import Coroutine, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

from server.limits import commands_in
from server.net import gmcp
from server.net.dialogues import change_password, log_in
from server.net.display import PROMPT, prompt_for, terminal_for
from server.net.feed import Feed
from server.net.lines import LONGEST_LINE
from server.net.render import Terminal
from server.scripting.ap.runner import SavedProgram
from server.world.clock import Timer
from server.world.entities import Player
from server.world.messages import Message, Refusal, Style

if TYPE_CHECKING:
    from server.net.sessions import Sessions

log = logging.getLogger(__name__)

LARGEST_BACKLOG = 1024 * 1024  # bytes that a client has not read
SECONDS_TO_HANG_UP = 5.0

# Past this we stop reading, so a long paste waits in the client and none of it is lost.
_MOST_WAITING_LINES = 100
_SECONDS_BETWEEN_NOTICES = 10.0
_TURN_SECONDS = 0.002
_HEAVY_COMMAND_SECONDS = 0.01
_REST_FOR_EACH_SECOND_WORKED = 4
_SECONDS_TO_SEND_A_CHARACTER = 1e-7
_ANSWER_CHARACTERS_A_COMMAND = 4000


@dataclass(slots=True)
class Page:
    """All that one batch has for one session."""

    messages: Sequence[Message]
    terminal: Terminal
    prompt: str | None  # None if there is only news, which leaves the screen as it is
    secret: int  # not 0 if the answer is to be hidden; each such question has its own number
    last: bool
    news: Sequence[str] = ()  # GMCP messages

    def followed_by(self, later: "Page") -> "Page":
        """As if one batch had held both."""
        if self.last:
            return self
        screen = self if later.prompt is None else later
        messages, news = [*self.messages, *later.messages], [*self.news, *later.news]
        return Page(messages, screen.terminal, screen.prompt, screen.secret, screen.last, news)


class Connection(Protocol):
    terminal: Terminal  # as the client describes itself
    height: int  # 0 if it has not said, or scrolls by itself

    def show(self, page: Page) -> None: ...

    def interrupt(self, text: str) -> None:
        """Show `text` at once, ahead of whatever is waiting for a commit."""

    def hold_input(self, held: bool) -> None: ...


class Session:
    def __init__(
        self, sessions: "Sessions", connection: Connection, address: str, ticket: str | None
    ) -> None:
        """`ticket` is None for a client that has no use for one, and empty if it has none yet."""
        self.game = sessions.game
        self.gate = sessions.gate
        self.connection = connection
        self.address = address  # the player's own, also behind a proxy
        self.player: Player | None = None
        self.feed: Feed | None = None
        self._sessions = sessions
        self._ticket = ticket
        self._outbox = sessions.outbox
        self._lines: deque[str | None] = deque()
        self._holding = self._input_ended = self._over = False
        self._dialogue: asyncio.Task[None] | None = None
        self._answer: asyncio.Future[str] | None = None
        self._prompt: str | None = ""  # None in play
        self._secret = self._secrets_asked = 0
        self._farewell = ""
        self._slowed_at = float("-inf")
        self._resting: Timer | None = None
        self._deadline: Timer | None = None

    def display(self) -> tuple[Terminal, str]:
        """How this player is shown text, and their prompt in play. Everything asks here."""
        player, terminal = self.player, self.connection.terminal
        if player and "setting" in player.choices:
            return terminal_for(player, terminal), prompt_for(player)
        return terminal, PROMPT

    @property
    def height(self) -> int:
        chosen = self.player and self.player.choices and self.player.chosen("setting").get("pager")
        return self.connection.height if not chosen else 0 if chosen == "off" else int(chosen)

    @property
    def width(self) -> int:
        return self.display()[0].width

    def set_feed(self, topics: frozenset[str] | None) -> None:
        if self.feed:
            self.feed.close()
        self.feed = None if topics is None or self._over else self._sessions.new_feed(self, topics)

    def begin(self) -> None:
        clock, limits = self.game.world.clock, self.gate.limits
        self._deadline = clock.at(
            clock.now() + limits.login_seconds, lambda: self.quit("You took too long to log in. Goodbye.")
        )
        self._converse(self._come_in())

    async def _come_in(self) -> None:
        if self._ticket and (player := self._sessions.tickets.holder(self._ticket)):
            try:
                return await self.enter(player, self._ticket)
            except Refusal as refusal:
                self.tell(str(refusal), "problem")
        return await log_in(self)

    async def enter(self, player: Player, ticket: str = "") -> None:
        """Every way into the game ends here."""
        # The longest program takes a tenth of a second to parse, and nobody else should wait for that.
        saved = (
            await self.gate.off_the_loop(SavedProgram, player.saved_program) if player.saved_program else None
        )
        if ticket and self._sessions.tickets.holder(ticket) is None:
            raise Refusal("Please log in again.")
        self.game.world.sanctions.require_welcome(self.address, player)
        self.game.world.clock.cancel(self._deadline)
        self.game.log_in(player, self, saved)
        self.player = player
        self.renew_ticket(ticket)
        self.gate.tally.logins += 1
        log.info("%s logged in from %s", player.name, self.address)

    def renew_ticket(self, ticket: str = "") -> None:
        assert self.player is not None
        if self._ticket is None or self.feed is None:
            self._sessions.tickets.revoke(self.player)
        else:
            self._ticket = self._sessions.tickets.issue(self.player, ticket)
            self.feed.post(gmcp.message("Interspace.Ticket", self._ticket))

    def receive(self, lines: list[str | None]) -> None:
        """None stands for a line that was too long."""
        if not self._over:
            self._lines += lines
            self.gate.tally.lines += len(lines)
            self.work()

    def input_ended(self) -> None:
        self._input_ended = True
        self.work()

    def tell(self, text: str, style: Style = "plain") -> None:
        self._send((text, style))

    async def ask(self, prompt: str, secret: bool = False) -> str:
        self._secrets_asked += secret
        self._set_prompt(prompt, self._secrets_asked if secret else 0)
        answer: asyncio.Future[str] = asyncio.get_running_loop().create_future()
        self._answer = answer
        self.work()
        await asyncio.sleep(0)  # an answer that was typed ahead must not keep others from their turns
        return await answer

    def change_password(self, words: str) -> None:
        self._converse(change_password(self, words))

    def quit(self, farewell: str) -> None:
        if not self._over:
            self._over, self._farewell = True, farewell
            if self.player and not self._sessions.is_closing:
                self._sessions.tickets.revoke(self.player)
            self._send()
            if farewell:
                self.tell(farewell)
            asyncio.get_running_loop().call_soon(self.end)

    def end(self) -> None:
        """Let go of everything. It may be called more than once."""
        self._over = True
        self._lines.clear()
        for timer in (self._deadline, self._resting):
            self.game.world.clock.cancel(timer)
        if self._dialogue:
            self._dialogue.cancel()
        if self.feed:
            self.feed.close()
        if self.player and self.player.link is self:
            self.game.log_out(self.player, self)
            log.info("%s logged out", self.player.name)
            self._outbox.flush_soon()

    def page(self, messages: Sequence[Message]) -> Page:
        terminal, prompt = self.display()
        news = self.feed.news(messages) if self.feed else ()
        if not self._over:
            return Page(
                messages,
                terminal,
                prompt if self._prompt is None else self._prompt,
                self._secret,
                False,
                news,
            )
        goodbye = [gmcp.message("Core.Goodbye", gmcp.clean(self._farewell))] if self.feed else []
        return Page(messages, terminal, "", 0, True, [*news, *goodbye])

    def news_page(self) -> Page | None:
        news = self.feed.news(()) if self.feed and not self._over else ()
        return Page((), self.connection.terminal, None, 0, False, news) if news else None

    def work(self) -> None:
        """Deal with the waiting lines, as far as is allowed just now."""
        lines, clock = self._lines, self.game.world.clock
        started = now = clock.now()
        # The clock is stopped while the world cannot be saved.
        while lines and not (self._over or self._resting or clock.stopped):
            if self._dialogue and not self._answer:
                break
            player = self.player
            if player and player.rate and (wait := player.rate.wait(now)):
                self._say_slow_down(now)
                self._rest(wait)
                break
            size = self._handle(lines.popleft(), now)
            started -= (size or 0) * _SECONDS_TO_SEND_A_CHARACTER
            now = clock.now()
            if size is None or now - started > (_TURN_SECONDS if lines else _HEAVY_COMMAND_SECONDS):
                self._rest(min((now - started) * _REST_FOR_EACH_SECOND_WORKED, 1.0))
        if self._input_ended:
            if not lines and (self._answer or not self._dialogue):
                self.quit("")
        elif self._holding != (len(lines) > _MOST_WAITING_LINES):
            self._holding = not self._holding
            self.connection.hold_input(self._holding)

    def _handle(self, line: str | None, now: float) -> int | None:
        """Gives the answer's size, as wrapping it is work too. None if the line needs another turn."""
        player, journal = self.player, self.game.world.journal
        rate = player.rate if player else None
        told = journal.times_told if rate or self._lines else None  # or nothing depends on the size
        if line is None:
            self.tell(
                f"That line is too long, so it was ignored. The limit is {LONGEST_LINE:,} bytes.", "problem"
            )
        elif self._answer:
            self._answer.set_result(line)
            self._answer = None
            self._set_prompt("")
        elif player and not self.game.try_to_execute(player, line):
            self._lines.appendleft(line)
            return None
        self._outbox.answer_soon(self)
        size = 0 if told is None else journal.characters_told(told)
        if rate:
            rate.spend(now, commands_in(line or "") + size // _ANSWER_CHARACTERS_A_COMMAND)
        return size

    def _say_slow_down(self, now: float) -> None:
        if now - self._slowed_at > _SECONDS_BETWEEN_NOTICES:
            self.tell("That is faster than the game allows, so your lines wait their turn.", "problem")
        self._slowed_at = now

    def _rest(self, seconds: float) -> None:
        def go_on() -> None:
            self._resting = None
            self.work()

        clock = self.game.world.clock
        self._resting = clock.at(clock.now() + seconds, go_on)

    def _converse(self, dialogue: Coroutine[Any, Any, None]) -> None:
        self._prompt = ""
        self._dialogue = asyncio.create_task(dialogue)
        self._dialogue.add_done_callback(self._after_dialogue)

    def _after_dialogue(self, task: asyncio.Task[None]) -> None:
        self._dialogue = self._answer = None
        if not task.cancelled() and task.exception():
            log.error("a dialogue with %s met a fault in the server", self.address, exc_info=task.exception())
            self.quit("Something went wrong in the server. Please connect again.")
        if not self._over:
            self._set_prompt(None)
            self.work()

    def _set_prompt(self, prompt: str | None, secret: int = 0) -> None:
        self._prompt, self._secret = prompt, secret
        self._send()

    def _send(self, *messages: Message) -> None:
        self.game.world.journal.tell((self,), messages)
        self._outbox.flush_soon()
