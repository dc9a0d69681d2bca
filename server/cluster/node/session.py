"""A session on a node: it counts its lines and pages, and goes on where another node or process left off."""

import asyncio
import json
import re
from collections.abc import Callable, Coroutine
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from db.encoding import as_json
from db.rows import SessionRow
from server.accounts.clients import Result
from server.actions.descriptions import show_room
from server.cluster.messages import Lines, Present, Shown
from server.cluster.node.presence import Presences
from server.cluster.node.stored_messages import RunCommand
from server.cluster.peers import Peer
from server.commands.dispatcher import REST_OF_LINE
from server.commands.line_collector import END
from server.commands.parser.memory import Part
from server.protocol import Message, Page
from server.scripting.ap.runner import SavedProgram
from server.sessions.input_queue import InputQueue
from server.sessions.session import Services, Session
from server.world.entities import Player
from server.world.share import Arrival

OUTPUT_LOST = "The game was interrupted, so you may have missed some of its output. All that you did is kept."
_QUESTION_LOST = "The game was interrupted, so the question about your password is off. Please start again."
_TEXT_LOST = f"The game was interrupted, and the text that you were typing is lost. Type '{END}' to go on."

_BLOCKED_SECONDS = 0.05  # between looks at whether a player who was leaving has stayed after all
_MOST_HELD = 2000  # messages, while no gateway has presented the session
_MAY_HOLD_A_SECRET = re.compile("password|claim", re.IGNORECASE)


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
        self.stored: SessionRow | None = None
        self.has_logged_in = False
        self.errand: RunCommand | None = None  # for which it is going to the lobby
        self.is_on_errand = False  # on the lobby, where it stays until that is done
        self.has_lost_output = False
        self._presences, self._due = presences, due
        self._lines = self._pages = 0  # the numbers of the last line received, and the last page composed
        self._pages_elsewhere = 0
        self._held: list[Message] = []
        self._ends_ticket = self._skips_a_line = False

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
        unfinished = json.loads(self.stored.unfinished or "{}")
        if unfinished.get("is_text"):  # or the rest of it would be done as commands
            self.tell(_TEXT_LOST, "problem")
            self._game.collector.start(player, 0, lambda _: self.tell("Nothing was saved."))
        if rest := unfinished.get("rest"):
            self._game.dispatcher.memory_of(player).waiting = [Part(*part) for part in rest]
            asyncio.get_running_loop().call_soon(self.input.run)
            self.input.put_first(REST_OF_LINE)

    def present(self, gateway: Peer, message: Present) -> None:
        """Start sending pages to the gateway. The client's settings must have been applied."""
        was_presented, self.gateway, self._ticket = self.gateway is not None, gateway, message.ticket
        if not self.has_logged_in or was_presented:
            return
        held, self._held = self._held, []
        self._pages = max(self._pages, message.pages)
        self._services.outbox.tell(self.screen, *held)
        if self.player and self.screen.has_avatar and not self.is_over:
            if message.pages < self._pages_elsewhere or self.has_lost_output:
                self.tell(OUTPUT_LOST, "problem")
                if self.player not in self._game.world.leaving:
                    show_room(self._game.world, self.player)
            if message.stage == "at a secret":
                self.tell(_QUESTION_LOST, "problem")
                self._skips_a_line = True  # if one was typed meanwhile, it is a password
                asyncio.get_running_loop().call_soon(setattr, self, "_skips_a_line", False)

    # Lines and pages

    def take(self, message: Lines) -> int:
        """Queue those of the lines that are new, and return how many they are."""
        known = max(self._lines + 1 - message.first, 0)
        lines = message.lines[known or self._skips_a_line :]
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
        if player in self._game.collector.open_for:
            return as_json({"is_text": True})
        if not self.input.is_amid_a_line:
            return ""
        rest = self._game.dispatcher.memory_of(player).waiting
        return "" if _MAY_HOLD_A_SECRET.search(text := as_json({"rest": rest})) else text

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
    def is_in_a_dialogue(self) -> bool:
        return self._dialogue.task is not None

    def wait_for(self, steps: Coroutine[Any, Any, None]) -> None:
        """Hold the player's next lines until `steps` are over."""
        self._start_dialogue(steps)

    def finish_later(self, prepare: Callable[[], Result], finish: Callable[[Result], None]) -> None:
        assert self.player is not None
        self.wait_for(finish_command(self._services, self._presences, self.player, prepare, finish))

    def _after_dialogue(self, fault: BaseException | None) -> None:
        self.is_on_errand = False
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
