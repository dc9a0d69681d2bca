"""Does the slow work of logging in, such as hashing a password, in a thread so that play goes on."""

import asyncio
from collections.abc import Callable
from typing import TypeVar

from server.accounts.passwords import hash_password, is_right_password
from server.sessions.admission import Admission
from server.world.refusal import Refusal

Result = TypeVar("Result")


class LoginWorker:
    """Runs one job at a time. A hash is Argon2id at 19 MiB, and the game needs a core and the memory."""

    def __init__(self, admission: Admission) -> None:
        self._admission = admission
        self._busy = asyncio.Lock()

    async def run(self, work: Callable[[], Result]) -> Result:
        async with self._busy:
            return await asyncio.to_thread(work)

    async def hash(self, password: str) -> str:
        return await self.run(lambda: hash_password(password))

    async def verify(self, address: str, name: str, password_hash: str, password: str) -> None:
        """Raise Refusal if the password is wrong, or if there have been too many guesses to try it."""
        # Guesses are counted under the lock, so that many connections guess no faster than one.
        async with self._busy:
            self._admission.require_guess_allowed(address, name)
            right = False
            try:
                right = await asyncio.to_thread(is_right_password, password_hash, password)
            finally:
                if not right:  # hanging up before the answer counts too
                    self._admission.count_wrong_guess(address, name)
        if not right:
            self._admission.refusals.note("password", address, f"for {name}")
            raise Refusal("That password is wrong.")
