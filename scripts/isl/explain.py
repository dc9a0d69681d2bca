"""Tells a builder why an interval is not starting or not stopping."""

from collections.abc import Iterator
from itertools import islice

from scripts.budget import Budget
from scripts.isl.citations import cite
from scripts.isl.constraint_network import state_in
from scripts.isl.contradictions import blame
from scripts.isl.decision import Decision
from scripts.isl.limits import WHY_STEPS
from scripts.isl.past_now_future import FUTURE, NOW, PAST, WORD_OF, expand, relation_admitting
from scripts.isl.path_consistency import Constraint, distances, neighbours
from scripts.isl.script import Script, When
from scripts.isl.state import State

_MOST_OBSTACLES = 3
_MOST_WISHES = 8


def explain(script: Script, number: int, decision: Decision, held: list[When], memory: State) -> list[str]:
    """Explain the interval numbered `number`, in sentences.

    `decision` and `held` (the `when`s that were true) come from the last cycle, and `memory` is the state
    that it left.
    """
    return list(_Explanation(script, number, decision, held, memory).sentences())


class _Explanation:
    """Writes the sentences about one interval, which is called "ours" below."""

    def __init__(
        self, script: Script, number: int, decision: Decision, held: list[When], memory: State
    ) -> None:
        self.script, self.number, self.decision, self.memory = script, number, decision, memory
        self.held = {when.at for when in held}
        self.interval = script.intervals[number]

    def name(self, number: int) -> str:
        return f'"{self.script.intervals[number].name}"'

    def line(self, at: int) -> str:
        return f"line {self.script.place(at).line}"

    def admitted(self, other: int, state: int) -> int:
        """The states that ours can have while the interval `other` has `state`."""
        return state_in(self.script.network.admits[other][state], self.number)

    def sentences(self) -> Iterator[str]:
        decision, number, name = self.decision, self.number, self.name(self.number)
        state = state_in(decision.state, number)
        if state_in(self.script.sensors, number):
            yield f"{name} is {WORD_OF[state]}. It is a sensor, so only its STATE changes it."
        elif state_in(decision.starts | decision.stops, number):
            verb = "started" if state_in(decision.starts, number) else "stopped"
            yield f"{name} is being {verb}."
            if "STATE" in self.interval.functions:
                yield f"Its STATE still says {WORD_OF[state]}."
        elif state == PAST:
            yield f"{name} is past until it is forgotten."
            yield from self.wishes("forget")
            yield from self.obstacles(NOW | FUTURE, "Even if it is forgotten, it is skipped while")
        elif state & FUTURE:
            yield f"{name} is {WORD_OF[state]}."
            yield from self.change("start", NOW)
        else:
            yield f"{name} is {WORD_OF[state]}."
            timing = self.memory.timings.get(number)
            if timing and timing.seconds:
                least, most = timing.seconds
                if state_in(decision.young, number) and least < most:
                    yield f"It runs for at least {least:g} s, and they are not over."
                yield f"It is stopped {most:g} s after its start."
            yield from self.change("stop", PAST)

    def change(self, verb: str, goal: int) -> Iterator[str]:
        """Sentences on the wishes to start or stop ours, and on what keeps it from `goal`."""
        decision, number = self.decision, self.number
        yield from self.wishes(verb)
        obstacles = list(self.obstacles(goal, f"It cannot {verb} while"))
        yield from obstacles
        if state_in(decision.stuck, number):
            yield "The intervals that it is tied to break their constraints, so no wish for them is granted."
        elif (
            not obstacles
            and not state_in(decision.young, number)
            and any(wish.interval == number for wish in decision.refused)
        ):
            yield "No one interval is in its way, but several together are."

    def wishes(self, verb: str) -> list[str]:
        """Sentences on each thing that could ask to `verb` ours, and how it stands."""
        script, number, found = self.script, self.number, []
        for when in script.whens:
            wished = (wish.interval for wish in when.wishes if wish.verb == verb)
            if when.at in self.held or not any(self.reaches(verb, interval) for interval in wished):
                continue
            subject = f"The `when` on {self.line(when.at)} would {verb} it, but"
            if when.parent is not None and state_in(self.decision.state, when.parent) != NOW:
                found.append(f"{subject} {self.name(when.parent)} is not now.")
            else:
                found.append(f"{subject} its condition is false.")
        for wish in self.decision.refused:
            if wish.verb == verb and self.reaches(verb, wish.interval):
                whom = "it" if wish.interval == number else self.name(wish.interval)
                found.append(f"The wish on {self.line(wish.at)} to {verb} {whom} was refused.")
        for wish in script.cycles:
            if verb != "stop" and wish.cycle is not None and self.reaches(verb, wish.interval):
                state = WORD_OF[state_in(self.decision.state, wish.cycle)]
                found.append(f"The cycle {self.name(wish.cycle)} repeats it while it is now, and is {state}.")
        if verb == "forget" and state_in(self.memory.forgotten, number):
            return ["It has just been forgotten."]
        if any(wish.verb == verb and wish.interval == number for wish in self.decision.put_off):
            found.append(f"The wish to {verb} it waits a cycle, because a relation keeps two ends apart.")
        elif any(wish.verb == verb and wish.interval == number for wish in self.memory.wishes):
            found.append(f"A function has asked to {verb} it in the next cycle.")
        if verb != "forget":
            found += islice(self.triggers(verb), _MOST_OBSTACLES)
        return found[:_MOST_WISHES] or [f"Nothing asks to {verb} it."]

    def triggers(self, verb: str) -> Iterator[str]:
        """Sentences on the neighbours whose coming start or end would force ours to `verb`."""
        script, number = self.script, self.number
        staying, forced = (FUTURE, (NOW, PAST | NOW)) if verb == "start" else (NOW, (PAST,))
        for each in script.constraints:
            if (each.first == number) == (each.second == number):
                continue
            other = each.first + each.second - number
            for event, before, after in (("starts", FUTURE, NOW), ("ends", NOW, PAST)):
                still_to_come = state_in(self.decision.state, other) & (before | FUTURE)
                waits = self.admitted(other, before) & staying
                if still_to_come and waits and self.admitted(other, after) in forced:
                    cited = cite([each], script.source, script.names)
                    yield f"It is to {verb} when {self.name(other)} {event}: {cited}."
                    break

    def reaches(self, verb: str, interval: int) -> bool:
        """Whether a wish for `interval` is one for ours too."""
        if verb != "start":
            return bool(state_in(self.script.intervals[interval].family, self.number))
        return not self.admitted(interval, NOW) & FUTURE and (
            interval == self.number or bool(state_in(self.interval.sequences, interval))
        )

    def obstacles(self, goal: int, opening: str) -> Iterator[str]:
        """Sentences on the nearest intervals that each keep ours from `goal`, citing the constraints."""
        script, number, found = self.script, self.number, 0
        for other, distance in distances(neighbours(script.constraints), number).items():
            stance = self.stance(other, goal)
            if other == number or self.admitted(other, stance) & goal:
                continue
            if found == _MOST_OBSTACLES or (found and distance > 1):
                return
            found += 1
            supposed = Constraint(other, relation_admitting(stance, goal), number, at=-1)
            culprits = blame([supposed, *script.constraints], (other, number), Budget(WHY_STEPS))
            cited = cite([each for each in culprits if each is not supposed], script.source, script.names)
            state = WORD_OF[state_in(self.decision.state, other)]
            if state == "future" and stance == NOW:
                state = "starting"
            elif goal == PAST and state_in(self.decision.young, other):
                state = "within its least time"
            yield f"{opening} {self.name(other)} is {state}: {cited}."

    def stance(self, other: int, goal: int) -> int:
        """The states that `other` could have in the next cycle, if ours were wished to reach `goal`."""
        decision, state = self.decision, state_in(self.decision.state, other)
        if state_in(self.script.sensors, other) or goal == NOW | FUTURE:
            return state
        if state_in(decision.starts | decision.stops, other):
            return state_in(decision.desired, other)
        if goal == PAST and state_in(self.interval.family | self.interval.sequences, other):
            return NOW if state_in(decision.young, other) else expand(state) | PAST
        return NOW if state == NOW else expand(state)
