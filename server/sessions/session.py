"""One connection's visit, from the greeting through logging in to the goodbye."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from functools import partial
from typing import Any

from server.accounts.clients import Result
from server.game import Game
from server.protocol import Style, ToGateway
from server.scripting.ap.runner import SavedProgram
from server.sessions.build_page.requests import BuildRequests
from server.sessions.counters import Counters
from server.sessions.dialogue import Dialogue
from server.sessions.gmcp import messages
from server.sessions.gmcp.jobs import Jobs
from server.sessions.gmcp.rooms import RoomMessages
from server.sessions.gmcp.subscription import Subscription
from server.sessions.input_queue import InputQueue
from server.sessions.login import Logins
from server.sessions.login_worker import LoginWorker
from server.sessions.outbox import Outbox
from server.sessions.screen import Screen
from server.sessions.tickets import Tickets
from server.world.clock import Timer
from server.world.entities import Player
from server.world.refusal import Refusal

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Services:
    """The parts that all sessions share."""

    game: Game
    outbox: Outbox
    logins: Logins
    worker: LoginWorker
    tickets: Tickets
    rooms: RoomMessages
    jobs: Jobs
    building: BuildRequests
    counters: Counters
    send: Callable[[ToGateway], None]


class Session:
    """Joins one connection's screen, input queue and dialogue.

    The game sees it as a `Client`, and the dialogues of login.py as a `Visitor`.
    """

    def __init__(self, services: Services, id: int, address: str, ticket: str | None) -> None:
        """`ticket` is None for a client that has no use for one, and empty if it has none yet."""
        self.address = address
        self.screen = Screen(id, services.game.world, services.game.preferences)
        self._dialogue = Dialogue(self.screen, services.outbox)
        self.input = InputQueue(services.game, services.outbox, self.screen, self._dialogue, services.send)
        self._services = services
        self._game = services.game
        self._ticket = ticket
        self._login_deadline: Timer | None = None

    @property
    def player(self) -> Player | None:
        return self.screen.player

    @property
    def width(self) -> int:
        return self.screen.terminal.width

    @property
    def is_over(self) -> bool:
        return self.screen.farewell is not None

    def begin(self, login_seconds: float) -> None:
        """Greet the client, and give it `login_seconds` to log in."""
        self.limit_login_time(login_seconds)
        self._start_dialogue(self._log_in())

    def limit_login_time(self, seconds: float) -> None:
        clock = self._game.world.clock
        clock.cancel(self._login_deadline)
        self._login_deadline = clock.at(
            clock.now() + seconds, lambda: self.quit("You took too long to log in. Goodbye.")
        )

    def tell(self, text: str, style: Style = "plain") -> None:
        self._services.outbox.tell(self.screen, (text, style))

    async def ask(self, question: str, secret: bool = False) -> str:
        return await self._dialogue.ask(question, secret)

    def choose_encoding(self, name: str) -> None:
        self.screen.choose_encoding(name)

    def set_gmcp(self, packages: frozenset[str] | None) -> None:
        """Start GMCP afresh with these packages, or turn it off with None."""
        screen, services = self.screen, self._services
        if screen.gmcp:
            screen.gmcp.close()
        screen.gmcp = None
        if packages is not None and not self.is_over:
            update_soon = partial(services.outbox.update_gmcp_soon, screen)
            screen.gmcp = Subscription(
                self._game,
                services.rooms,
                services.jobs,
                services.building,
                self.address,
                packages,
                update_soon,
            )
            update_soon()

    async def enter(self, player: Player, ticket: str = "") -> None:
        """Put the player into the game, or raise Refusal. Every way of logging in ends here."""
        services, game = self._services, self._game
        # The longest program takes a tenth of a second to parse, and nobody else should wait for that.
        program = game.programs.saved_text(player)
        saved = await services.worker.run(partial(SavedProgram, program)) if program else None
        if ticket and services.tickets.holder(ticket) is None:
            raise Refusal("Please log in again.")
        game.accounts.require_existing(player)
        game.sanctions.require_unbanned(self.address, player)
        game.world.clock.cancel(self._login_deadline)
        self.take_avatar(player, saved)
        self.renew_ticket(ticket)
        services.counters.logins += 1
        log.info("%s logged in from %s", player.name, self.address)

    def take_avatar(self, player: Player, saved: SavedProgram | None) -> None:
        self.screen.keep_choices(player)
        self._services.outbox.sorter.collect()  # in a takeover, the output so far belongs to the old session
        self._game.log_in(player, self, saved)
        self._attach(player)

    def _attach(self, player: Player) -> None:
        self._services.outbox.sorter.attach(player, self.screen)
        self.screen.read_settings(player)
        rates = self._game.rates.of(player)
        self.input.rate = rates.commands if rates else None

    def renew_ticket(self, ticket: str = "") -> None:
        """Extend `ticket`, or issue a new one. If this client cannot use one, revoke the player's last."""
        assert self.player is not None
        if self._ticket is None or self.screen.gmcp is None:
            self._services.tickets.revoke(self.player)
        else:
            self._ticket = self._services.tickets.issue(self.player, ticket)
            self.screen.gmcp.send(messages.ticket(self._ticket))

    def show_more(self) -> bool:
        screen = self.screen
        if not screen.pager.unread:
            return False
        self._services.outbox.tell(screen, *screen.pager.next_screenful(screen.terminal, screen.height))
        return True

    def change_password(self, words: str) -> None:
        self._start_dialogue(self._services.logins.change_password(self, words))

    def delete_character(self) -> None:
        self._start_dialogue(self._services.logins.delete_character(self))

    def finish_later(self, prepare: Callable[[], Result], finish: Callable[[Result], None]) -> None:
        async def steps() -> None:
            result = await self._services.worker.run(prepare)
            assert self.player is not None
            self._game.finish_command(self.player, partial(finish, result))

        self._start_dialogue(steps())

    def quit(self, farewell: str, keep_ticket: bool = False) -> None:
        """Say goodbye, and then log out and hang up once the command in hand is over."""
        if not self.is_over:
            self.screen.farewell = farewell
            if self.player and not keep_ticket:
                self._services.tickets.revoke(self.player)
            self._services.outbox.tell(self.screen)
            if farewell:
                self.tell(farewell)
            asyncio.get_running_loop().call_soon(self.end)

    def end(self) -> None:
        """Log out, and cancel everything that is waiting. It may be called more than once."""
        self.screen.farewell = self.screen.farewell or ""
        self.input.clear()
        self._game.world.clock.cancel(self._login_deadline)
        self._dialogue.cancel()
        if self.screen.gmcp:
            self.screen.gmcp.close()
        if self.player and self.screen.has_avatar:
            self._game.log_out(self.player, self)
            self._services.outbox.sorter.detach(self.player)
            log.info("%s logged out", self.player.name)
            self._services.outbox.flush_soon()

    async def _log_in(self) -> None:
        if self._ticket and (player := self._services.tickets.holder(self._ticket)):
            try:
                return await self.enter(player, self._ticket)
            except Refusal as refusal:
                self.tell(str(refusal), "problem")
        return await self._services.logins.log_in(self)

    def _start_dialogue(self, steps: Coroutine[Any, Any, None]) -> None:
        self._dialogue.start(steps, self.input.run, self._after_dialogue)

    def _after_dialogue(self, fault: BaseException | None) -> None:
        if fault:
            log.error("a dialogue with %s met a fault in the server", self.address, exc_info=fault)
            self.quit("Something went wrong in the server. Please connect again.")
        if not self.is_over:
            self._dialogue.set_question(None)
            self.input.run()
