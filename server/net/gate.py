"""Who may come in, and how often: counts of connections, new accounts, and passwords."""

import asyncio
import logging
import math
import unicodedata
from collections import Counter, OrderedDict
from collections.abc import Callable
from typing import TypeVar

from argon2.exceptions import InvalidHashError, VerificationError

from server.accounts.passwords import HASHER
from server.limits import Bucket, Limits
from server.net.addresses import household
from server.net.tally import Tally
from server.text.english import counted
from server.world.messages import Refusal

log = logging.getLogger(__name__)

Result = TypeVar("Result")

_MOST_REMEMBERED = 100_000
_REFUSALS_LOGGED = (100, 1.0)  # at once, and the seconds that earn one more, so that nobody can fill the log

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
        self.lifted = lifted
        self.tally = Tally()
        self._connections: Counter[str] = Counter()
        self._connected = 0
        self._buckets: OrderedDict[tuple[str, ...], Bucket] = OrderedDict()
        # Argon2id at 19 MiB. One hash runs at a time, which leaves a core and the memory to the game.
        self._hasher = HASHER
        self._hashing = asyncio.Lock()

    def admit(self, address: str) -> None:
        """Counts the connection even if it is refused, so `leave` always follows."""
        key = household(address)
        self._connections[key] += 1
        self._connected += 1
        if self.lifted:
            return
        if self._connected > self.limits.connections:
            self.note_refusal("connections", address)
            raise Refusal("The game is full. Please try again later.")
        if self._connections[key] > self.limits.connections_per_address:
            self.note_refusal("connections_per_address", address)
            raise Refusal("There are too many connections from your address. Close one, and try again.")

    def leave(self, address: str) -> None:
        self._connected -= 1
        key = household(address)
        self._connections[key] -= 1
        if not self._connections[key]:
            del self._connections[key]

    def note_refusal(self, reason: str, address: str, detail: str = "") -> None:
        self.tally.refusals[reason] += 1
        bucket = self._bucket(("logged",), *_REFUSALS_LOGGED)
        if not bucket.wait(self._now()):
            bucket.spend(self._now())
            log.warning("refused %s: %s", address, f"{reason} {detail}".rstrip())

    def count_new_account(self, address: str) -> None:
        if not self.lifted:
            allowed = self.limits.accounts_per_hour
            bucket = self._bucket(("accounts", household(address)), allowed, 3600 / allowed)
            self._require(
                [bucket],
                "accounts_per_hour",
                address,
                "Too many characters have been made from your address.",
            )
            bucket.spend(self._now())

    async def hash(self, password: str) -> str:
        return await self.off_the_loop(self._hasher.hash, _normal(password))

    async def off_the_loop(self, work: Callable[[str], Result], text: str) -> Result:
        async with self._hashing:
            return await asyncio.to_thread(work, text)

    async def verify(self, address: str, name: str, password_hash: str, password: str) -> None:
        home = household(address)
        # Guesses are counted under the lock, so that many connections guess no faster than one.
        async with self._hashing:
            buckets = [
                self._bucket(("guesses", home, name), *_GUESSES_AT_ONE_ACCOUNT_FROM_ONE_ADDRESS),
                self._bucket(("guesses from", home), *_GUESSES_FROM_ONE_ADDRESS),
                self._bucket(("guesses at", name), *_GUESSES_AT_ONE_ACCOUNT),
            ]
            self._require(buckets, "guesses", address, "There have been too many wrong passwords.")
            right = False
            try:
                await asyncio.to_thread(self._hasher.verify, password_hash, _normal(password))
                right = True
            except (VerificationError, InvalidHashError, UnicodeError):
                self.note_refusal("password", address, f"for {name}")
                raise Refusal("That password is wrong.") from None
            finally:
                if not right:  # hanging up before the answer counts too
                    for bucket in buckets:
                        bucket.spend(self._now())

    def _require(self, buckets: list[Bucket], reason: str, address: str, problem: str) -> None:
        if wait := max(bucket.wait(self._now()) for bucket in buckets):
            self.note_refusal(reason, address)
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
