"""Plays one transcript on a venue, to check its answers or to record them."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Protocol

from scripts.errors import quote
from server.content.faults import FileFaults, failure
from server.tools.transcripts.transcript import Step

PATIENCE = 60.0  # seconds of the game's time, for which an expected text may take to come

_SHOWN_LINES = 30


class Venue(Protocol):
    """A fresh game. Each of its methods raises Mishap if a script or the server fails meanwhile."""

    def now(self) -> float: ...

    def is_playing(self, player: str) -> bool: ...

    def log_in(self, player: str) -> None: ...

    def type(self, player: str, line: str) -> None:
        """Returns once the line has been answered."""

    def pass_time(self, until: float) -> None:
        """It may return early, and does when anyone is shown anything."""

    def restart(self) -> None:
        """As after `kill -9`. Nobody is logged in afterwards."""

    def take_output(self) -> Iterable[tuple[str, str]]:
        """Each player and text, since the last call."""


class Mishap(Exception):
    """Something went wrong that no line of the transcript had to look for."""


class Rehearsal:
    def __init__(self, file: str, venue: Venue) -> None:
        self._file = file
        self.venue = venue
        self._players: dict[str, None] = {}
        self._shown: dict[str, list[str]] = defaultdict(list)  # since the last line that anyone typed
        self._matched: dict[str, int] = defaultdict(int)  # how far into that, once it is squeezed

    def play(self, step: Step) -> None:
        """Raises FileFaults."""
        try:
            self._play(step)
        except Mishap as mishap:
            raise failure(self._file, step.line, f"meanwhile, {mishap}") from None

    def shown(self, player: str) -> list[str]:
        """The lines since the last that anyone typed."""
        for name, text in self.venue.take_output():
            self._shown[name] += (line.rstrip() for line in text.split("\n") if line.strip())
        return self._shown[player]

    def _play(self, step: Step) -> None:
        venue = self.venue
        if (step.player and step.player not in self._players) or (
            step.kind == ">" and not venue.is_playing(step.player)
        ):
            self._players[step.player] = None
            venue.log_in(step.player)
        match step.kind:
            case ">":
                self._clear()
                venue.type(step.player, step.text)
            case "<":
                self._expect(step)
            case "!":
                if _end_of(step.text, self._squeezed(step.player), 0):
                    raise self._failure(step, f"{quote(step.text, 200)} must not appear, but it did")
            case "wait":
                until = venue.now() + step.seconds
                while venue.now() < until:
                    venue.pass_time(until)
            case "restart":
                playing = [player for player in self._players if venue.is_playing(player)]
                self._clear()
                venue.restart()
                for player in playing:
                    venue.log_in(player)

    def _expect(self, step: Step) -> None:
        until = self.venue.now() + PATIENCE
        while not (end := _end_of(step.text, self._squeezed(step.player), self._matched[step.player])):
            if self.venue.now() >= until:
                is_early = _end_of(step.text, self._squeezed(step.player), 0)
                order = " after the text that was expected before it" if is_early else ""
                raise self._failure(step, f"expected {quote(step.text, 200)}{order}")
            self.venue.pass_time(until)
        self._matched[step.player] = end

    def _clear(self) -> None:
        self.shown("")
        self._shown.clear()
        self._matched.clear()

    def _squeezed(self, player: str) -> str:
        return _squeeze(" ".join(self.shown(player)))

    def _failure(self, step: Step, message: str) -> FileFaults:
        lines = self.shown(step.player)
        if len(lines) > _SHOWN_LINES:
            half = _SHOWN_LINES // 2
            lines = [*lines[:half], f"({len(lines) - 2 * half:,} more lines)", *lines[-half:]]
        came = "".join(f"\n    {line}" for line in lines)
        return failure(
            self._file, step.line, f"{message}. {step.player} was shown{f':{came}' if came else ' nothing.'}"
        )


def _squeeze(text: str) -> str:
    """Where a line was wrapped must not matter."""
    return " ".join(text.split())


def _end_of(pattern: str, text: str, start: int) -> int:
    """Where the first match ends, or 0. `...` stands for any text."""
    for piece in filter(None, map(_squeeze, pattern.split("..."))):
        if (at := text.find(piece, start)) < 0:
            return 0
        start = at + len(piece)
    return start
