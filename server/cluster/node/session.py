"""A session on a node: it counts its lines and pages, and goes on where another node or process left off."""

import asyncio
from collections.abc import Callable, Coroutine
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from db.node_store import LOBBY
from db.rows import SessionRow
from server.accounts.clients import Result
from server.actions.descriptions import show_room
from server.cluster.messages import Lines, Present, Shown
from server.cluster.node.presence import Presences
from server.cluster.node.stored_messages import RunCommand
from server.cluster.node.unfinished import Text, Unfinished
from server.cluster.peers import Peer
from server.commands.dispatcher import REST_OF_LINE
from server.commands.parser.memory import Part
from server.protocol import Message, Page
from server.scripting.ap.runner import SavedProgram
from server.sessions.gmcp import messages
from server.sessions.input_queue import InputQueue
from server.sessions.session import Services, Session
from server.world.entities import Player
from server.world.share import Arrival

OUTPUT_LOST = "The game was interrupted, so you may have missed some of its output. All that you did is kept."
_QUESTION_LOST = "The game was interrupted, so the question about your password is off. Please start again."
IN_DOUBT = "The game was interrupted during your last command. Please see whether it has been done."
REST_DROPPED = "The rest of that line was not done, because it may hold a password. Please type it again."

_BLOCKED_SECONDS = 0.05  # between looks at whether a player who was leaving has stayed after all
_MOST_HELD = 2000  # messages, while no gateway has presented the session


@dataclass
class Due:
    """What the sessions of a node leave for the next batch."""

    ending: dict["NodeSession", None] = field(default_factory=dict)  # told to quit, and not yet logged out
    changed: dict["NodeSession", None] = field(default_factory=dict)  # whose rows may differ
    logouts: dict[Player, bool] = field(default_factory=dict)  # each with whether their ticket ends
    takeovers: dict["NodeSession", Player] = field(default_factory=dict)  # of remote players


