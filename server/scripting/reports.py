"""Tells the log and the builders nearby when a script fails or prints."""

import logging

from scripts.errors import Place, ScriptError
from server.accounts.clients import Clients
from server.accounts.roles import Roles
from server.world.entities import Entity, Player, Zone
from server.world.world import World

log = logging.getLogger(__name__)

_QUIET_SECONDS = 10.0  # before one fault is reported again, except to a builder who causes it


class Reports:
    def __init__(self, world: World, roles: Roles, clients: Clients) -> None:
        self._world, self._roles, self._clients = world, roles, clients
        self.typist: Player | None = None  # whose typed line is being dealt with
        self.load_errors: dict[Entity, ScriptError] = {}
        self._reported_at: dict[Place | None, float] = {}
        self.unsent: dict[tuple[Player, str], None] = {}  # kept out of the journal, which is rolled back

    def failed(self, owner: Entity, error: ScriptError) -> None:
        self._report(owner, error, "failed, and was undone")

    def failed_to_load(self, owner: Entity, error: ScriptError) -> None:
        self.load_errors[owner] = error
        self._report(owner, error, "failed as it loaded, and is not in play", everywhere=True)

    def stopped(self, owner: Entity, error: ScriptError) -> None:
        self._report(owner, error, "failed, and stays stopped until it is edited or resumed", everywhere=True)

    def out_of_budget(self, npc: Entity, error: ScriptError) -> None:
        self._report(npc, error, "found no plan within its budget")

    def out_of_reach(self, npc: Entity, error: ScriptError) -> None:
        self._report(npc, error, "asked about what it cannot know", everywhere=True)

    def dropped(self, owner: Entity, what: str, error: ScriptError) -> None:
        self._report(owner, error, f"lost {what}, and any after it")

    def printed(self, owner: Entity, text: str) -> None:
        for builder in self._readers(owner):
            self._world.tell(builder, f"[{owner.label}] {text}", "program")

    def send(self) -> None:
        """Tell builders of the failures so far. Call it once nothing more can be rolled back."""
        for builder, text in self.unsent:
            self._world.tell(builder, text, "problem")
        self.unsent.clear()

    def _report(self, owner: Entity, error: ScriptError, what: str, everywhere: bool = False) -> None:
        heading, now = f"A script of {owner.public_id} {what}:\n", self._world.clock.now()
        builders = self._readers(owner, everywhere)
        if now - self._reported_at.get(error.place, -_QUIET_SECONDS) >= _QUIET_SECONDS:
            self._reported_at = {
                place: at for place, at in self._reported_at.items() if now - at < _QUIET_SECONDS
            }
            self._reported_at[error.place] = now
            if not owner.home:  # or any player could fill the log
                log.warning("%s%s", heading, error.report())
        else:
            builders = [builder for builder in builders if builder is self.typist]
        for builder in builders:
            report = error.report(self._clients[builder].width - 3)
            self.unsent[builder, heading + self._world.definition.with_short_paths(report)] = None

    def _readers(self, owner: Entity, everywhere: bool = False) -> list[Player]:
        """List who is told of an owner's scripts. For a home that is its player, while they are in it."""
        if not owner.home:
            return self._builders(None if everywhere else self._world.zone_of(owner))
        player = zone.owner if (zone := self._world.zones.get(owner.home)) else None
        return [player] if player and player.is_online and self._roles.is_at_home(player) else []

    def _builders(self, zone: Zone | None) -> list[Player]:
        """List the builders of `zone` who are in it, or with None all. The typist counts as being in it."""
        return [
            player
            for player in self._roles.builders_online()
            if (zone in (None, player.room.zone) or player is self.typist)
            and (zone is None or self._roles.may_build_in(player, zone))
        ]
