"""The interface through which a transcript controls a game, whether in this process or over telnet."""

from collections.abc import Iterable
from typing import Protocol

TIMEOUT = 60.0  # seconds of the game's time, for which an expected text may take to come


class GameDriver(Protocol):
    """Controls one fresh game. Each method raises GameFailure if a script or the server fails meanwhile."""

    def now(self) -> float: ...

    def is_playing(self, player: str) -> bool: ...

    def log_in(self, player: str) -> None: ...

    def type(self, player: str, line: str) -> None:
        """Sends a line as the player, and returns once it has been answered."""

    def pass_time(self, until: float) -> None:
        """Lets the game run until that time. It may return early, and does when anyone is shown anything."""

    def restart(self) -> None:
        """Restarts the game as after `kill -9`. Nobody is logged in afterwards."""

    def take_output(self) -> Iterable[tuple[str, str]]:
        """Returns what has been shown since the last call, as pairs of a player's name and a text."""


class GameFailure(Exception):
    """A script or the server failed. That fails a transcript, whatever its lines expect."""
