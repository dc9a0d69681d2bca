"""Starts the handlers of events that are not the avatar's own moves: speech, arrivals, gifts and timers.

An occurrence waits in the state until the machine next runs. Its handler then cuts in ahead of the program,
unless an earlier run of the same handler is still under way. So one handler answers in order, and a long one
keeps no other from starting.
"""

from collections.abc import Mapping
from contextlib import suppress

from scripts.ap import limits
from scripts.ap.host import Guide
from scripts.ap.limits import LimitReached
from scripts.ap.owner import Owner
from scripts.ap.program_queue import ProgramQueue, frames
from scripts.ap.state import Occurrence
from scripts.ap.syntax import Events, Handler, Node, Scope
from scripts.ap.values import Value


class Reactions:
    """One machine's handlers of such events, and its timers."""

    def __init__(self, machine: Owner) -> None:
        self._machine = machine
        self.has_news = False  # an occurrence has been added since `begin_waiting`
        self._indexed: tuple[Events, tuple[Guide, ...]] = (), ()
        self._by_event: dict[str, dict[str, list[Handler]]] = {}

    @property
    def by_event(self) -> Mapping[str, Mapping[str, list[Handler]]]:
        """The handlers, by their event's name and then by their header."""
        state = self._machine.state
        if self._indexed[0] is not state.events or self._indexed[1] is not state.guides:
            self._indexed, self._by_event = (state.events, state.guides), {}
            for each in state.all_events():
                # Rooms can plant letters in an event program, but no words, and tells are private.
                if len(each.event) > 1 and (each.span or each.event != "told"):
                    self._by_event.setdefault(each.event, {}).setdefault(each.header, []).append(each)
                    self._machine.work += 5
        return self._by_event

    @property
    def next_due(self) -> float | None:
        """When the first `every` is due."""
        due = self._machine.state.due
        return min(due.values()) if due else None

    @property
    def is_reacting(self) -> bool:
        return bool(_under_way(self._machine.state.active))

    @property
    def can_begin(self) -> bool:
        """Whether some occurrence waits for nothing but the machine's next run."""
        state = self._machine.state
        return bool(state.occurrences) and bool(
            {each.header for each in state.occurrences} - _under_way(state.active)
        )

    def occurrences_of(self, event: str, variables: dict[str, Value]) -> tuple[Occurrence, ...]:
        """The runs that an event calls for, less those for which there is no room. It changes nothing."""
        state = self._machine.state
        room = limits.WAITING_EVENTS - len(state.occurrences)
        if room <= 0 or not (headers := self.by_event.get(event)):
            return ()
        heard = str(variables.get("heard", "")).casefold()
        wanted = [header for header, handlers in headers.items() if handlers[0].detail.casefold() in heard]
        return tuple([Occurrence(header, variables) for header in wanted[:room]]) if wanted else ()

    def begin_waiting(self) -> None:
        """Put the handlers of the occurrences that may begin in front of the program."""
        machine, state = self._machine, self._machine.state
        self.has_news = False
        if not (state.occurrences or state.due):
            return
        busy = _under_way(state.active)
        if state.due:
            self._fire_timers(busy)
        handlers = {header: each for headers in self.by_event.values() for header, each in headers.items()}
        waiting = [each for each in state.occurrences if each.header in handlers]
        program: list[Node] = []
        left: list[Occurrence] = []
        for occurrence in waiting:
            if occurrence.header in busy:
                left.append(occurrence)
                continue
            busy.add(occurrence.header)
            self._abandon_paused(occurrence.header)
            for handler in handlers[occurrence.header]:
                program += [*handler.program, Scope("event", *occurrence, span=state.last_step)]
                machine.work += 25
        machine.work += 5 + len(handlers) + len(waiting)
        state.occurrences = tuple(left)
        with suppress(LimitReached):  # then they are dropped, as those are that find no room to wait
            machine.interrupt(tuple(program))

    def set_timers(self) -> None:
        """Give each `every` a time at which it is due, and forget the times of those that are gone."""
        state, timers = self._machine.state, self.by_event.get("every", {})
        if timers or state.due:
            now = self._machine.host.now()
            self._machine.work += 3 * len(timers)
            latest = {header: now + float(each[0].detail) / 1000 for header, each in timers.items()}
            state.due = {header: min(state.due.get(header, time), time) for header, time in latest.items()}

    def _fire_timers(self, busy: set[str]) -> None:
        """Note the timers that are due. A turn that comes while the last is under way is dropped."""
        state, now = self._machine.state, self._machine.host.now()
        if due := [header for header, time in state.due.items() if time <= now]:
            timers, later = self.by_event.get("every", {}), dict(state.due)
            for header in due:
                period = float(timers[header][0].detail) / 1000 if header in timers else 0.0
                later[header] += period
                if later[header] <= now:
                    del later[header]  # it has fallen behind, so it counts from now
            state.due = later
            state.occurrences += tuple(Occurrence(header, {}) for header in due if header not in busy)

    def _abandon_paused(self, header: str) -> None:
        """Drop a paused run of a handler that begins anew, or one that always fails would pile up."""
        state = self._machine.state
        for frame in frames(state.held):
            if frame.scope.kind == "event" and frame.scope.name == header:
                state.held, state.held_question = frame.rest, None
                return


def _under_way(remaining: ProgramQueue) -> set[str]:
    """The headers of the handlers that have begun and not ended."""
    if remaining is None:
        return set()
    return {each.scope.name for each in frames(remaining) if each.scope.kind == "event" and each.scope.name}
