"""Runs a transcript's game in this process, on a virtual clock and with a seed: quickly and repeatably."""

import logging
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import cast

from db.memory_store import MemoryStore
from server.accounts.clients import Result
from server.content.linked_files import LinkedFiles
from server.editing.editor import Editor
from server.editing.file_store import OverlayStore
from server.editing.folder_store import FolderStore
from server.game import Game
from server.limits import Limits
from server.text.colours import without_colour
from server.tools.transcripts.driver import GameFailure
from server.world.clock import VirtualClock

_SOME_TIME = 1_800_000_000.0


class _Connection:
    """Stands in for a player's network connection."""

    width, address = 80, "127.0.0.1"

    def __init__(self, name: str, output: list[tuple[str, str]]) -> None:
        self.name = name
        self.has_quit = False
        self._output = output

    def quit(self, farewell: str) -> None:
        self.has_quit = True
        self._output.append((self.name, farewell))

    def change_password(self, words: str) -> None:
        self._output.append((self.name, "A transcript cannot change a password."))

    def delete_character(self) -> None:
        self._output.append((self.name, "A transcript cannot delete a character."))

    def finish_later(self, prepare: Callable[[], Result], finish: Callable[[Result], None]) -> None:
        finish(prepare())

    def show_more(self) -> bool:
        return False


class _LogCollector(logging.Handler):
    """Collects the warnings and errors that the server logs."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.reports: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.reports.append(record.getMessage())


@contextmanager
def local_driver(world: LinkedFiles, builders: Collection[str], seed: int) -> Iterator["LocalDriver"]:
    """Starts a game in this process, and watches the server's log for failures while it is in use."""
    log, logged = logging.getLogger("server"), _LogCollector()
    log.addHandler(logged)
    try:
        yield LocalDriver(world, builders, seed, logged.reports)
    finally:
        log.removeHandler(logged)


class LocalDriver:
    """A GameDriver for a game in this process, with its database and all that it builds in memory."""

    def __init__(self, world: LinkedFiles, builders: Collection[str], seed: int, logged: list[str]) -> None:
        definition = world.definition
        self._linked = LinkedFiles(world.root, world.files, definition)
        self._files = OverlayStore(FolderStore(world.root))
        self._builders, self._seed, self._logged = builders, seed, logged
        self._store = MemoryStore()
        self._output: list[tuple[str, str]] = []
        self._names: dict[str, str] = {}  # each player's name as the transcript writes it, by their key
        self._start((_SOME_TIME // definition.day_seconds + 0.5) * definition.day_seconds)  # at noon

    def now(self) -> float:
        return self._clock.now()

    def is_playing(self, player: str) -> bool:
        return player.lower() in self._game.world.online

    def is_running_a_program(self, player: str) -> bool:
        online = self._game.world.online.get(player.lower())
        machine = online and self._game.programs.of(online).machine
        return bool(machine and machine.running and machine.state.question is None)

    def log_in(self, player: str) -> None:
        game = self._game
        avatar = game.world.players.get(player.lower()) or game.accounts.create(player, password_hash="")
        if player in self._builders:
            game.roles.grant(avatar, "builder")
        self._names[avatar.key] = player
        game.log_in(avatar, _Connection(player, self._output))
        self._commit()

    def type(self, player: str, line: str) -> None:
        avatar = self._game.world.online[player.lower()]
        connection = cast(_Connection, self._game.clients[avatar])
        self._game.execute(avatar, line)
        if connection.has_quit:
            self._game.log_out(avatar, connection)
        self._commit()

    def pass_time(self, until: float) -> None:
        shown = len(self._output)
        while len(self._output) == shown and self.now() < until:
            due = self._clock.next_due()
            self._clock.advance_to(until if due is None else min(due, until))
            self._commit()

    def restart(self) -> None:
        self._start(self.now())
        self._clock.advance(1)  # scripts run before anyone can log in
        self._commit()

    def take_output(self) -> Iterable[tuple[str, str]]:
        output = self._output.copy()
        self._output.clear()
        return output

    def _start(self, now: float) -> None:
        self._clock = VirtualClock(now)
        editor, saved = Editor(self._files, self._linked), self._store.load()
        self._game = Game(self._linked.definition, saved, self._clock, Limits(), self._seed, editor)

    def _commit(self) -> None:
        world = self._game.world
        self._store.save(world.journal.take_changes())
        for keys, messages in world.journal.take_output():
            texts = [without_colour(text) for text, style in messages if style != "alt"]
            self._output += ((self._names[key], text) for key in keys for text in texts)
        if self._logged:
            report = world.definition.with_short_paths(self._logged[0])
            raise GameFailure(report[0].lower() + report[1:].replace("\n", "\n    "))
