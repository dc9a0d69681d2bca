"""Counts and logs the connections, accounts and passwords that are turned away."""

import logging
from collections import Counter
from collections.abc import Callable
from typing import get_args

from server.limits import Bucket
from server.protocol import RefusalReason

log = logging.getLogger(__name__)

# The log has a rate, so that nobody can fill it.
_SECONDS_BETWEEN_ENTRIES, _ENTRIES_AT_ONCE = 1.0, 100


class RefusalLog:
    def __init__(self, now: Callable[[], float]) -> None:
        # Every reason starts at 0, because Prometheus sees no increase in a counter that first appears as 1.
        self.counts: Counter[str] = Counter(dict.fromkeys(get_args(RefusalReason), 0))
        self._now = now
        self._rate = Bucket(_SECONDS_BETWEEN_ENTRIES, _ENTRIES_AT_ONCE)

    def note(self, reason: RefusalReason, address: str, detail: str = "") -> None:
        self.counts[reason] += 1
        if not self._rate.wait(self._now()):
            self._rate.spend(self._now())
            log.warning("refused %s: %s", address, f"{reason} {detail}".rstrip())
