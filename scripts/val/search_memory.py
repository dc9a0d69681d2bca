"""Helpers for the memory of a search: the limit on its size, and the compact form of its paths."""

from typing import Any

from scripts.budget import OutOfBudget
from scripts.val.limits import MAX_SEARCH_WORDS


class OutOfMemory(OutOfBudget):
    """Raised when a search has stored too many states. A plan may exist even so."""

    def __init__(self) -> None:
        super().__init__("this search used up its budget of memory", hint="There may be a plan even so.")


def check_search_size(words: int) -> None:
    """Raise OutOfMemory if a search holds too many `words`, of 8 bytes each."""
    if words > MAX_SEARCH_WORDS:
        raise OutOfMemory


def unwind(path: Any) -> list[Any]:
    """List the moves of a path in order. A path is a pair of its last move and the path before that."""
    moves = []
    while path:
        move, path = path
        moves.append(move)
    return moves[::-1]