class NodeSession(Session):
    input: "_GuardedInput"

    def __init__(
        self, services: Services, presences: Presences, due: Due, id: int, address: str, ticket: str | None
    ) -> None:
        super().__init__(services, id, address, ticket)
        self.input = _GuardedInput(services.game, services.outbox, self.screen, self._dialogue, services.send)
        self.input.is_blocked = self._is_between_nodes
        self.id = id
        self.gateway: Peer | None = None  # once it has presented the session
        self.times_presented = 0
        self.stored: SessionRow | None = None
        self.has_logged_in = False
        self.errand: RunCommand | None = None  # for which it is going to the lobby
        self.ticket_from_lobby = ""
        self.has_lost_output = False
        self._presences, self._due = presences, due
        self._lines = self._pages = 0  # the numbers of the last line received, and the last page composed
        self._pages_elsewhere = 0
        self._held: list[Message] = []
        self._ends_ticket = self._skips_a_line = self._has_restarted = False
        self._command_to_repeat: str | None = None

    # Going on from a row

    def restore(self, row: SessionRow) -> None:
        self.stored, self.has_logged_in = row, True
        self._lines, self._pages, self._pages_elsewhere = row.lines, row.pages, row.pages
        self.screen.question = None
        self._due.changed[self] = None

    def resume(self, player: Player, arrival: Arrival | None) -> None:
        """Go on with a player who never logged out. The session must have been restored."""
        assert self.stored is not None
        self._attach(player)
        self._game.resume(player, self, arrival)
        self._has_restarted = arrival is None
        unfinished = Unfinished.decode(self.stored.unfinished)
        self.has_lost_output |= unfinished.has_unseen_output
        self._skips_a_line = unfinished.is_asked  # if one was typed meanwhile, it is a password
        if unfinished.is_in_doubt and not unfinished.text:
            self.tell(IN_DOUBT, "problem")
        if unfinished.is_rest_dropped:
            self.tell(REST_DROPPED, "problem")
        if unfinished.text:
            unfinished.text.go_on(self._game, player)
        if unfinished.rest:
            self._game.dispatcher.memory_of(player).waiting = unfinished.rest
            asyncio.get_running_loop().call_soon(self.input.run)
            self.input.put_first(REST_OF_LINE)

    def present(self, gateway: Peer, message: Present) -> None:
        """Start sending pages to the gateway. The client's settings must have been applied."""
        was_presented, self.gateway, self._ticket = self.gateway is not None, gateway, message.ticket
        self.times_presented = message.number
        if not self.has_logged_in or was_presented:
            return
        held, self._held = self._held, []
        self._pages = max(self._pages, message.pages)
        has_gap = message.pages < self._pages_elsewhere or self.has_lost_output
        if has_gap:
            held.insert(0, (OUTPUT_LOST, "problem"))
        self._services.outbox.sorter.sorted[self.screen][:0] = held  # before what awaits the next batch
        self._services.outbox.flush_soon()
        if self.player and self.screen.has_avatar and not self.is_over:
            if has_gap and self.player not in self._game.world.leaving:
                show_room(self._game.world, self.player)
            if self._skips_a_line:
                self.tell(_QUESTION_LOST, "problem")
                asyncio.get_running_loop().call_soon(setattr, self, "_skips_a_line", False)
        self.has_lost_output = False

    # Lines and pages

    def take(self, message: Lines) -> int:
        """Queue those of the lines that are new, and return how many they are."""
        known = max(self._lines + 1 - message.first, 0)
        lines = message.lines[known + self._skips_a_line :]
        self._lines = max(self._lines, message.first + len(message.lines) - 1)
        self._skips_a_line = False
        if lines and not self.is_over:
            self.input.add(lines)
        return len(lines)

    def shown(self, page: Page) -> Shown | None:
        """Number a page of the batch in hand. None if it has to be held."""
        if not self.has_logged_in:
            return Shown(page, 0, 0)
        self._pages += bool(page.messages)
        if self.gateway:
            return Shown(page, self._pages, self._lines - self.input.waiting)
        self._held += page.messages
        if len(self._held) > _MOST_HELD:
            self._held, self.has_lost_output = self._held[-_MOST_HELD // 2 :], True
        return None

    def row(self, home_zone: str) -> SessionRow:
        player = self.player if self.screen.has_avatar else None
        return SessionRow(
            self.id,
            self._presences.zone_for(player) if player else home_zone,
            player.key if player else None,
            self.address,
            self._lines - self.input.waiting,
            self._pages,
            self._unfinished(player) if player else "",
        )

    def _unfinished(self, player: Player) -> str:
        rest = self._game.dispatcher.memory_of(player).waiting if self.input.is_amid_a_line else []
        if self.is_busy and self._command_to_repeat:
            rest = [Part(self._command_to_repeat, 0), *rest]
        return Unfinished(
            rest=rest,
            text=Text.of(self._game, player),
            is_asked=self._skips_a_line or self._dialogue.awaited is not None,
            is_in_doubt=self.is_busy and self._command_to_repeat is None,
            # After a restart the row's count can be behind the gateway's, and so would not show it.
            has_unseen_output=self.has_lost_output or (self._has_restarted and bool(self._held)),
        ).encode()

    def _is_between_nodes(self) -> bool:
        return self.player in self._game.world.leaving or self in self._due.takeovers

    # Logging in and out

    def take_avatar(self, player: Player, saved: SavedProgram | None) -> None:
        self.has_logged_in = True
        self._due.changed[self] = None
        if player.is_remote:
            self.screen.player, self._due.takeovers[self] = player, player
            self._services.outbox.flush_soon()
        else:
            super().take_avatar(player, saved)
            self._presences.note_login_or_logout(player)

    @property
    def uses_tickets(self) -> bool:
        return self._ticket is not None and self.screen.gmcp is not None

    def renew_ticket(self, ticket: str = "") -> None:
        if not self._game.world.share.is_remote(LOBBY):
            super().renew_ticket(ticket)
        elif self.screen.gmcp and self.ticket_from_lobby:
            self.screen.gmcp.send(messages.ticket(self.ticket_from_lobby))

    def quit(self, farewell: str, keep_ticket: bool = False) -> None:
        if not self.is_over:
            self._ends_ticket, self._due.ending[self] = not keep_ticket, None
        super().quit(farewell, keep_ticket)

    def end(self) -> None:
        player = self.player if self.screen.has_avatar else None
        super().end()
        self._due.takeovers.pop(self, None)
        if player:
            self._due.logouts[player], self._due.changed[self] = self._ends_ticket, None
            self._presences.note_login_or_logout(player)

    def let_go(self) -> None:
        """Stop all that the session is doing, without logging its player out."""
        if self.player and self.screen.has_avatar:
            self._services.outbox.sorter.detach(self.player)
        self._lines -= self.input.waiting  # which the gateway gives to the next node
        self.input.clear()
        self._game.world.clock.cancel(self._login_deadline)
        self._dialogue.cancel()
        if self.screen.gmcp:
            self.screen.gmcp.close()

    # Waiting

    @property
    def is_busy(self) -> bool:
        """Whether a command is under way, and waits for something other than the player."""
        task = self._dialogue.task
        return task is not None and not task.done() and self._dialogue.awaited is None

    def wait_for(self, steps: Coroutine[Any, Any, None]) -> None:
        """Hold the player's next lines until `steps` are over."""
        self._start_dialogue(steps)

    def if_interrupted(self, command: str) -> None:
        """Say what the next node must do, which may be nothing, if the wait that has just begun never ends.

        Without this, the player is told that their command is in doubt.
        """
        self._command_to_repeat = command

    def finish_later(self, prepare: Callable[[], Result], finish: Callable[[Result], None]) -> None:
        assert self.player is not None
        self.wait_for(finish_command(self._services, self._presences, self.player, prepare, finish))

    def _after_dialogue(self, fault: BaseException | None) -> None:
        self._command_to_repeat = None
        super()._after_dialogue(fault)


async def finish_command(
    services: Services,
    presences: Presences,
    player: Player,
    prepare: Callable[[], Result],
    finish: Callable[[Result], None],
) -> None:
    """Do what `Client.finish_later` promises, where those who were made to quit may be on other nodes."""
    result = await services.worker.run(prepare)
    await presences.wait_for_logouts()
    services.game.finish_command(player, partial(finish, result))


class _GuardedInput(InputQueue):
    """Leaves a session's lines to the next node, once its player has gone there."""

    is_blocked: Callable[[], bool]

    def put_first(self, line: str) -> None:
        self._lines.appendleft(line)

    def _run_line(self, line: str | None, now: float) -> int | None:
        if not self.is_blocked():
            return super()._run_line(line, now)
        self._lines.appendleft(line)
        return None

    def _rest(self, seconds: float) -> None:
        super()._rest(max(seconds, _BLOCKED_SECONDS) if self.is_blocked() else seconds)
