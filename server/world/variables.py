"""The vars of zones, rooms, things and players: what the files declare, under what play has set."""

import json
from collections.abc import Iterable
from typing import Any

from db.encoding import as_json
from db.rows import Deletion, VarRow
from server.world.entities import Entity
from server.world.journal import Journal
from server.world.subscriptions import Changes

# Plain data, never changed in place: None, a boolean, a number, text, a list of data, or
# {"id": ...} for a zone, a room, a thing or a player.
Data = Any


class Variables:
    """They are kept by their owner's id, so a thing that leaves the world and returns has them still."""

    def __init__(self, journal: Journal, changes: Changes, rows: Iterable[VarRow]) -> None:
        self._journal = journal
        self._changes = changes
        self._set: dict[str, dict[str, Data]] = {}
        for row in rows:
            self._set.setdefault(row.owner, {})[row.name] = json.loads(row.value)

    def get(self, owner: Entity, name: str) -> Data:
        if self._changes.reading:
            self._changes.read((owner.id, name))
        own = self._set.get(owner.id)
        return own[name] if own and name in own else owner.behaviour.vars.get(name)

    def has(self, owner: Entity, name: str) -> bool:
        self._changes.read((owner.id, name))
        return name in self._set.get(owner.id, ()) or name in owner.behaviour.vars

    def all(self, owner: Entity) -> dict[str, Data]:
        return {**owner.behaviour.vars, **self._set.get(owner.id, {})}

    def count(self, owner: Entity) -> int:
        return len(self._set.get(owner.id, ()))

    def set(self, owner: Entity, name: str, value: Data) -> None:
        """None removes a var, unless the files declare it."""
        if value is None and name not in owner.behaviour.vars:
            self.forget(owner, [name])
            return
        own = self._journal.inner(self._set, owner.id)
        if name in own and own[name] == value and repr(own[name]) == repr(value):  # as True == 1
            return
        self._journal.put(own, name, value)
        self._changes.changed((owner.id, name), ("var", name))
        self._journal.write(VarRow(owner.id, name, as_json(value)))

    def forget(self, owner: Entity, names: Iterable[str]) -> None:
        """Go back to what the files say."""
        own = self._set.get(owner.id, {})
        for name in [name for name in names if name in own]:
            self._journal.remove(own, name)
            self._changes.changed((owner.id, name), ("var", name))
            self._journal.write(Deletion(VarRow(owner.id, name, "")))
            self._journal.prune(self._set, owner.id)

    def description(self, owner: Entity, written: str) -> str:
        """The var `description`, if there is one, is shown in place of the written one."""
        if self._changes.reading:
            self._changes.read((owner.id, "description"))
        own = self._set.get(owner.id)
        return str(own["description"]) if own and "description" in own else written
