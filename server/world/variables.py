"""The vars of zones, rooms, things and players. A value that play has set hides the one in the files."""

import json
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

from db.encoding import as_json
from db.rows import VarRow
from server.world.entities import Entity
from server.world.hooks import Property
from server.world.journal import Journal
from server.world.name_change import NameChange
from server.world.stored import StoredGroups

# Plain data, never changed in place: None, a boolean, a number, text, a list of data,
# {"id": ...} for a zone, a room, a thing or a player, or {"map": [[key, value], ...]}.
Data = Any


def is_map(data: Data) -> bool:
    return type(data) is dict and "map" in data


class Variables:
    """All vars, by their owner's id, so that a thing which leaves the world and returns still has its own."""

    def __init__(self, journal: Journal, rows: Iterable[VarRow], properties: Mapping[str, Property]) -> None:
        self._properties = properties
        self._subscriptions = journal.subscriptions
        self.stored: StoredGroups[str, str, Data] = StoredGroups(
            journal,
            lambda owner, name, value: VarRow(owner, name, as_json(value)),
            rows,
            lambda owner, name: ((owner, name), ("var", name)),
            lambda row: (row.owner, row.name, json.loads(row.value)),
        )

    def get(self, owner: Entity, name: str) -> Data:
        if self._subscriptions.reading:
            self._subscriptions.read((owner.id, name))
        own = self.stored.groups.get(owner.id)
        return own[name] if own and name in own else owner.behaviour.vars.get(name)

    def has(self, owner: Entity, name: str) -> bool:
        self._subscriptions.read((owner.id, name))
        return name in self.stored.of(owner.id) or name in owner.behaviour.vars

    def has_any(self, owner: Entity) -> bool:
        """Whether the files or play give an owner any var. It wakes no script when that changes."""
        return owner.id in self.stored.groups or bool(owner.behaviour.vars)

    def all(self, owner: Entity) -> dict[str, Data]:
        return {**owner.behaviour.vars, **self.stored.of(owner.id)}

    def set_by_play(self, owner: Entity) -> Mapping[str, Data]:
        return self.stored.of(owner.id)

    def count(self, owner: Entity) -> int:
        """Count the vars that play has set."""
        return len(self.stored.of(owner.id))

    def set(self, owner: Entity, name: str, value: Data) -> None:
        """Set a var. None removes it, unless the files declare it."""
        own = self.stored.of(owner.id)
        if value is None and name not in owner.behaviour.vars:
            self.stored.remove(owner.id, name)
        elif not (name in own and own[name] == value and repr(own[name]) == repr(value)):  # as True == 1
            self.stored.set(owner.id, name, value)

    def figure(self, owner: Entity, name: str) -> Data:
        """Read the property that a kit gives an owner. None if there is none, or a var hides it."""
        found = self._properties.get(name)
        return None if found is None or self.has(owner, name) else found.read(owner)

    def read(self, owner: Entity, name: str) -> Data:
        """Read a var, or else a kit's property."""
        value = self.get(owner, name)
        return self.figure(owner, name) if value is None else value

    def write(self, owner: Entity, name: str, value: Data) -> None:
        """Assign a var, or else a kit's property. A kit may refuse the value, with Refusal."""
        if write := self.writer(owner, name):
            write(owner, value)
        else:
            self.set(owner, name, value)

    def writer(self, owner: Entity, name: str) -> Callable[[Entity, object], None] | None:
        """Return the kit's function that an assignment goes to. None if it goes to a var."""
        return None if self.figure(owner, name) is None else self._properties[name].write

    def topics(self, owner: Entity, name: str) -> tuple[Hashable, ...]:
        """Return what would have to change for `read` to give another answer."""
        return ((owner.id, name), owner) if name in self._properties else ((owner.id, name),)

    def forget(self, owner: Entity, names: Iterable[str]) -> None:
        """Put these vars back to what the files say."""
        for name in names:
            self.stored.remove(owner.id, name)

    def forget_where(self, is_gone: Callable[[str], bool]) -> None:
        self.stored.clear_where(is_gone)

    def on_name_change(self, change: NameChange) -> None:
        for owner in change.affected(self.stored.groups):
            self.stored.move(owner, change.new_id)
        for owner, name, value in self.stored.entries():
            if isinstance(value, list | dict) and change.old_id in (text := as_json(value)):
                self.stored.set(owner, name, json.loads(change.in_json(text)))

    def description(self, owner: Entity, written: str) -> str:
        """Return the var `description` if play has set one, and otherwise `written`."""
        if self._subscriptions.reading:
            self._subscriptions.read((owner.id, "description"))
        own = self.stored.groups.get(owner.id)
        return str(own["description"]) if own and "description" in own else written
