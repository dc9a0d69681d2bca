"""The memory of a search: the limit on its size, the compact form of its paths, and freeing it."""

from collections import deque
from collections.abc import Callable
from typing import Any, TypeVar

from scripts.budget import OutOfBudget
from scripts.val.limits import MAX_SEARCH_WORDS

Container = TypeVar("Container", bound=list[Any] | dict[Any, Any] | set[Any] | deque[Any])


class OutOfMemory(OutOfBudget):
    """Raised when a search has stored too many states. A plan may exist even so."""

    def __init__(self) -> None:
        super().__init__("this search used up its budget of memory", hint="There may be a plan even so.")


class Memory:
    """Holds on to the large containers of one search, so that they can be freed a slice at a time.

    Python would free them all at once, which can take a large part of a second.
    """

    def __init__(self) -> None:
        self._held: list[tuple[Any, Callable[[Any], None] | None]] = []

    def hold(self, container: Container, take_apart: Callable[[Any], None] | None = None) -> Container:
        """Returns `container`, which `free` will empty. It passes each item to `take_apart` first."""
        self._held.append((container, take_apart))
        return container

    def free(self, items: int) -> bool:
        """Free about this many items, and return True if none is left."""
        held = self._held
        while held and items > 0:
            container, take_apart = held[-1]
            pop = container.popitem if isinstance(container, dict) else container.pop
            if not container:
                held.pop()
            elif take_apart:
                take_apart(pop())
                items -= 1
            elif type(container) is list:
                size = len(container)
                del container[-items:]
                items -= size
            else:
                for _ in range(count := min(items, len(container))):
                    pop()
                items -= count
        return not held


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
