"""A game in this process, on a virtual clock and with a seed."""

import logging
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import cast

from db.memory import MemoryDatabase
from server.content.definitions import WorldDefinition
from server.game import Game
from server.limits import Limits
from server.tools.transcripts.rehearsal import Mishap
from server.world.clock import VirtualClock

_SOME_TIME = 1_800_000_000.0


class _Seat:
    width, height, address = 80, 0, "127.0.0.1"

    def __init__(self, name: str, output: list[tuple[str, str]]) -> None:
        self.name = name
        self.has_quit = False
        self._output = output

    def quit(self, farewell: str) -> None:
        self.has_quit = True
        self._output.append((self.name, farewell))

    def change_password(self, words: str) -> None:
        self._output.append((self.name, "A transcript cannot change a password."))


class _Mishaps(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.reports: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.reports.append(record.getMessage())


@contextmanager
def local_venue(plan: WorldDefinition, builders: Collection[str], seed: int) -> Iterator["LocalVenue"]:
    log, mishaps = logging.getLogger("server"), _Mishaps()
    log.addHandler(mishaps)
    try:
        yield LocalVenue(plan, builders, seed, mishaps.reports)
    finally:
        log.removeHandler(mishaps)


class LocalVenue:
    def __init__(
        self, plan: WorldDefinition, builders: Collection[str], seed: int, mishaps: list[str]
    ) -> None:
        self._plan, self._builders, self._seed, self._mishaps = plan, builders, seed, mishaps
        self._database = MemoryDatabase()
        self._output: list[tuple[str, str]] = []
        self._start((_SOME_TIME // plan.day_seconds + 0.5) * plan.day_seconds)  # at noon

    def now(self) -> float:
        return self._clock.now()

    def is_playing(self, player: str) -> bool:
        return player.lower() in self._game.world.online

    def is_running_a_program(self, player: str) -> bool:
        online = self._game.world.online.get(player.lower())
        machine = online and self._game.pilots[online].machine
        return bool(machine and machine.running and machine.state.question is None)

    def log_in(self, player: str) -> None:
        game = self._game
        avatar = game.world.players.get(player.lower()) or game.create_player(player, password_hash="")
        if player in self._builders:
            avatar.account.role = "builder"
        game.log_in(avatar, _Seat(player, self._output))
        self._commit()

    def type(self, player: str, line: str) -> None:
        avatar = self._game.world.online[player.lower()]
        seat = cast(_Seat, avatar.link)
        self._game.execute(avatar, line)
        if seat.has_quit:
            self._game.log_out(avatar, seat)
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
        self._game = Game(self._plan, self._database.load(), self._clock, Limits(), self._seed)

    def _commit(self) -> None:
        changes, output = self._game.world.journal.take_batch()
        self._database.save(changes)
        for links, messages in output:
            self._output += ((cast(_Seat, link).name, text) for link in links for text, _ in messages)
        if self._mishaps:
            report = self._plan.with_short_paths(self._mishaps[0])
            raise Mishap(report[0].lower() + report[1:].replace("\n", "\n    "))
