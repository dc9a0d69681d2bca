"""Decides which intervals to start and stop in a cycle, from the present states and the wishes.

These are stages II and III of a cycle. constraint_network.py explains vectors, groups and parts.
"""

from collections.abc import Sequence

from scripts.budget import Budget
from scripts.isl.constraint_network import only, put, state_in
from scripts.isl.limits import ACTION_STEPS
from scripts.isl.past_now_future import FUTURE, NOW, PAST, UNDETERMINED
from scripts.isl.script import Script, Wish


class Decision:
    """Works out `desired`, `starts` and `stops` when it is made, and keeps its reasons for explain.py.

    `young` is the group that has not yet run its least time, and `due` the one that has run its most.

    When the constraints cannot be met, it falls back on looser assumptions. It does so only for the parts in
    conflict, which are the ones that restriction leaves empty.
    """

    def __init__(
        self, script: Script, state: int, young: int, due: int, wishes: Sequence[Wish], budget: Budget
    ) -> None:
        self._script, self._budget = script, budget
        network = self._network = script.network
        self.state, self.young, self.due, self.wishes = state, young, due, wishes
        self.running, self.future = network.exactly(state, NOW), network.exactly(state, FUTURE)
        self.conflicted = 0  # the parts that cannot go on with their sensors as they are
        self.stuck = 0  # the parts that cannot go on at all
        self.forbidden = 0  # the intervals that a sensor rules out, in conflicted parts
        self.refused: list[Wish] = []

        ending = self._ending()
        self.possible = self._propagate(ending)
        self._weigh_wishes(ending)
        desired = self._thin()
        desired = put(desired, self.forbidden & network.possibly(state, FUTURE), FUTURE)
        self.desired = put(desired, self.forbidden & self.running | due, PAST)

        actions = network.everyone ^ script.sensors
        not_begun = network.possibly(state, FUTURE)
        begun = network.exactly(self.desired, NOW) | network.exactly(self.desired, PAST | NOW)
        self.starts = actions & not_begun & begun
        unfinished = network.possibly(state, NOW | FUTURE) ^ self.future
        self.stops = actions & unfinished & network.exactly(self.desired, PAST)

    def _ending(self) -> int:
        """The group that the wishes to stop may end: their intervals, with their parts and sequences."""
        ending = 0
        for wish in self.wishes:
            if wish.verb == "stop" and state_in(self.state, wish.interval) & NOW:
                interval = self._script.intervals[wish.interval]
                ending |= interval.family | interval.sequences
        return ending

    def _propagate(self, ending: int) -> int:
        """Stage II: find the states that each interval can have in the next cycle."""
        network, budget, state, sensors = self._network, self._budget, self.state, self._script.sensors
        # When an interval ends, any that could only have happened before its end are skipped.
        past = self.due | network.skipped(put(state, self.due, PAST), self.due, budget)

        def timed(states: int, young: int) -> int:
            return put(put(states | (ending & self.future) * PAST, past, PAST), young, NOW)

        expanded = network.expand(state)
        options = timed(put(expanded, sensors, 0) | state, self.young)
        possible = network.restrict(options, network.everyone, budget)
        self.conflicted = network.empty(possible)
        if self.conflicted:
            self.forbidden = network.forbidden(state, sensors & self.conflicted, budget) & ~sensors
            options = timed(expanded, self.young & ~self.forbidden)
            possible |= network.restrict(options, self.conflicted, budget) & self.conflicted * UNDETERMINED
            self.stuck = network.empty(possible)
            possible |= options & self.stuck * UNDETERMINED
        return possible

    def _weigh_wishes(self, ending: int) -> None:
        """Grant the wishes in order where the constraints allow it, and list the others in `refused`."""
        for wish in self.wishes:
            before, after = (FUTURE, NOW) if wish.verb == "start" else (NOW, PAST)
            if not state_in(self.state, wish.interval) & before:
                continue
            if wish.cycle is not None and not state_in(self.possible, wish.cycle) & NOW:
                continue
            self._budget.charge(ACTION_STEPS)
            if not self._grant(wish.interval, after, ending):
                self.refused.append(wish)

    def _grant(self, interval: int, state: int, ending: int) -> bool:
        """Try to give `interval` this state without ending one that runs. True if that is possible."""
        barred = self._script.sensors | self.stuck | (self.forbidden if state == NOW else 0)
        if state_in(barred, interval) or not state_in(self.possible, interval) & state:
            return False
        network = self._network
        going_on = self.running & network.possibly(self.possible, NOW) & network.part_of(interval)
        wished = put(self.possible, only(interval), state)
        # A start waits for a running interval even if that is about to stop, and must not block the stop.
        if state == NOW and going_on & ending and network.empty(self._narrow(put(wished, going_on, NOW))):
            return False
        narrowed = self._narrow(put(wished, going_on & ~ending, NOW))
        if network.empty(narrowed):
            return False
        self.possible = narrowed
        return True

    def _narrow(self, vector: int) -> int:
        return self._network.restrict(vector, vector ^ self.possible, self._budget)

    def _thin(self) -> int:
        """Stage III: choose among the possible states, with as little change as the constraints allow."""
        network, possible = self._network, self.possible
        unchanged = self.state & possible
        thinned = self._narrow(unchanged | possible & (network.empty(unchanged) | self.stuck) * UNDETERMINED)
        return thinned | possible & network.empty(thinned) * UNDETERMINED
