"""The rates and counts that an operator can set, and the bucket that meters a rate."""

from typing import Annotated

from pydantic import Field

from server.content.validation import Table

Positive = Annotated[int, Field(gt=0, le=1_000_000)]


class Limits(Table):
    commands_per_second: Positive = 20
    command_burst: Annotated[int, Field(ge=2, le=1_000_000)] = 100  # a program leaves one for typing
    noise_per_second: Positive = 6  # lines that one program makes others see, with speech counting three
    noise_burst: Annotated[int, Field(ge=3, le=1_000_000)] = 30
    connections: Positive = 10_000
    connections_per_address: Positive = 30
    accounts_per_hour: Positive = 20
    login_seconds: Positive = 300


class HomeQuotas(Table):
    """What each player's home may have and do."""

    rooms: Positive = 50
    things: Positive = 200
    bytes: Annotated[int, Field(ge=1000, le=10_000_000)] = 200_000  # of its files
    stored_bytes: Annotated[int, Field(ge=1000, le=10_000_000)] = 200_000  # of what its scripts keep
    steps_per_second: Positive = 3000


class Bucket:
    """Allows `burst` acts at once, and then one every `interval` seconds."""

    __slots__ = ("_full_at", "burst", "interval")

    def __init__(self, interval: float, burst: int) -> None:
        self.interval = interval
        self.burst = burst
        self._full_at = 0.0

    def wait(self, now: float, leaving: int = 0) -> float:
        """Seconds until one act is allowed with `leaving` more to spare; 0 if it is allowed now."""
        wait = self._full_at - now - (self.burst - 1 - leaving) * self.interval
        return wait if wait > 1e-5 else 0.0  # rounding must not leave a sliver to wait for again

    def spend(self, now: float, acts: int = 1) -> None:
        """Always succeeds: spending more than is there makes the next wait longer."""
        self._full_at = max(self._full_at, now) + acts * self.interval


def commands_in(line: str) -> int:
    """How much of the command rate a line uses. A long one counts as several."""
    return 1 + len(line) // 200
