"""Does what an avatar's move sets off: its own events, a room's guide, and the recorder."""

from scripts.ap import limits
from scripts.ap.host import Guide, Hop
from scripts.ap.owner import Owner
from scripts.ap.program_queue import length, nodes
from scripts.ap.syntax import GuideEnd, Node, Program, spell_events
from scripts.errors import ScriptError


class Moves:
    def __init__(self, machine: Owner) -> None:
        self._machine = machine

    def moved(self, direction: str | None, hop: Hop | None) -> list[str]:
        """Record that the avatar moved, and queue the event programs that the move triggers.

        `direction` is relative, and `hop` is None for a step inside the room. The move has already happened
        and cannot fail, so any problems are returned as notes for the player.
        """
        state = self._machine.state
        notes = []
        fired = self._handlers("o") if hop else []
        if hop and hop.left_zone:
            state.guides = ()
        fired += self._handlers("m") + self._handlers(direction)
        if hop:
            notes += self._record(hop)
            if hop.guide:
                self.install_events(hop.guide)
            fired += self._handlers("i")
            if hop.guide:
                fired += self.guide_program(hop.guide)
        try:
            self._machine.insert(self._machine.set_apart(fired))
        except ScriptError as error:
            self._machine.pause()
            notes.append(f"Program paused: {error.message}, so this move's events were left out.")
        return notes

    def install_events(self, guide: Guide) -> None:
        """Add a room's event programs, dropping those of the oldest rooms if there are too many."""
        state = self._machine.state
        if not (guide.events and state.accepts_guides):
            return
        guides = [guide, *(old for old in state.guides if old.room != guide.room)]
        sizes = [len(spell_events(old.events)) for old in guides]
        while len(guides) > 1 and sum(sizes) > limits.TEXT_LENGTH:
            del guides[-1], sizes[-1]
        state.guides = tuple(guides)

    def guide_program(self, guide: Guide) -> Program:
        """The commands to insert for a room's guide: none, if an earlier copy is still to finish."""
        state = self._machine.state
        if not (guide.program and state.accepts_guides):
            return ()
        end = GuideEnd(guide.room)
        self._machine.work += (length(state.active) + length(state.held)) // 4
        if end in nodes(state.active) or end in nodes(state.held):
            return ()
        return (*guide.program, end)

    def _handlers(self, event: str | None) -> list[Node]:
        handlers = self._machine.state.all_events()
        self._machine.work += len(handlers) // 4
        return [node for handler in handlers if handler.event == event for node in handler.program]

    def _record(self, hop: Hop) -> list[str]:
        """Add a move to the recording, if one is being made. Returns notes for the player."""
        state = self._machine.state
        if not state.recorder:
            return []
        if state.recorder == "T" and hop.back is None:
            state.recorder = ""
            return ["Recording ended: there is no way back from here."]
        longer = state.recording + hop.there if state.recorder == "H" else f"{hop.back}{state.recording}"
        if len(longer) > limits.TEXT_LENGTH:
            state.recorder = ""
            return [f"Recording ended: it has reached {limits.TEXT_LENGTH:,} characters."]
        state.recording = longer
        return []
