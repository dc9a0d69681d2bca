"""Who may come in, and how often: counts of connections, new accounts, and passwords."""

import asyncio
import math
import unicodedata
from collections import Counter, OrderedDict
from collections.abc import Callable
from typing import TypeVar

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from server.limits import Bucket, Limits
from server.world.english import counted
from server.world.messages import Refusal

Result = TypeVar("Result")

_MOST_REMEMBERED = 100_000

# Wrong passwords allowed at once, and the seconds that earn one more. The limit on an account from
# anywhere is the loosest, so that one stranger cannot lock its owner out.
_GUESSES_AT_ONE_ACCOUNT_FROM_ONE_ADDRESS = (5, 10.0)
_GUESSES_FROM_ONE_ADDRESS = (30, 5.0)
_GUESSES_AT_ONE_ACCOUNT = (50, 2.0)


class Gate:
    def __init__(self, now: Callable[[], float], limits: Limits, lifted: bool) -> None:
        """`lifted` frees connections and new accounts. Guesses are throttled whatever it says."""
        self.limits = limits
        self._now = now
        self._lifted = lifted
        self._connections: Counter[str] = Counter()
        self._connected = 0
        self._buckets: OrderedDict[tuple[str, ...], Bucket] = OrderedDict()
        # Argon2id at 19 MiB. One hash runs at a time, which leaves a core and the memory to the game.
        self._hasher = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)
        self._hashing = asyncio.Lock()

    def admit(self, address: str) -> None:
        """Counts the connection even if it is refused, so `leave` always follows."""
        self._connections[address] += 1
        self._connected += 1
        if self._lifted:
            return
        if self._connected > self.limits.connections:
            raise Refusal("The game is full. Please try again later.")
        if self._connections[address] > self.limits.connections_per_address:
            raise Refusal("There are too many connections from your address. Close one, and try again.")

    def leave(self, address: str) -> None:
        self._connected -= 1
        self._connections[address] -= 1
        if not self._connections[address]:
            del self._connections[address]

    def count_new_account(self, address: str) -> None:
        if not self._lifted:
            allowed = self.limits.accounts_per_hour
            bucket = self._bucket(("accounts", address), allowed, 3600 / allowed)
            self._require([bucket], "Too many characters have been made from your address.")
            bucket.spend(self._now())

    async def hash(self, password: str) -> str:
        return await self.off_the_loop(self._hasher.hash, _normal(password))

    async def off_the_loop(self, work: Callable[[str], Result], text: str) -> Result:
        async with self._hashing:
            return await asyncio.to_thread(work, text)

    async def verify(self, address: str, name: str, password_hash: str, password: str) -> None:
        # Guesses are counted under the lock, so that many connections guess no faster than one.
        async with self._hashing:
            buckets = [
                self._bucket(("guesses", address, name), *_GUESSES_AT_ONE_ACCOUNT_FROM_ONE_ADDRESS),
                self._bucket(("guesses from", address), *_GUESSES_FROM_ONE_ADDRESS),
                self._bucket(("guesses at", name), *_GUESSES_AT_ONE_ACCOUNT),
            ]
            self._require(buckets, "There have been too many wrong passwords.")
            right = False
            try:
                await asyncio.to_thread(self._hasher.verify, password_hash, _normal(password))
                right = True
            except (VerificationError, InvalidHashError, UnicodeError):
                raise Refusal("That password is wrong.") from None
            finally:
                if not right:  # hanging up before the answer counts too
                    for bucket in buckets:
                        bucket.spend(self._now())

    def _require(self, buckets: list[Bucket], problem: str) -> None:
        if wait := max(bucket.wait(self._now()) for bucket in buckets):
            raise Refusal(f"{problem} Try again in {counted(math.ceil(wait), 'second')}.")

    def _bucket(self, key: tuple[str, ...], burst: int, interval: float) -> Bucket:
        bucket = self._buckets.setdefault(key, Bucket(interval, burst))
        self._buckets.move_to_end(key)
        if len(self._buckets) > _MOST_REMEMBERED:
            self._buckets.popitem(last=False)
        return bucket


def _normal(password: str) -> str:
    """The same whichever way a keyboard composes its accents."""
    return unicodedata.normalize("NFKC", password.strip())
