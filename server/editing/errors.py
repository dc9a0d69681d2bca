"""The reasons for which a write is not made. Each has a sentence for the builder."""

from collections.abc import Sequence

from server.content.faults import Fault


class EditRefused(Exception):
    """Nothing was written. If the write would have been a fault, `faults` has the places."""

    def __init__(self, reason: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(reason)
        self.faults = faults


class Forbidden(EditRefused):
    """The author may not read or write that."""


class Conflict(EditRefused):
    """A file is no longer as it was when the author read it."""

    def __init__(self, name: str) -> None:
        super().__init__(f"Someone has changed {name} meanwhile, so nothing was written.")
