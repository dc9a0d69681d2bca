"""The index of loaded handlers, by their zone, their room and the tokens that they name."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from scripts.mogemoge import Handler
from server.scripting.mogemoge.runner import MogemogeRunner
from server.scripting.registry import Registry
from server.world.entities import Entity, Room, Zone
from server.world.events import Event
from server.world.journal import Journal

Listener = tuple[MogemogeRunner, Handler]

# Stands in place of a room for handlers that want only tokens which mention their own owner, as with
# `item == self`. A hundred things that each wait for such an event then cost no more than one.
_ABOUT_SELF = "about self"


class Location(NamedTuple):
    zone: Zone
    room: Room | None  # None for the zone itself


class Listeners:
    def __init__(self, journal: Journal, registry: Registry) -> None:
        self._journal, self._registry = journal, registry
        # By zone and token name, and then by room, by None for the zone, or under _ABOUT_SELF.
        self._index: dict[tuple[Zone, str], dict[Room | str | None, dict[MogemogeRunner, None]]] = {}
        self.names: set[str] = set()  # all that have ever been indexed
        self.on_name: Callable[[str], None] = lambda name: None  # hears of each name that is indexed

    def any_for(self, zone: Zone, name: str) -> bool:
        """Whether any handler in the zone names that token."""
        return (zone, name) in self._index

    def for_throws(self, zone: Zone, names: Iterable[str]) -> list[Listener]:
        """Return the handlers in a zone that name any of those tokens, in the order of their firing."""
        groups = ((name, self._index.get((zone, name), {})) for name in names)
        return _in_order(
            (each, name) for name, group in groups for runners in group.values() for each in runners
        )

    def for_event(self, event: Event, also: Iterable[Entity] = ()) -> list[Listener]:
        """Return the handlers that can see an event and those of the owners in `also`, in firing order."""
        group = self._index.get((event.zone, event.name), {})
        places = (event.room, None) if event.room else group.keys() - {_ABOUT_SELF}
        runners = [runner for place in places for runner in group.get(place, ())]
        if about_self := group.get(_ABOUT_SELF):
            mentioned = (each for each in (event.doer, *event.args) if isinstance(each, Entity))
            theirs = (self._registry.get(each, MogemogeRunner) for each in mentioned)
            runners += (runner for runner in theirs if runner and runner in about_self)
        for owner in also:
            if (other := self._registry.get(owner, MogemogeRunner)) and event.name in other.handlers_by_token:
                runners.append(other)
        return _in_order((runner, event.name) for runner in runners)

    def add(self, runner: MogemogeRunner, location: Location) -> None:
        self._journal.assign(runner.machine, "scope", location.room)
        for name in runner.handlers_by_token:
            self.names.add(name)
            self.on_name(name)
            by_room = self._journal.inner(self._index, (location.zone, name))
            self._journal.put(self._journal.inner(by_room, _place(runner, name, location)), runner, None)

    def remove(self, runner: MogemogeRunner, location: Location) -> None:
        for name in runner.handlers_by_token:
            by_room, place = self._index[location.zone, name], _place(runner, name, location)
            self._journal.remove(by_room[place], runner)
            self._journal.prune(by_room, place)
            self._journal.prune(self._index, (location.zone, name))


def _in_order(listening: Iterable[tuple[MogemogeRunner, str]]) -> list[Listener]:
    ranks = {
        (runner, handler): (runner.order, rank)
        for runner, name in listening
        for rank, handler in runner.handlers_by_token[name]
    }
    return sorted(ranks, key=ranks.__getitem__)


def _place(runner: MogemogeRunner, name: str, location: Location) -> Room | str | None:
    only_own = all(handler.rule.token_about_self == name for _, handler in runner.handlers_by_token[name])
    return _ABOUT_SELF if only_own else location.room
