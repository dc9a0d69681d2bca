"""The base of the ISL, VAL and PDL runners, which take turns on the clock and sleep between them."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Any

from db.encoding import as_json
from db.rows import RunnerRow
from scripts.errors import ScriptError
from server.content.definitions import Behaviour
from server.scripting.runner import Runner
from server.world.clock import Timer
from server.world.entities import Entity, Player
from server.world.world import World

State = dict[str, Any]  # plain data, stored as JSON


def beat_after(time: float, period: float) -> float:
    """Return the next multiple of `period`. Runners with one period share it, so the server wakes once."""
    return (math.floor(time / period + 0.001) + 1) * period


class TimedRunner(Runner):
    """A runner that the scheduler gives turns. An edit replaces it, and the new one takes over its state."""

    def __init__(
        self, world: World, owner: Entity, saved: State, on_due: Callable[["TimedRunner"], None]
    ) -> None:
        super().__init__(owner)
        self.world = world
        self.script = self.script_in(owner.behaviour)
        self.saved = saved  # the state that it takes over in `begin`
        self.has_begun = self.has_taken_a_turn = False
        self.is_paused = bool(saved.get("paused"))
        self.error: ScriptError | None = None  # the fault that stopped it
        self.watchers: dict[Player, None] = {}  # builders who have typed `@watch`
        self.rested_at = 0.0  # it takes no turn before then
        self._on_due = on_due
        self._timer: Timer | None = None
        self._due = math.inf

    @staticmethod
    @abstractmethod
    def script_in(behaviour: Behaviour) -> object:
        """Return all that the files define for this language, or None. If it changes, so does the runner."""

    @abstractmethod
    def turn(self, now: float) -> float:
        """Take one turn. Returns when the next is due, unless a change that it subscribes to comes first."""

    @abstractmethod
    def state(self) -> State:
        """Return what must be stored for the script to go on after a restart."""

    def goal_ended(self, goal: str, reached: bool) -> None:
        """Hear that the owner has reached or given up the goal that it pursued."""

    def next_beat(self, now: float) -> float:
        """Return the time of its turn, if it is woken now."""
        return now

    def wake(self) -> None:
        self.set_timer(self.next_beat(self.world.clock.now()))

    def retire(self) -> None:
        self.world.subscriptions.unsubscribe(self)
        self.world.clock.cancel(self._timer)
        self._timer, self._due = None, math.inf

    def row(self) -> RunnerRow:
        state = self.state() if self.has_begun else self.saved
        return RunnerRow(self.owner.id, self.language, as_json(state | {"paused": self.is_paused}))

    def report(self, text: str) -> None:
        """Tell the builders who watch it."""
        for builder in self.watchers:
            text = self.world.definition.with_short_paths(text)
            self.world.tell(builder, f"[{self.owner.label}] {text}", "program")

    def set_timer(self, due: float) -> None:
        """Ask for a turn at `due`, unless it has an earlier one coming."""
        due = max(due, self.rested_at)
        if due < self._due:
            self.world.clock.cancel(self._timer)
            self._timer, self._due = self.world.clock.at(due, self._ring), due

    def _ring(self) -> None:
        self._timer, self._due = None, math.inf
        self._on_due(self)
