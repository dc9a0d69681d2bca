"""Gathers the figures that the gateway shows to MUD lists and to the operator's monitoring."""

from dataclasses import asdict

from server.content.definitions import WorldDefinition
from server.protocol import ServerStatus
from server.sessions.counters import Counters
from server.sessions.refusals import RefusalLog
from server.world.world import World


class StatusReporter:
    def __init__(self, world: World, counters: Counters, refusals: RefusalLog) -> None:
        self._world = world
        self._counters = counters
        self._refusals = refusals
        self._started = int(world.clock.now())
        self._counted: WorldDefinition | None = None  # anyone may ask, so NPCs are counted once an edit
        self._npcs = 0

    def report(self, connections: int, shutting_down: bool) -> ServerStatus:
        world = self._world
        definition = world.definition
        if definition is not self._counted:
            self._counted, self._npcs = definition, sum(each.is_npc for each in definition.things.values())
        return ServerStatus(
            name=definition.name,
            started=self._started,
            paused=world.clock.stopped,
            shutting_down=shutting_down,
            players=len(world.online),
            connections=connections,
            accounts=len(world.players),
            zones=len(definition.zones),
            rooms=len(definition.rooms),
            npcs=self._npcs,
            items=len(definition.things) - self._npcs,
            refusals=dict(self._refusals.counts),
            **asdict(self._counters),
        )
