"""Which passwords are allowed, and how they are hashed. Hashing is slow on purpose: do it in a thread."""

import secrets
import unicodedata

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from server.world.refusal import Refusal

SHORTEST_PASSWORD = 8
LONGEST_PASSWORD = 256

HASHER = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)  # Argon2id at 19 MiB


def check_new_password(password: str) -> None:
    """Raise Refusal if this cannot be a password."""
    if not password:
        raise Refusal("No password was given.")
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise Refusal(f"A password is {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters long.")


def random_password() -> str:
    return secrets.token_urlsafe(12)


def hash_password(password: str) -> str:
    return HASHER.hash(_normalised(password))


def is_right_password(password_hash: str, password: str) -> bool:
    try:
        return HASHER.verify(password_hash, _normalised(password))
    except (VerificationError, InvalidHashError, UnicodeError):
        return False


def _normalised(password: str) -> str:
    """Make a password the same whichever way a keyboard composes its accents."""
    # Normalising thousands of accents takes quadratic time, and what is too long is wrong anyway.
    return unicodedata.normalize("NFKC", password.strip()[: LONGEST_PASSWORD + 1])
