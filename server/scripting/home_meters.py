"""Holds each home's scripts to their quota of steps a second, and of what they store.

A home may start a piece of work while it is not in debt, and pays for it afterwards. Timers and turns
that it cannot yet afford wait in one queue, so a thousand cost the clock no more than one.
"""

from collections.abc import Callable, Hashable

from server.limits import Bucket
from server.scripting import limits
from server.world.clock import Timer
from server.world.world import World

_SECONDS_OF_BURST = 4
_STEPS_BETWEEN_MEASURES = 5000


class Meter:
    def __init__(self, world: World, is_overfull: Callable[[], bool]) -> None:
        rate = world.home_quotas.steps_per_second
        self._clock, self._is_overfull = world.clock, is_overfull
        self._steps = Bucket(1 / rate, max(rate * _SECONDS_OF_BURST, limits.HOME_STEPS))
        self._waiting: dict[Hashable, Callable[[], object]] = {}
        self._timer: Timer | None = None
        self._called: Hashable = None  # from the head of the queue, just now
        self._unmeasured = 0
        self.is_full = False  # its scripts have stored too much, and do not run
        self.long_searches: set[object] = set()  # as VAL has for the world, whose places a home must not take

    @property
    def is_resting(self) -> bool:
        return self.is_full or self._steps.wait(self._clock.now()) > 0

    def spend(self, steps: int) -> None:
        self._steps.spend(self._clock.now(), steps)
        self._unmeasured += steps
        if self._unmeasured >= _STEPS_BETWEEN_MEASURES:
            self.measure()

    def measure(self) -> None:
        self._unmeasured, self.is_full = 0, self._is_overfull()
        self._set_timer()

    def admits(self, key: Hashable, retry: Callable[[], object]) -> bool:
        """Whether a timer or a turn may run now. If not, `retry` is called in its turn."""
        is_next = not self._waiting or key == self._called
        if is_next and not (self.is_full or self._time_to_a_turn()):
            self.spend(limits.HOME_TURN_STEPS)
            return True
        self._waiting[key] = retry
        self._set_timer()
        return False

    def stop(self) -> None:
        """Drop all that waits, because the home has left play. Its debt stays."""
        self._clock.cancel(self._timer)
        self._timer, self._waiting = None, {}
        self.long_searches.clear()

    def _time_to_a_turn(self) -> float:
        """Timers and turns leave half of the burst, for their own events and for players' commands."""
        return self._steps.wait(self._clock.now(), leaving=self._steps.burst // 2)

    def _set_timer(self) -> None:
        if self._waiting and not (self._timer or self.is_full):
            self._timer = self._clock.at(self._clock.now() + self._time_to_a_turn(), self._ring)

    def _ring(self) -> None:
        self._timer = None
        if not (self.is_full or self._time_to_a_turn()):
            self._called = next(iter(self._waiting))
            self._waiting.pop(self._called)()
            self._called = None
        self._set_timer()


class Meters(dict[str, Meter]):
    """The meter of each home that has been in play, by its zone's id."""

    def __init__(self, world: World) -> None:
        self._world = world
        self.is_overfull: Callable[[str], bool] = lambda home: False  # server/homes supplies it

    def __missing__(self, home: str) -> Meter:
        meter = self[home] = Meter(self._world, lambda: self.is_overfull(home))
        return meter
