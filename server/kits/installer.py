"""Keeps a game connected to the kits that its world has on, also over edits that turn them on and off."""

from collections.abc import Callable, Iterable
from functools import partial
from random import Random
from typing import Protocol

from db.rows import Saved
from server.actions import resets
from server.commands.standard import commands_of
from server.commands.table import Command
from server.content.kit_catalog import KitContent
from server.kits.storage import RETURN, KitStorage
from server.scripting.runtime import Runtime
from server.world.entities import Entity, Room, Thing
from server.world.refusal import Refusal
from server.world.transaction import transact


class _Connection(Protocol):
    """What connection.py offers. It is imported only for a world with kits, to keep start-up quick."""

    timers: dict[str, Callable[[Entity], None]]

    def commands(self) -> list[Command]: ...

    def bring_into_play(self, entities: Iterable[Entity]) -> None: ...

    def close(self) -> None: ...


class Kits:
    """With no kit on, it adds nothing to any hook that a command passes."""

    def __init__(self, runtime: Runtime, saved: Saved, seed: int | None) -> None:
        self._runtime, self._world, self._random = runtime, runtime.world, Random(seed)
        self.storage = KitStorage(runtime.world, saved, self._ring)
        self.connection: _Connection | None = None
        self._kits: list[KitContent] = []
        self._world_tables = runtime.world.definition.kit_tables
        self._install()

    def commands(self) -> list[Command]:
        """Return all of the world's commands, with those of its kits."""
        return self.connection.commands() if self.connection else commands_of(self._world.definition)

    def _install(self) -> None:
        """Make the hooks match the kits that the world's definition has on."""
        if (kits := list(self._world.definition.kits.values())) == self._kits:
            return
        if self.connection:
            self.connection.close()
        self._kits, self.connection = kits, None
        if kits:
            from server.kits.connection import Connection

            self.connection = Connection(self._runtime, self.storage, self._random)

    def follow_edit(self, changed: Iterable[Entity]) -> None:
        """Show the kits what an edit has changed, or everything if it has changed their rules."""
        before = self._kits, self._world_tables
        self._install()
        self._world_tables = self._world.definition.kit_tables
        self.bring_into_play(changed if before == (self._kits, self._world_tables) else None)

    def bring_into_play(self, entities: Iterable[Entity] | None = None) -> None:
        """Start the stored timers, and show the kits the players and things in `entities`, by default all."""
        self.storage.start_timers(self.storage.timers.groups)
        if self.connection:
            entities = self._world.rooms.values() if entities is None else entities
            transact(self._world, "a kit", self.connection.bring_into_play, entities)

    def _ring(self, owner: Entity, name: str) -> None:
        if name.startswith(RETURN) and isinstance(owner, Room | Thing):
            work = partial(resets.bring_back, self._world, owner, name.removeprefix(RETURN))
        elif self.connection and name in self.connection.timers:
            work = partial(self.connection.timers[name], owner)
        else:  # it waits until its kit is on again
            return
        self.storage.timers.remove(owner.id, name)  # first, so that one which fails does not ring for ever
        transact(self._world, f"the timer {name}", work, expected=(Refusal,))
