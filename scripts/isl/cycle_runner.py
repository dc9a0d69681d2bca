"""Carries out one cycle: reads the states, decides what to change, then starts, stops and forgets."""

import math
from collections.abc import Iterable, Mapping
from functools import partial, reduce
from operator import or_
from typing import Any

from scripts.isl.constraint_network import group_of, only, pack, put
from scripts.isl.decision import Decision
from scripts.isl.limits import ACTION_STEPS, CYCLE_SECONDS
from scripts.isl.past_now_future import FUTURE, NOW, PAST, UNDETERMINED, expand
from scripts.isl.script import Action, Script, When, Wish
from scripts.isl.state import Seconds, State, Timing
from scripts.mogemoge import Instance, Run
from scripts.mogemoge.frames import Frame
from scripts.mogemoge.runtime import Cell


class CycleRunner:
    """The working data of one cycle, which compiled functions and conditions act on.

    It changes only copies of the machine's state, so a cycle that fails leaves that as it was.
    """

    def __init__(
        self,
        script: Script,
        memory: State,
        run: Run,
        instance: Instance,
        cells: Mapping[int | None, list[Cell]],
    ) -> None:
        self.script, self.before = script, memory
        self.run, self.cells = run, cells
        self.frame = Frame(run, instance, instance.receiver, [])  # the pieces of Mogemoge use it in turn
        self.current: int | None = None  # whose function is running
        self.acting = ""  # START or STOP, while that is the function
        self.states = bytearray(memory.states)
        self.next: bytearray | None = None  # the states for the next cycle, once stage I has fixed `states`
        self.timings, self.durations = memory.timings.copy(), memory.durations.copy()
        self.later: list[Wish] = []
        self.to_forget: list[int] = []
        self.forgotten: list[int] = []  # those that had something to forget

    def run_cycle(self, now: float, idle: Iterable[str]) -> tuple[Decision, list[When], State]:
        """Run the cycle. Returns the decision, the `when`s that held, and the machine's new state."""
        script, network, budget = self.script, self.script.network, self.run.budget
        budget.charge(script.cycle_steps + len(self.timings))
        state = self._read_states()
        following = self.next = self.states.copy()
        young, due = self._time(state, now)
        held = [
            when
            for when in script.whens
            if (when.parent is None or self.states[when.parent] == NOW) and when.holds(self)
        ]
        decision = self._decide(state, young, due, self._wishes(held), idle, now)
        self.later += [wish for wish in decision.put_off if wish.cycle is None]  # a `cycle` asks again anyway

        # Stops come first, so that an action has let go before the one that it meets takes over.
        for number in network.members(decision.stops):
            self._act(number, "STOP", PAST, following)
        for number in network.members(decision.starts):
            self.timings[number] = Timing(now, None)
            self._act(number, "START", NOW, following)
            self._count_from(number, now)
        for wish in script.cycles:
            if self.states[wish.interval] == PAST and self._goes_on(wish, following):
                self.to_forget.append(wish.interval)
        forgotten = self._forget(following)

        definite = network.exactly(state, PAST) | decision.running | decision.future
        announced = put(pack(self.before.announced), definite, 0) | state & definite * UNDETERMINED
        timings = {number: timing for number, timing in self.timings.items() if following[number] != PAST}
        wishes = tuple(sorted(set(self.later)))
        memory = State(
            bytes(following), network.unpack(announced), timings, self.durations, wishes, forgotten
        )
        return decision, held, memory

    def set_state(self, number: int, state: int) -> None:
        """Do `set-state`: for this cycle while states are being read, and after that for the next."""
        if self.next is None:
            self.states[number] = state & expand(self.before.states[number]) or state
        else:
            self.next[number] = state

    def set_duration(self, number: int, seconds: Seconds) -> None:
        self.durations[number] = seconds
        if timing := self.timings.get(number):
            self.timings[number] = Timing(timing.start, seconds)

    def wish_later(self, wishes: Iterable[Wish]) -> None:
        """Take a function's wishes. A forget happens in this cycle, a start or a stop in the next."""
        for wish in wishes:
            if wish.verb == "forget":
                self.to_forget.append(wish.interval)
            else:
                self.later.append(wish)

    def _read_states(self) -> int:
        """Stage I: run the STATE functions, make skipped intervals past, and return the vector."""
        for number, reading in self.script.readings:
            self.current = number
            reading(self)
        self.current = None
        network, state = self.script.network, pack(self.states)
        if skipped := network.skipped(state, network.everyone, self.run.budget):
            state = put(state, skipped, PAST)
            self.states[:] = network.unpack(state)
        return state

    def _time(self, state: int, now: float) -> tuple[int, int]:
        """Two groups of running intervals: those short of their least time, and those past their most."""
        network, young, due = self.script.network, 0, 0
        for number in network.members(network.exactly(state, NOW) & ~self.script.sensors):
            if number not in self.timings:  # it began by itself
                self._count_from(number, now)
            if deadlines := self.timings[number].deadlines():
                if now < deadlines[0]:
                    young |= only(number)
                elif now >= deadlines[1]:
                    due |= only(number)
        return young, due

    def _count_from(self, number: int, now: float) -> None:
        """Start timing an interval's duration from `now`."""
        seconds = self.durations.get(number) or self._call(number, self.script.intervals[number].duration)
        self.timings[number] = Timing(now, seconds)

    def _wishes(self, held: list[When]) -> list[Wish]:
        """The wishes to start and to stop, in the order in which they are weighed."""
        wishes = [wish for when in held for wish in when.wishes]
        self.to_forget += [wish.interval for wish in wishes if wish.verb == "forget"]
        wishes = [wish for wish in wishes if wish.verb != "forget"]
        if self.before.wishes:
            self.run.budget.charge(len(self.before.wishes))
            wishes = sorted([*wishes, *self.before.wishes], key=lambda wish: wish.at)
        return wishes + [wish for wish in self.script.cycles if self._goes_on(wish, self.states)]

    def _decide(
        self, state: int, young: int, due: int, wishes: list[Wish], idle: Iterable[str], now: float
    ) -> Decision:
        """Decide what to start and stop.

        An idle interval is ended as if its time were up. If that would cause a conflict, it only wishes to
        stop.
        """
        script, budget, left = self.script, self.run.budget, partial(self._cycles_left, now)
        done = ~young & group_of(
            number
            for number in map(script.numbers.__getitem__, idle)
            if self.states[number] == NOW
            and "STATE" not in script.intervals[number].functions
            and script.intervals[number].family == only(number)
        )
        decision = Decision(script, state, young, due | done, wishes, left, budget)
        if held_up := done & decision.conflicted:
            stops = [
                Wish(script.intervals[number].at, "stop", number)
                for number in script.network.members(held_up)
            ]
            return Decision(script, state, young, due | done & ~held_up, wishes + stops, left, budget)
        return decision

    def _cycles_left(self, now: float, number: int) -> int | None:
        """In how many cycles an interval is due, if it is running or starts now. None if it is not known."""
        seconds = self.durations.get(number) or self.script.intervals[number].fixed_duration
        timing = self.timings[number] if self.states[number] == NOW else Timing(now, seconds)
        deadlines = timing.deadlines()
        return max(math.ceil((deadlines[1] - now) / CYCLE_SECONDS), 1) if deadlines else None

    def _goes_on(self, wish: Wish, states: bytearray) -> bool:
        """Whether the `cycle` that made this wish is running, both at present and in `states`."""
        return wish.cycle is not None and self.states[wish.cycle] == states[wish.cycle] == NOW

    def _act(self, number: int, kind: str, outcome: int, following: bytearray) -> None:
        """Call an interval's START or STOP. Unless it has a STATE, its next state is `outcome`."""
        self.run.budget.charge(ACTION_STEPS)
        functions = self.script.intervals[number].functions
        if "STATE" not in functions:
            following[number] = outcome
        self.acting = kind
        self._call(number, functions.get(kind))
        self.acting = ""

    def _forget(self, following: bytearray) -> int:
        """Make the intervals in `to_forget` and their parts future again, and return that group."""
        if not self.to_forget:
            return 0
        network, intervals, done = self.script.network, self.script.intervals, 0
        # A `when` that stays true must not call FORGET ten times a second.
        state = pack(self.states)
        blank = network.exactly(state, FUTURE) | network.exactly(state, PAST) & self.before.forgotten
        blank &= ~group_of(self.timings)
        while self.to_forget:  # a FORGET may ask for more
            self.run.budget.charge(ACTION_STEPS + network.size // 60 + len(self.to_forget) // 4)
            group = reduce(or_, (intervals[root].family for root in self.to_forget)) & ~done
            self.to_forget, done = [], done | group
            for number in network.members(group & ~blank):
                self.run.budget.charge(1)
                self.timings.pop(number, None)
                self.forgotten.append(number)
                self._call(number, intervals[number].functions.get("FORGET"))
        following[:] = network.unpack(put(pack(following), done, FUTURE))
        return done

    def _call(self, number: int, action: Action | None) -> Any:
        if action is None:
            return None
        self.current = number
        result = action(self)
        self.current = None
        return result
