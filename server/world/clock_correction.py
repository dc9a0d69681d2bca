"""Keeps stored waits as long as they were meant to be, if the machine's clock is set back between two runs.

Stored times count from 1970, so that a wait goes on while the server is down. The time of the last commit is
stored too. A start that finds it in the future moves every stored time back by the difference.
"""

import json
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from db.encoding import as_json
from db.rows import ClockRow, Saved
from server.text.english import span
from server.world.world import World

log = logging.getLogger(__name__)

_CLOCK = "world"
_RECORD_SECONDS = 0.25  # a commit that comes sooner after the last record need not have its own

# The column that holds a time, by table
_TIME_COLUMNS = {
    "timers": "due",
    "sanctions": "until",
    "tickets": "expires",
    "posts": "at",
    "kit_timers": "due",
}


class ClockCorrection:
    def __init__(self, world: World, saved: Saved) -> None:
        """Correct the times in `saved`, which no other part may have read yet, and in the database."""
        self._journal, self._clock = world.journal, world.clock
        self._next_record = 0.0
        self._journal.before_commit = self._record_now_and_then
        last = next((row.time for row in saved.clocks if row.name == _CLOCK), 0.0)
        if (error := last - self._clock.now()) > 0:
            log.warning("the clock has been set back by %s or more, so stored waits are too", span(error))
            self._move_back(saved, error)
            self.record()

    def record(self) -> None:
        """Have the next commit store the time."""
        self._journal.write(ClockRow(_CLOCK, self._clock.now()))
        self._next_record = self._clock.now() + _RECORD_SECONDS

    def _record_now_and_then(self) -> None:
        if self._clock.now() >= self._next_record:
            self.record()

    def _move_back(self, saved: Saved, seconds: float) -> None:
        def change(rows: list[Any], index: int, column: str, value: object) -> None:
            rows[index] = rows[index]._replace(**{column: value})
            self._journal.write(rows[index])

        def change_state(rows: list[Any], index: int, move: Callable[[Any, float], bool]) -> None:
            with suppress(ValueError, LookupError, TypeError):  # damage is reported by whatever loads it
                if move(state := json.loads(rows[index].state), seconds):
                    change(rows, index, "state", as_json(state))

        for table, column in _TIME_COLUMNS.items():
            for index, row in enumerate(rows := getattr(saved, table)):
                if (time := getattr(row, column)) is not None:
                    change(rows, index, column, time - seconds)
        for index in range(len(saved.programs)):
            change_state(saved.programs, index, _move_ap)
        for index, runner in enumerate(saved.performers):
            if runner.language == "isl":
                change_state(saved.performers, index, _move_isl)


def _move_ap(state: Any, seconds: float) -> bool:
    """Move the end of a program's wait back. False if it has none."""
    if state["wake_at"] is None:
        return False
    state["wake_at"] -= seconds
    return True


def _move_isl(state: Any, seconds: float) -> bool:
    """Move back the starts of a script's running intervals, and the next steps of their tasks."""
    for interval in state["intervals"]["intervals"].values():
        if "start" in interval:
            interval["start"] -= seconds
    for task in state["tasks"].values():
        if task[2]:
            task[2] -= seconds
    return True
