"""Decides which intervals to start and stop in a cycle, from the present states and the wishes.

These are stages II and III of a cycle. constraint_network.py explains vectors, groups and parts.
"""

from collections.abc import Callable, Sequence

from scripts.budget import Budget
from scripts.isl.constraint_network import only, put, state_in
from scripts.isl.limits import ACTION_STEPS
from scripts.isl.past_now_future import FUTURE, NOW, PAST, UNDETERMINED
from scripts.isl.script import Script, Wish


class Decision:
    """Works out `desired`, `starts` and `stops` when it is made, and keeps its reasons for explain.py.

    `young` is the group that has not yet run its least time, and `due` the one that has run its most.
    `cycles_left` tells in how many cycles a running or starting interval will be due, if that is known.

    When the constraints cannot be met, it falls back on looser assumptions. It does so only for the parts in
    conflict, which are the ones that restriction leaves empty.
    """

    def __init__(
        self,
        script: Script,
        state: int,
        young: int,
        due: int,
        wishes: Sequence[Wish],
        cycles_left: Callable[[int], int | None],
        budget: Budget,
    ) -> None:
        self._script, self._cycles_left, self._budget = script, cycles_left, budget
        network = self._network = script.network
        self.state, self.young, self.due, self.wishes = state, young, due, wishes
        self.running, self.future = network.exactly(state, NOW), network.exactly(state, FUTURE)
        self.conflicted = 0  # the parts that cannot go on with their sensors as they are
        self.stuck = 0  # the parts that cannot go on at all
        self.forbidden = 0  # the intervals that a sensor rules out, in conflicted parts
        self.refused: list[Wish] = []
        self.put_off: list[Wish] = []  # until the next cycle, to keep two ends apart
        self._granted = 0  # the intervals that start because of wishes

        ending = self._ending()
        self.possible = self._propagate(ending)
        self._startable = self.future & ~script.sensors & ~self.forbidden
        self._stoppable = self.running & ~script.sensors
        self._obliged = self._starting(self.possible)  # to start, by the constraints and the wishes so far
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
            narrowed = self._granting(wish.interval, after, ending)
            if narrowed is None:
                self.refused.append(wish)
            elif not (self._start(wish.interval, narrowed, ending) if after == NOW else self._stop(narrowed)):
                self.put_off.append(wish)

    def _start(self, interval: int, narrowed: int, ending: int) -> bool:
        """Grant a start, unless two ends would coincide that a relation keeps apart. True if it is granted.

        If the wish would start others too, those that must come first are started now.
        """
        network = self._network
        if clashing := self._clashing(interval, narrowed):
            if not clashing & self._changing():
                leaders = clashing & self._starting(narrowed) & ~only(interval)
                self._budget.charge(leaders.bit_count())
                for other in network.members(leaders):
                    needed = self.future & ~network.possibly(network.admits[other][NOW], FUTURE)
                    if not needed & network.endpoints.starts_apart[other]:
                        first = self._granting(other, NOW, ending)
                        if first is not None and not self._clashing(other, first):
                            self._accept(first)
            # Waiting helps only if something else happens meanwhile.
            if self._changing() & network.part_of(interval) or clashing & self.running:
                return False
        self._accept(narrowed)
        return True

    def _stop(self, narrowed: int) -> bool:
        """Grant a stop, unless it must be kept apart from a start that is granted. True if it is granted."""
        endpoints = self._network.endpoints
        if self._granted:
            stopping = self._stopping(narrowed) & ~self._stopping(self.possible)
            if stopping & endpoints.union(endpoints.stops_apart, self._granted):
                return False
        self.possible, self._obliged = narrowed, self._starting(narrowed)
        return True

    def _accept(self, narrowed: int) -> None:
        starting = self._starting(narrowed)
        self._granted |= starting ^ self._obliged
        self.possible, self._obliged = narrowed, starting

    def _clashing(self, interval: int, narrowed: int) -> int:
        """The group with which ends would wrongly coincide, if `narrowed` were chosen to start `interval`."""
        network, starting = self._network, self._starting(narrowed)
        new, endpoints = starting ^ self._obliged, network.endpoints
        if not new:
            return 0
        clashing = starting & endpoints.union(endpoints.starts_apart, new)
        if stopping := self._stopping(narrowed):
            clashing |= stopping & endpoints.union(endpoints.stops_apart, new)
        others = endpoints.outlasted[interval] & (starting | self._stoppable)
        if others and (left := self._cycles_left(interval)) is not None:
            self._budget.charge(others.bit_count())
            for other in network.members(others):
                together = bool(state_in(starting, other))
                if self._cycles_left(other) == left and not endpoints.may_end_with(interval, other, together):
                    clashing |= only(other)
        return clashing

    def _starting(self, vector: int) -> int:
        """The group of future intervals that `vector` obliges the engine to start."""
        return self._startable & vector >> 1 & ~(vector >> 2)

    def _stopping(self, vector: int) -> int:
        """The group of running intervals that the engine stops, if it chooses from `vector`."""
        return self._stoppable & (~(vector >> 1) | self.forbidden | self.due)

    def _changing(self) -> int:
        """The group that is sure to start or stop, by the wishes so far."""
        return self._obliged | self._stopping(self.possible)

    def _granting(self, interval: int, state: int, ending: int) -> int | None:
        """What stays possible if `interval` gets this state and none that runs ends, or None if nothing."""
        barred = self._script.sensors | self.stuck | (self.forbidden if state == NOW else 0)
        if state_in(barred, interval) or not state_in(self.possible, interval) & state:
            return None
        network = self._network
        going_on = self.running & network.possibly(self.possible, NOW) & network.part_of(interval)
        wished = put(self.possible, only(interval), state)
        # A start waits for a running interval even if that is about to stop, and must not block the stop.
        if state == NOW and going_on & ending and network.empty(self._narrow(put(wished, going_on, NOW))):
            return None
        narrowed = self._narrow(put(wished, going_on & ~ending, NOW))
        return None if network.empty(narrowed) else narrowed

    def _narrow(self, vector: int) -> int:
        return self._network.restrict(vector, vector ^ self.possible, self._budget)

    def _thin(self) -> int:
        """Stage III: choose among the possible states, with as little change as the constraints allow."""
        network, possible = self._network, self.possible
        unchanged = self.state & possible
        thinned = self._narrow(unchanged | possible & (network.empty(unchanged) | self.stuck) * UNDETERMINED)
        return thinned | possible & network.empty(thinned) * UNDETERMINED
