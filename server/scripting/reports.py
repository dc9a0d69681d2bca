"""Tells the log and the builders nearby when a script fails, and remembers what `@why` needs."""

import logging
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from scripts.errors import Place, ScriptError
from scripts.mogemoge import Handler
from server.scripting.mogemoge.loader import Part
from server.world.entities import Entity, Player, Room, Zone

if TYPE_CHECKING:
    from server.scripting.mogemoge.event_queue import Event
    from server.scripting.runtime import Rules

log = logging.getLogger(__name__)

_QUIET_SECONDS = 10.0  # before one fault is reported again, except to a builder who causes it


class Reports:
    def __init__(self, rules: "Rules") -> None:
        self._rules = rules
        self._world = rules.world
        self.typist: Player | None = None  # whose typed line is being dealt with
        self.load_errors: dict[Entity, ScriptError] = {}
        self.last_errors: WeakKeyDictionary[Handler, str] = WeakKeyDictionary()
        # The latest event of each name that any handler there names, and the handler that consumed it.
        self.last_events: dict[tuple[Room | Zone, str], tuple[Event, Handler | None]] = {}
        self._reported_at: dict[Place | None, float] = {}
        self._unsent: dict[tuple[Player, str], None] = {}  # kept out of the journal, which is rolled back

    def failed(self, part: Part, error: ScriptError, handler: Handler | None = None) -> None:
        if handler:
            self.last_errors[handler] = error.headline()
        self._report(part.owner, error, "failed, and was undone")

    def failed_to_load(self, owner: Entity, error: ScriptError) -> None:
        self.load_errors[owner] = error
        self._report(owner, error, "failed as it loaded, and is not in play", everywhere=True)

    def stopped(self, owner: Entity, error: ScriptError) -> None:
        self._report(owner, error, "failed, and stays stopped until it is edited or resumed", everywhere=True)

    def out_of_budget(self, npc: Entity, error: ScriptError) -> None:
        self._report(npc, error, "found no plan within its budget")

    def printed(self, owner: Entity, text: str) -> None:
        builders = self._builders(self._world.zone_of(owner))
        self._rules.run.budget.charge(10 + len(self._world.online) // 8 + len(text) // 8)
        for builder in builders:
            self._world.tell(builder, f"[{self._rules.face_of(owner).text()}] {text}", "program")

    def note_event(self, event: "Event", consumer: Handler | None) -> None:
        self.last_events[event.room or event.zone, event.name] = event, consumer

    def send(self) -> None:
        if self._unsent:
            for builder, text in self._unsent:
                self._world.tell(builder, text, "problem")
            self._unsent.clear()

    def _report(self, owner: Entity, error: ScriptError, what: str, everywhere: bool = False) -> None:
        face, now = self._rules.face_of(owner), self._world.clock.now()
        heading = f"A script of {face.member('id')} {what}:\n"
        builders = self._builders(None if everywhere else self._world.zone_of(owner))
        if now - self._reported_at.get(error.place, -_QUIET_SECONDS) >= _QUIET_SECONDS:
            self._reported_at = {
                place: at for place, at in self._reported_at.items() if now - at < _QUIET_SECONDS
            }
            self._reported_at[error.place] = now
            log.warning("%s%s", heading, error.report())
        else:
            builders = [builder for builder in builders if builder is self.typist]
        for builder in builders:
            assert builder.link is not None
            self._unsent[
                builder,
                heading + self._world.definition.with_short_paths(error.report(builder.link.width - 3)),
            ] = None

    def _builders(self, zone: Zone | None) -> list[Player]:
        """In `zone`, or anywhere. Whoever typed the line counts as near."""
        return [
            player
            for player in self._world.online.values()
            if player.account.has_role("builder")
            and (zone in (None, player.room.zone) or player is self.typist)
            and (zone is None or player.may_build_in(zone))
        ]
