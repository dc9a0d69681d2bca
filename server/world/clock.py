"""The world's time and its timers. The server drives it with real time, and tests with virtual time."""

import heapq
from collections.abc import Callable
from itertools import count


class Timer:
    __slots__ = ("action",)

    def __init__(self, action: Callable[[], object]) -> None:
        self.action: Callable[[], object] | None = action  # None once it has run or been cancelled


class Clock:
    def __init__(self, now: Callable[[], float]) -> None:
        self.now = now  # in seconds since 1970, so that stored times mean the same after a restart
        self.stopped = False
        self._timers: list[tuple[float, int, Timer]] = []
        self._order = count()
        self._cancelled = 0

    def at(self, when: float, action: Callable[[], object]) -> Timer:
        timer = Timer(action)
        heapq.heappush(self._timers, (when, next(self._order), timer))
        return timer

    def cancel(self, timer: Timer | None) -> None:
        if timer is None or timer.action is None:
            return
        timer.action = None
        self._cancelled += 1
        # Without this, setting and cancelling long waits would fill memory.
        if self._cancelled > 64 + len(self._timers) // 2:
            self._timers = [entry for entry in self._timers if entry[2].action]
            heapq.heapify(self._timers)
            self._cancelled = 0

    def stop(self, stopped: bool) -> None:
        """Stop or restart the timers. While the clock is stopped, time passes but no timer runs."""
        self.stopped = stopped

    def next_due(self) -> float | None:
        while self._timers and self._timers[0][2].action is None:
            heapq.heappop(self._timers)
            self._cancelled -= 1
        return self._timers[0][0] if self._timers else None

    def run_next(self) -> bool:
        """Run the earliest timer, if it is due."""
        due = self.next_due()
        if due is None or due > self.now() or self.stopped:
            return False
        timer = heapq.heappop(self._timers)[2]
        action, timer.action = timer.action, None
        assert action is not None
        action()
        return True


class VirtualClock(Clock):
    """A clock that moves only when it is told to, so that an hour of play takes no real time."""

    def __init__(self, start: float = 0.0) -> None:
        super().__init__(lambda: self._time)
        self._time = start

    def advance(self, seconds: float) -> None:
        self.advance_to(self._time + seconds)

    def advance_to(self, end: float) -> None:
        while (due := self.next_due()) is not None and due <= end and not self.stopped:
            self.skip_to_next()
        self._time = max(self._time, end)

    def skip_to_next(self) -> bool:
        """Go forward to the earliest timer and run it. False if there is none."""
        self._time = max(self._time, self.next_due() or 0.0)
        return self.run_next()
