"""Holds what a builder with zones writes to those zones.

Their code is held by the key `confined_to` in the zone's file, which is set here and obeyed by
server/scripting/principal.py. All else that a file can do to another zone, it does by naming something there.
So a confined builder's write must leave every such tie as it was.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from functools import cache

from server.content.definitions import Behaviour, WorldDefinition
from server.content.faults import FileFaults
from server.content.file_names import zone_of
from server.content.file_search import folded
from server.content.kit_linking import items_named_for_kits, rooms_named_for_kits
from server.content.reading import Files
from server.content.text_files import clean_text
from server.content.toml_document import parse_toml
from server.editing.draft import Draft
from server.editing.errors import EditRefused, Forbidden
from server.editing.permissions import Author
from server.text.english import listed
from server.text.home_ids import is_home

MOST_FILES = 5000  # in one zone of a confined builder
MOST_THINGS = 20_000  # that the rooms of their zones list, with all that is inside those

_KEY = "confined_to"


def keep_records(draft: Draft, may_widen: bool) -> list[str]:
    """Record the author's zones in each zone that they write in. Returns the zones' files.

    A record is never lost by being left out. Only an author with no zones can widen one, and only if
    `may_widen`.
    """
    author = draft.author
    zones = dict.fromkeys(filter(None, (zone_of(change.name) for change in draft.changes())))
    if any(map(is_home, zones)):  # a home is confined with no record
        return []
    files = [f"{zone}/zone.toml" for zone in zones]
    for zone, file in zip(zones, files, strict=True):
        if author.zones is None and (
            draft.read(file) == draft.original(file)
            or (may_widen and _KEY in draft.data(file))
            or all(draft.read(name) is None for name in (file, *draft.names(zone)))  # the zone is going
        ):
            continue
        old, new = _old_record(draft, zone, file), _record(zone, draft.data(file))
        if may_widen and _KEY in draft.data(file) and new != old:
            raise Forbidden(f"Only a builder with no zones can change {_KEY}.")
        limits = [each for each in (old, new, author.zones) if each is not None]
        if limits and (wanted := frozenset.intersection(*limits)) != new:
            draft.set(file, [_KEY], sorted(wanted))
    return files if author.zones is not None else []


def _old_record(draft: Draft, zone: str, file: str) -> frozenset[str] | None:
    try:
        return _record(zone, parse_toml(file, clean_text(draft.original(file) or b"", file)))
    except FileFaults:  # the write may be mending it
        return draft.definition.zones[zone].confined_to if zone in draft.definition.zones else None


def _record(zone: str, keys: Mapping[str, object]) -> frozenset[str] | None:
    if not (value := keys.get(_KEY)):
        return None
    return frozenset({zone, *map(folded, map(str, value if isinstance(value, list) else [value]))})


def require_within_zones(author: Author, old: WorldDefinition, new: WorldDefinition) -> None:
    """Raise EditRefused if a confined author's write changes a tie to another zone, or lists too much."""
    if (zones := author.zones) is None:
        return
    before, after = _Ties(old, zones), _Ties(new, zones)
    if changed := (after.ties - before.ties) or (before.ties - after.ties):
        raise Forbidden(
            f"You can build only in {listed(sorted(zones))}, so you cannot add, change or remove "
            f"{next(iter(changed))[0]}."
        )
    # Other zones' scripts name rooms and things by number, and must not be handed this author's instead.
    if taken := after.shared_vnums() - before.shared_vnums():
        kind, vnum = min(taken)
        raise Forbidden(f"Another zone's {kind} has the vnum {vnum}. Choose another number.")
    if after.things > max(before.things, MOST_THINGS):
        raise EditRefused(f"The rooms of your zones can start with {MOST_THINGS:,} things in all.")


def require_own_files(draft: Draft, files: Files) -> None:
    """Raise EditRefused if a confined author would have too many files, or a link shares one of them."""
    author, changes = draft.author, draft.changes()
    if author.zones is None:
        return
    own = {files[each.name].stamp: each.name for each in changes if each.name in files}
    for name, file in files.items():  # a stamp has the number of the file that a link leads to
        if len(file.stamp) > 1 and file.stamp in own and not author.may_use(name):
            raise Forbidden(f"{name} is a link to {own[file.stamp]}, so it can be edited only on the server.")
    for zone, added in Counter(zone_of(each.name) for each in changes if each.before is None).items():
        if len(draft.names(zone)) + added > MOST_FILES:
            raise EditRefused(f"A zone can have {MOST_FILES:,} files.")


class _Ties:
    """All that joins some zones to the rest of a world. Each tie starts with the words that name it."""

    def __init__(self, world: WorldDefinition, zones: Collection[str]) -> None:
        self._world, self._zones = world, zones
        self._inside = cache(self._count_inside)
        self.ties = Counter([*self._of_exits(), *self._of_files()])
        rooms = (room for room in world.rooms.values() if room.zone in zones)
        self.things = sum(self._inside(room.contents).total() for room in rooms)

    def shared_vnums(self) -> set[tuple[str, int]]:
        """Return each kind and vnum that a file has both in these zones and outside them."""
        own: set[tuple[str, int]] = set()
        others: set[tuple[str, int]] = set()
        for table in (self._world.rooms, self._world.things):
            for id, definition in table.items():
                if (vnum := definition.behaviour.vnum) is not None:
                    (own if self._is_own(id) else others).add((id.rpartition(":")[0] or "room", vnum))
        return own & others

    def _is_own(self, id: str) -> bool:
        return zone_of(id.rpartition(":")[2]) in self._zones

    def _count_inside(self, contents: tuple[str, ...]) -> Counter[str]:
        counts = Counter(contents)
        for id in contents:
            counts.update(self._inside(self._world.things[id].contents))
        return counts

    def _of_exits(self) -> Iterator[tuple[object, ...]]:
        for room in self._world.rooms.values():
            for exit in room.exits.values():
                if (room.zone in self._zones) != (zone_of(exit.to) in self._zones):
                    yield f"the exit {exit.name} from {room.address} to {exit.to}", exit
                elif room.zone in self._zones and exit.door and not self._is_own(exit.door.key or exit.to):
                    yield (f"the key of another zone to {exit.name} in {room.address}",)

    def _of_files(self) -> Iterator[tuple[object, ...]]:
        world = self._world
        behaviours: dict[str, Behaviour] = {f"{id}/zone": zone.behaviour for id, zone in world.zones.items()}
        for table in (world.rooms, world.things):
            for id, definition in table.items():
                if self._is_own(id):
                    behaviours[id] = definition.behaviour
                    yield from self._to(id, self._inside(definition.contents))
        for id, thing in world.things.items():
            if thing.key and self._is_own(id):
                yield from self._to(id, {thing.key: 1})
        for id, behaviour in behaviours.items():
            if self._is_own(id):
                named = (*behaviour.like, *behaviour.script_files, *rooms_named_for_kits(behaviour))
                yield from self._to(id, dict.fromkeys(named, 1))
                yield from self._to(id, self._inside(tuple(items_named_for_kits(behaviour))))

    def _to(self, id: str, named: Mapping[str, int]) -> Iterator[tuple[object, ...]]:
        for other, count in named.items():
            if not self._is_own(other):
                yield f"the use of {other.rpartition(':')[2]} in {id.rpartition(':')[2]}", count
