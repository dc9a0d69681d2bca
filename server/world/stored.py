"""State that saves itself.

One assignment to a stored attribute or table does three things: it records how to undo the change, it has
the next commit store the row, and it wakes the scripts that have read the old value.

    class Player(Stored, row=AvatarRow, columns={"player": "key"}):
        facing: str = stored("north")
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, MutableMapping
from operator import attrgetter
from types import MappingProxyType
from typing import Any, ClassVar, Generic, TypeVar, cast

from db.rows import Deletion, Row
from server.world.journal import Journal

Group = TypeVar("Group", bound=Hashable)
Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

_EMPTY: Mapping[Any, Any] = MappingProxyType({})


class _Attribute:
    """The descriptor behind `stored`. It has no `__get__`, so reading goes straight to the instance."""

    def __init__(self, default: object, column: str, topics: tuple[Hashable, ...]) -> None:
        self.default, self.column, self._topics = default, column, topics

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, target: "Stored", value: object) -> None:
        values, name = target.__dict__, self._name
        if (old := values[name]) != value:
            journal, values[name] = target.journal, value
            journal.entries.append((values.__setitem__, (name, old)))
            journal.mark_dirty(target)
            journal.subscriptions.changed(target)
            if self._topics:
                journal.subscriptions.changed(*self._topics)


def stored(default: Value, column: str = "", topics: tuple[Hashable, ...] = ()) -> Value:
    """Declare an attribute of a `Stored` class. Its column has its own name, unless `column` gives another.

    A change wakes the subscribers of the object, and those of `topics`.
    """
    return cast(Value, _Attribute(default, column, topics))


class Stored:
    """The base of an object that is one row of the database.

    `columns` names the plain attribute behind each column that has no stored attribute, such as the key.
    """

    _row: ClassVar[type[Row]]
    _read_columns: ClassVar["attrgetter[Any]"]
    _attributes: ClassVar[dict[str, str]]  # the name of each stored attribute, by its column
    _defaults: ClassVar[dict[str, object]]

    def __init_subclass__(cls, row: Any, columns: Mapping[str, str]) -> None:
        declared = {name: each for name, each in vars(cls).items() if isinstance(each, _Attribute)}
        cls._attributes = {each.column or name: name for name, each in declared.items()}
        cls._defaults = {name: each.default for name, each in declared.items()}
        sources = {**columns, **cls._attributes}
        if unmatched := sorted(sources.keys() ^ set(row._fields)):
            raise TypeError(f"{cls.__name__} and {row.__name__} do not both have: {', '.join(unmatched)}")
        cls._row, cls._read_columns = row, attrgetter(*[sources[column] for column in row._fields])

    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self.__dict__.update(self._defaults)

    def restore(self, row: Row) -> None:
        """Take the stored attributes from a row that was loaded. This does not count as a change."""
        self.__dict__.update({name: getattr(row, column) for column, name in self._attributes.items()})

    def row(self) -> Row:
        return tuple.__new__(self._row, self._read_columns(self))


class StoredMap(MutableMapping[Key, Value]):
    """A dict in which each entry is a row. `topics` says whose subscribers a change of a key wakes.

    `from_row` makes a key and a value of each row that is loaded. Without it, those are such pairs already.
    """

    def __init__(
        self,
        journal: Journal,
        to_row: Callable[[Key, Value], Row],
        loaded: Iterable[Row],
        topics: Callable[[Key], Iterable[Hashable]] | None = None,
        from_row: Callable[[Any], tuple[Key, Value]] = tuple,
    ) -> None:
        self._journal, self._to_row, self._from_row, self._topics = journal, to_row, from_row, topics
        self._entries = dict(map(from_row, loaded))
        self.get = self._entries.get  # type: ignore[method-assign]  # the inherited one is slow for a miss

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[Key]:
        return iter(self._entries)

    def __contains__(self, key: object) -> bool:
        return key in self._entries

    def __getitem__(self, key: Key) -> Value:
        return self._entries[key]

    def __setitem__(self, key: Key, value: Value) -> None:
        self._journal.put(self._entries, key, value)
        self._journal.write(self._to_row(key, value))
        self._wake(key)

    def __delitem__(self, key: Key) -> None:
        self._journal.write(Deletion(self._to_row(key, self._entries[key])))
        self._journal.remove(self._entries, key)
        self._wake(key)

    def load(self, row: Row) -> None:
        """Take in a row that is stored already. Like `unload`, this is no change, and cannot be undone."""
        key, value = self._from_row(row)
        self._entries[key] = value

    def unload(self, key: Key) -> list[Row]:
        """Forget an entry, and return its row if it has one. The row stays stored."""
        return [self._to_row(key, self._entries.pop(key))] if key in self._entries else []

    def _wake(self, key: Key) -> None:
        if self._topics:
            self._journal.subscriptions.changed(*self._topics(key))


class StoredGroups(Generic[Group, Key, Value]):
    """Like `StoredMap`, with two levels of keys, such as each owner's vars by name.

    `to_row` may give None, for an entry that need not outlast the process.
    """

    def __init__(
        self,
        journal: Journal,
        to_row: Callable[[Group, Key, Value], Row | None],
        loaded: Iterable[Row],
        topics: Callable[[Group, Key], Iterable[Hashable]] | None = None,
        from_row: Callable[[Any], tuple[Group, Key, Value]] = tuple,
    ) -> None:
        self._journal, self._to_row, self._from_row, self._topics = journal, to_row, from_row, topics
        self._groups: dict[Group, dict[Key, Value]] = {}
        self.groups: Mapping[Group, Mapping[Key, Value]] = self._groups  # none of them is empty
        for row in loaded:
            self.load(row)

    def load(self, row: Row) -> None:
        group, key, value = self._from_row(row)
        self._groups.setdefault(group, {})[key] = value

    def unload(self, group: Group) -> list[Row]:
        entries = self._groups.pop(group, _EMPTY).items()
        return [row for key, value in entries if (row := self._to_row(group, key, value))]

    def of(self, group: Group) -> Mapping[Key, Value]:
        return self._groups.get(group, _EMPTY)

    def set(self, group: Group, key: Key, value: Value) -> None:
        self._journal.put(self._journal.inner(self._groups, group), key, value)
        if row := self._to_row(group, key, value):
            self._journal.write(row)
        self._wake(group, key)

    def remove(self, group: Group, key: Key) -> bool:
        """Remove an entry. False if there was none."""
        if key not in self.of(group):
            return False
        if row := self._to_row(group, key, self._groups[group][key]):
            self._journal.write(Deletion(row))
        self._journal.remove(self._groups[group], key)
        self._journal.prune(self._groups, group)
        self._wake(group, key)
        return True

    def clear(self, group: Group) -> None:
        for key in list(self.of(group)):
            self.remove(group, key)

    def clear_where(self, is_gone: Callable[[Group], bool]) -> None:
        for group in list(filter(is_gone, self._groups)):
            self.clear(group)

    def move(
        self, group: Group, to: Group | None, change: Callable[[Value], Value] = lambda value: value
    ) -> None:
        """Move a group's entries to another group, through `change`. With None they are only removed."""
        for key, value in list(self.of(group).items()):
            self.remove(group, key)
            if to is not None:
                self.set(to, key, change(value))

    def entries(self) -> list[tuple[Group, Key, Value]]:
        return [(group, key, value) for group, own in self._groups.items() for key, value in own.items()]

    def _wake(self, group: Group, key: Key) -> None:
        if self._topics:
            self._journal.subscriptions.changed(*self._topics(group, key))
