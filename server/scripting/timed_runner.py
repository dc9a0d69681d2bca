"""What ISL scenes, VAL agents and PDL devices share: each takes turns, sleeps between them and is stored."""

from __future__ import annotations

import logging
import math
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar

from db.encoding import as_json
from db.rows import PerformerRow
from scripts.errors import ScriptError
from server.content.definitions import Behaviour
from server.world.clock import Timer
from server.world.entities import Entity, Player

if TYPE_CHECKING:
    from server.scripting.runtime import Rules

log = logging.getLogger(__name__)

State = dict[str, Any]  # plain data, stored as JSON

# However it is written, one performer gets about a tenth of the processor at most.
_REST_FOR_A_STEP = 1e-5


def beat_after(time: float, period: float) -> float:
    """All who have one period share its beats, so that the server wakes once for them all."""
    return (math.floor(time / period + 0.001) + 1) * period


class Performer(ABC):
    """One owner's running copy of one script. An edit to the script replaces it, and its state goes over."""

    language: ClassVar[str]

    def __init__(self, rules: Rules, owner: Entity, saved: State) -> None:
        self.rules = rules
        self.world = rules.world
        self.owner = owner
        self.written = self.written_in(owner.behaviour)
        self.saved = saved  # what it takes over at its first turn
        self.has_begun = self.has_taken_a_turn = False
        self.is_paused = bool(saved.get("paused"))
        self.error: ScriptError | None = None  # that stopped it
        self.watchers: dict[Player, None] = {}
        self._timer: Timer | None = None
        self._due = math.inf
        self._rested_at = 0.0

    @staticmethod
    @abstractmethod
    def written_in(behaviour: Behaviour) -> object:
        """All that the files say of it, or None."""

    def begin(self) -> None:  # noqa: B027
        """Run the script's own start, and take over `saved`."""

    @abstractmethod
    def turn(self, now: float) -> float:
        """Gives when the next turn is due, unless a change that it watches comes first."""

    @abstractmethod
    def state(self) -> State: ...

    @abstractmethod
    def describe(self, width: int) -> list[str]:
        """For a builder: how it stands."""

    def goal_ended(self, goal: str, reached: bool) -> None:  # noqa: B027
        """Its owner has reached or given up the goal that it pursued."""

    def next_beat(self, now: float) -> float:
        """When it takes its turn, if it is woken now."""
        return now

    def wake(self) -> None:
        self._set_timer(self.next_beat(self.world.clock.now()))

    def retire(self) -> None:
        self.world.changes.unwatch(self)
        self.world.clock.cancel(self._timer)
        self._timer, self._due = None, math.inf

    def row(self) -> PerformerRow:
        state = self.state() if self.has_begun else self.saved
        return PerformerRow(self.owner.id, self.language, as_json(state | {"paused": self.is_paused}))

    def report(self, text: str) -> None:
        """To the builders who watch it."""
        for builder in self.watchers:
            text = self.world.definition.with_short_paths(text)
            self.world.tell(builder, f"[{self.rules.face_of(self.owner).text()}] {text}", "program")

    def _set_timer(self, due: float) -> None:
        due = max(due, self._rested_at)
        if due < self._due:
            self.world.clock.cancel(self._timer)
            self._timer, self._due = self.world.clock.at(due, self._ring), due

    def _ring(self) -> None:
        self._timer, self._due = None, math.inf
        if self.rules.troupe.is_current(self) and not (self.error or self.is_paused):
            self.rules.act(self._take_turn)

    def _take_turn(self) -> None:
        rules, journal, now = self.rules, self.world.journal, self.world.clock.now()
        mark, budget = journal.mark(), rules.run.budget
        rules.chain.performing, self.has_taken_a_turn = self.owner, True
        try:
            if not self.has_begun:
                self.begin()
                self.has_begun = True
            due = self.turn(now)
        except ScriptError as error:
            journal.roll_back(mark)
            self.error = error
            rules.reports.stopped(self.owner, error)
        except Exception:
            self.error = ScriptError("it met a fault in the server, which has been logged")
            raise
        else:
            self._rested_at = now + (budget.limit - budget.left) * _REST_FOR_A_STEP
            self._set_timer(due)
        finally:
            self.world.changes.reading = rules.chain.performing = None
