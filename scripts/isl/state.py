"""The data that an ISL machine keeps from one cycle to the next, and how it is saved and loaded."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from scripts.budget import Budget
from scripts.isl.constraint_network import group_of, pack, put, state_in
from scripts.isl.limits import CLOSURE_STEPS, SLACK_SECONDS
from scripts.isl.past_now_future import FUTURE, LETTERS, PAST
from scripts.isl.script import Script, Wish

Seconds = tuple[float, float]  # the least and the most
Saved = dict[str, Any]


class Timing(NamedTuple):
    """When a running interval started, and how long it may last. It is dropped once the interval is past."""

    start: float
    seconds: Seconds | None

    def deadlines(self) -> tuple[float, ...]:
        """The times at which its least and its most duration are over, if it has a duration."""
        if self.seconds is None:
            return ()
        origin = self.start - SLACK_SECONDS
        return origin + self.seconds[0], origin + self.seconds[1]


@dataclass(frozen=True, slots=True)
class State:
    """The states, timings and pending wishes of a script's intervals.

    Each cycle makes a new one, so a cycle that fails changes nothing.
    """

    states: bytes  # as the next cycle finds them
    announced: bytes = field(compare=False)  # each one's last definite state, to report changes
    timings: dict[int, Timing] = field(default_factory=dict)
    durations: dict[int, Seconds] = field(default_factory=dict)  # from `set-duration`
    wishes: tuple[Wish, ...] = ()  # made in functions
    forgotten: int = 0  # the group that the last cycle forgot


def initial_state(script: Script) -> State:
    """The state before the first cycle, in which every interval is future."""
    future = bytes([FUTURE]) * len(script.intervals)
    return State(future, future)


def save_state(script: Script, memory: State) -> Saved:
    """The state as data for JSON. An interval to which nothing has happened is left out."""
    intervals: dict[str, Saved] = {}
    for number, name in enumerate(script.numbers):
        entry: Saved = {}
        if memory.states[number] != FUTURE:
            entry["state"] = LETTERS[memory.states[number]]
        if memory.announced[number] != memory.states[number]:
            entry["announced"] = LETTERS[memory.announced[number]]
        if timing := memory.timings.get(number):
            entry["start"] = timing.start
            if timing.seconds:
                entry["seconds"] = list(timing.seconds)
        if number in memory.durations:
            entry["duration"] = list(memory.durations[number])
        if state_in(memory.forgotten, number):
            entry["forgotten"] = True
        if entry:
            intervals[name] = entry
    wishes = [[wish.at, wish.verb, script.intervals[wish.interval].name] for wish in memory.wishes]
    return {"edition": script.checksum, "intervals": intervals, "wishes": wishes}


def restore_state(script: Script, saved: Saved) -> State:
    """Load a state that `save_state` returned, adapting it if the script has since been edited."""
    entries = {
        script.numbers[name]: entry for name, entry in saved["intervals"].items() if name in script.numbers
    }
    edited = saved["edition"] != script.checksum
    memory = _read(script, entries, saved["wishes"], edited)
    if edited and (stuck := _stuck(script, memory)):
        # The new constraints leave these no way on from where they are, so they begin again.
        for number in script.network.members(stuck):
            entries[number] = {"announced": LETTERS[memory.announced[number]]}
        memory = _read(script, entries, saved["wishes"], edited)
    return memory


def _read(script: Script, entries: dict[int, Saved], wishes: list[Any], edited: bool) -> State:
    states, announced = bytearray(initial_state(script).states), bytearray(initial_state(script).states)
    timings, durations = {}, {}
    for number, entry in entries.items():
        interval, letters = script.intervals[number], entry.get("state", "F")
        states[number] = LETTERS.index(letters)
        announced[number] = LETTERS.index(entry.get("announced", letters))
        if "duration" in entry and not edited:
            durations[number] = tuple(entry["duration"])
        if "start" in entry and not state_in(script.sensors, number):
            seconds = tuple(entry["seconds"]) if "seconds" in entry else None
            if edited and "duration" not in entry and (interval.fixed_duration or not interval.duration):
                seconds = interval.fixed_duration
            if seconds or not interval.duration:  # otherwise the next cycle works it out
                timings[number] = Timing(entry["start"], seconds)
    return State(
        bytes(states),
        bytes(announced),
        timings,
        durations,
        tuple(Wish(at, verb, script.numbers[name]) for at, verb, name in wishes if name in script.numbers),
        group_of(number for number, entry in entries.items() if "forgotten" in entry),
    )


def _stuck(script: Script, memory: State) -> int:
    """The group of intervals for which the constraints allow no next state."""
    network, budget, state = script.network, Budget(CLOSURE_STEPS), pack(memory.states)
    state = put(state, network.skipped(state, network.everyone, budget), PAST)
    return network.empty(network.restrict(network.expand(state), network.everyone, budget))
