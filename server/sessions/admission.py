"""Limits how many connections are open, and how often an address may make an account or guess a password."""

import math
from collections import Counter, OrderedDict
from collections.abc import Callable

from server.limits import Bucket, Limits
from server.protocol import RefusalReason
from server.sessions.refusals import RefusalLog
from server.text.addresses import address_group
from server.text.english import counted
from server.world.refusal import Refusal

_MOST_REMEMBERED = 100_000

# Wrong passwords allowed at once, and the seconds that earn one more. The limit on an account from
# anywhere is the loosest, so that one stranger cannot lock its owner out.
_GUESSES_AT_ONE_ACCOUNT_FROM_ONE_ADDRESS = (5, 10.0)
_GUESSES_FROM_ONE_ADDRESS = (30, 5.0)
_GUESSES_AT_ONE_ACCOUNT = (50, 2.0)


class Admission:
    def __init__(self, now: Callable[[], float], limits: Limits, lifted: bool) -> None:
        """`lifted` removes the limits on connections and new accounts, but never those on guesses."""
        self.limits = limits
        self.refusals = RefusalLog(now)
        self._now = now
        self._lifted = lifted
        self._connections: Counter[str] = Counter()
        self._connected = 0
        self._buckets: OrderedDict[tuple[str, ...], Bucket] = OrderedDict()

    def admit(self, address: str) -> None:
        """Count a new connection, or raise Refusal. A refused one counts too, so `leave` always follows."""
        self.count(address)
        key = address_group(address)
        if self._lifted:
            return
        if self._connected > self.limits.connections:
            self.refusals.note("connections", address)
            raise Refusal("The game is full. Please try again later.")
        if self._connections[key] > self.limits.connections_per_address:
            self.refusals.note("connections_per_address", address)
            raise Refusal("There are too many connections from your address. Close one, and try again.")

    def count(self, address: str) -> None:
        """Count a connection that was admitted before, until `leave`."""
        self._connections[address_group(address)] += 1
        self._connected += 1

    def leave(self, address: str) -> None:
        self._connected -= 1
        key = address_group(address)
        self._connections[key] -= 1
        if not self._connections[key]:
            del self._connections[key]

    def count_new_account(self, address: str) -> None:
        """Count a new account against its address, or raise Refusal."""
        if not self._lifted:
            allowed = self.limits.accounts_per_hour
            bucket = self._bucket(("accounts", address_group(address)), allowed, 3600 / allowed)
            problem = "Too many characters have been made from your address."
            self._require([bucket], "accounts_per_hour", address, problem)
            bucket.spend(self._now())

    def require_guess_allowed(self, address: str, name: str) -> None:
        """Raise Refusal if too many wrong passwords have come from this address, or for this name."""
        problem = "There have been too many wrong passwords."
        self._require(self._guess_buckets(address, name), "guesses", address, problem)

    def count_wrong_guess(self, address: str, name: str) -> None:
        for bucket in self._guess_buckets(address, name):
            bucket.spend(self._now())

    def _guess_buckets(self, address: str, name: str) -> list[Bucket]:
        group = address_group(address)
        return [
            self._bucket(("guesses", group, name), *_GUESSES_AT_ONE_ACCOUNT_FROM_ONE_ADDRESS),
            self._bucket(("guesses from", group), *_GUESSES_FROM_ONE_ADDRESS),
            self._bucket(("guesses at", name), *_GUESSES_AT_ONE_ACCOUNT),
        ]

    def _require(self, buckets: list[Bucket], reason: RefusalReason, address: str, problem: str) -> None:
        if wait := max(bucket.wait(self._now()) for bucket in buckets):
            self.refusals.note(reason, address)
            raise Refusal(f"{problem} Try again in {counted(math.ceil(wait), 'second')}.")

    def _bucket(self, key: tuple[str, ...], burst: int, interval: float) -> Bucket:
        bucket = self._buckets.setdefault(key, Bucket(interval, burst))
        self._buckets.move_to_end(key)
        if len(self._buckets) > _MOST_REMEMBERED:
            self._buckets.popitem(last=False)
        return bucket
