"""Shares the server's time among clients' requests, so that no amount of asking holds up play.

Each request is a job. All jobs take turns, a slice at a time, and the queue rests between slices.
"""

import logging
from collections.abc import Callable, Iterator

from server.world.clock import Clock

log = logging.getLogger(__name__)

Send = Callable[[str], None]  # takes a message to one client, and so stands for that client
Job = Iterator[str | None]  # yields None after each slice, and finally its answer

_REST_FOR_EACH_SECOND_WORKED = 4
_SHORTEST_REST, _LONGEST_REST = 0.001, 1.0


class Jobs:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._jobs: dict[Send, dict[str, Job]] = {}  # both in the order of their turns
        self._is_scheduled = False
        self._rested_at = 0.0

    def add(self, send: Send, name: str, job: Job) -> None:
        """Queue a client's job, in place of any unfinished one of theirs with that name."""
        self._jobs.setdefault(send, {})[name] = job
        self._schedule()

    def drop(self, send: Send) -> None:
        """Forget the jobs of a client that has gone."""
        self._jobs.pop(send, None)

    def _schedule(self) -> None:
        if self._jobs and not self._is_scheduled:
            self._is_scheduled = True
            self._clock.at(max(self._clock.now(), self._rested_at), self._take_turn)

    def _take_turn(self) -> None:
        self._is_scheduled, started = False, self._clock.now()
        if self._jobs:
            self._advance(next(iter(self._jobs)))
        now = self._clock.now()
        rest = (now - started) * _REST_FOR_EACH_SECOND_WORKED
        self._rested_at = now + min(max(rest, _SHORTEST_REST), _LONGEST_REST)
        self._schedule()

    def _advance(self, send: Send) -> None:
        own = self._jobs.pop(send)
        name = next(iter(own))
        job = own.pop(name)
        try:
            if (answer := next(job)) is None:
                own[name] = job
            else:
                send(answer)
        except Exception:
            log.exception("the GMCP request %s met a fault in the server", name)
        if own:
            self._jobs[send] = own
