"""Whose script is loaded, where each owner counts as being, and which handlers name which tokens."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple

from scripts.budget import Budget
from scripts.errors import ScriptError
from scripts.mogemoge import MISSING, Handler, Instance, Missing, Script, Value
from server.scripting import limits
from server.scripting.interface.members import FUNCTIONS
from server.world.entities import Entity, Holder, Room, Thing, Zone
from server.world.subscriptions import Changes

if TYPE_CHECKING:
    from server.scripting.mogemoge.event_queue import Event
    from server.scripting.runtime import Rules


class Spot(NamedTuple):
    zone: Zone
    room: Room | None  # None for the zone itself


@dataclass(eq=False, slots=True)
class Part:
    """One owner's loaded scripts. An owner that has only commands gets an empty one, for their globals."""

    owner: Entity
    instance: Instance
    scripts: tuple[Script, ...]  # the newest that were tried, which are not the loaded ones if they failed
    turn: tuple[int, str, str]  # items, NPCs, the room, the zone; ties by id
    by_name: dict[str, list[tuple[int, Handler]]]  # each with its rank in the scripts
    has_thrown: bool = False  # a token that one of its own objects owns


Turn = tuple[Part, Handler]

# some: each on its own budget, a few at a time. all: likewise, but at once. nested: on the running budget.
Loading = Literal["some", "all", "nested"]

PREDEFINED = ("room", *FUNCTIONS)
GLOBALS = "globals"  # with an owner, the key under which a sleeper watches its script

_ABOUT_SELF = "about self"
_REST_FOR_A_STEP = 2e-6
HINTS = {"player": "It exists only in commands. In a join, name the owner: join *player.say(text)."}


class _Globals(Instance):
    """Wakes those who have read its globals, whenever its code has run and so may have changed them."""

    changes: Changes
    owner: Entity

    def account(self, budget: Budget, steps: int) -> None:
        if not self.changes.reading:  # or a sensor that calls a method would never let its script sleep
            self.changes.changed((self.owner, GLOBALS))
        super().account(budget, steps)


class Cast:
    def __init__(self, rules: "Rules") -> None:
        self._rules = rules
        self._world = rules.world
        self._journal = rules.world.journal
        self.parts: dict[Entity, Part] = {}
        # Only those with a script, a token or a timer. It lags the world until `follow` is called.
        self._spots: dict[Entity, Spot] = {}
        # By zone and token name, and then by room, by None for the zone, or under _ABOUT_SELF.
        self.listeners: dict[tuple[Zone, str], dict[Room | str | None, dict[Part, None]]] = {}

    def zone_of(self, owner: Entity) -> Zone | None:
        """The zone whose pool holds its tokens."""
        if owner not in self._spots and (zone := self._move(owner)):
            self._rules.tokens.arrive([(owner, zone)])
        return self._spots[owner].zone if owner in self._spots else None

    def part_of(self, owner: Entity) -> Part:
        if owner not in self.parts:
            self.zone_of(owner)
            self._journal.put(self.parts, owner, self._new_part(owner, ()))
        return self.parts[owner]

    def global_of(self, owner: Entity, name: str) -> Value | Missing:
        """Zones share no script state, so the globals of a script in another zone are not seen."""
        self._world.changes.read((owner, GLOBALS))
        part, asking = self.parts.get(owner), self._rules.chain.part
        if part is None or asking is None or self.zone_of(owner) is not self.zone_of(asking.owner):
            return MISSING
        return part.instance.get(self._rules.run, name)

    def predefined(self, owner: Entity, name: str) -> Value | Missing:
        """What a bare name means in code of `owner`, if it is no variable."""
        rules = self._rules
        if name in FUNCTIONS:
            return rules.function(name)
        face = rules.face_of(owner)
        if name != "room":
            return face.member(name)
        if isinstance(owner, Thing):
            self._world.changes.read(*face.whereabouts())
        # A thing that has just destroyed itself may still have something to say there.
        last = self._spots[owner].room if owner in self._spots else None
        return rules.face(self._world.room_of(owner) or last)

    def handlers_of_throws(self, zone: Zone, names: Iterable[str]) -> list[Turn]:
        groups = ((name, self.listeners.get((zone, name), {})) for name in names)
        return _in_turns((part, name) for name, group in groups for parts in group.values() for part in parts)

    def handlers_of_event(self, event: "Event") -> list[Turn]:
        """A hundred things that each wait for `item == self` cost no more than one."""
        group = self.listeners.get((event.zone, event.name), {})
        places = (event.room, None) if event.room else group.keys() - {_ABOUT_SELF}
        parts = [part for place in places for part in group.get(place, ())]
        mentioned = (self.parts.get(each) for each in (event.doer, *event.args) if isinstance(each, Entity))
        parts += (part for part in mentioned if part and part in group.get(_ABOUT_SELF, ()))
        return _in_turns((part, event.name) for part in parts)

    def involved(self, owners: Iterable[Entity]) -> list[Entity]:
        """Those among them, and among what they hold, for which `follow` has anything to do."""
        rules = self._rules
        return [
            each
            for owner in owners
            for each in (
                (owner, *owner.all_things()) if isinstance(owner, Holder) and owner.things else (owner,)
            )
            if each in self._spots
            or each.behaviour.scripts
            or each.behaviour.performs
            or each.id in rules.tokens.stored
            or each.id in rules.timers.alarms
            or (each.face is None and isinstance(each, Room | Thing) and rules.has_face(each))
        ]

    def follow(self, owners: Iterable[Entity], loading: Loading = "some") -> None:
        """Catch up with where they and what they hold now are, and with what their files now say."""
        involved = dict.fromkeys(self.involved(owners))
        arrivals = [(owner, zone) for owner in involved if (zone := self._move(owner))]
        for owner, _ in arrivals:
            self._rules.face_of(owner)
        self._rules.tokens.arrive(arrivals)
        for owner in involved:
            self._rules.timers.update(owner)
            self._rules.troupe.follow(owner)
        # The zone loads first and items last, so that each can use the methods of those round it.
        stale = sorted(filter(self._is_stale, involved), key=lambda owner: -_turn(owner)[0])
        if loading == "some":
            self._load_some(deque(stale))
            return
        for owner in filter(self._is_stale, stale):
            (self._load if loading == "all" else self._replace)(owner)

    def _is_stale(self, owner: Entity) -> bool:
        part = self.parts.get(owner)
        return owner in self._spots and owner.behaviour.scripts != (part.scripts if part else ())

    def _load_some(self, owners: deque[Entity]) -> None:
        """Hundreds of things can share a script, and players must not wait while all of them load it."""
        steps = 0
        while owners and steps < limits.LOADING_STEPS:
            if self._is_stale(owner := owners.popleft()):
                steps += limits.DEED_STEPS + self._load(owner)
        if owners:
            clock = self._world.clock
            rest = steps * _REST_FOR_A_STEP
            clock.at(clock.now() + rest, lambda: self._rules.act(self._load_some, owners))

    def _move(self, owner: Entity) -> Zone | None:
        """Gives the zone that it has newly come into, if any."""
        zone = self._world.zone_of(owner)
        old, new = self._spots.get(owner), Spot(zone, self._world.room_of(owner)) if zone else None
        if old == new:
            return None
        part = self.parts.get(owner)
        if old:
            self._journal.remove(self._spots, owner)
            if part:
                self._unlist(part, old)
            if old.zone is not zone:
                self._rules.tokens.leave(owner, old.zone)
                if part and part.has_thrown:
                    self._rules.tokens.move_thrown_by(part, old.zone, zone)
        if new:
            self._journal.put(self._spots, owner, new)
            if part:
                self._list(part, new)
        elif part:
            self._rules.timers.cancel_set_by(part)
            self._journal.remove(self.parts, owner)
            self._rules.reports.load_errors.pop(owner, None)
        return None if old and old.zone is zone else zone

    def _load(self, owner: Entity) -> int:
        """On a budget of its own. Gives the steps that it took."""
        self._rules.reports.load_errors.pop(owner, None)
        with self._rules.chain.own_budget():
            try:
                self._journal.attempt(self._replace, owner)
            except ScriptError as error:
                # Or every move would try it again.
                self._journal.assign(self.part_of(owner), "scripts", owner.behaviour.scripts)
                self._rules.reports.failed_to_load(owner, error)
            return limits.CHAIN_STEPS - self._rules.run.budget.left

    def _replace(self, owner: Entity) -> None:
        scripts = owner.behaviour.scripts
        rules, spot = self._rules, self._spots[owner]
        if old := self.parts.get(owner):
            self._unlist(old, spot)
            if old.has_thrown:
                rules.tokens.move_thrown_by(old, spot.zone, None)
            rules.timers.cancel_set_by(old)
        part = self._new_part(owner, scripts)
        self._journal.put(self.parts, owner, part)
        # The top level's first step finds the budget spent, if this has spent it.
        rules.run.budget.left -= 4 * sum(len(script.rules) for script in scripts)
        top_levels = [part.instance.register(rules.run, script) for script in scripts]
        for rank, handler in enumerate(part.instance.handlers):
            for name in handler.names:
                part.by_name.setdefault(name, []).append((rank, handler))
        self._list(part, spot)
        with rules.chain.playing(part, "loading"):
            for run_top_level in top_levels:
                run_top_level()

    def _new_part(self, owner: Entity, scripts: tuple[Script, ...]) -> Part:
        instance = _Globals(self._rules.face_of(owner), partial(self.predefined, owner), lambda: PREDEFINED)
        instance.changes, instance.owner, instance.hints = self._world.changes, owner, HINTS
        instance.scope = self._spots[owner].room if owner in self._spots else None
        return Part(owner, instance, scripts, _turn(owner), {})

    def _list(self, part: Part, spot: Spot) -> None:
        self._journal.assign(part.instance, "scope", spot.room)
        for name in part.by_name:
            by_room = self._journal.inner(self.listeners, (spot.zone, name))
            self._journal.put(self._journal.inner(by_room, _place_to_listen(part, name, spot)), part, None)

    def _unlist(self, part: Part, spot: Spot) -> None:
        for name in part.by_name:
            by_room = self.listeners[spot.zone, name]
            place = _place_to_listen(part, name, spot)
            self._journal.remove(by_room[place], part)
            self._journal.prune(by_room, place)
            self._journal.prune(self.listeners, (spot.zone, name))


def _in_turns(listening: Iterable[tuple[Part, str]]) -> list[Turn]:
    turns = {
        (part, handler): (part.turn, rank) for part, name in listening for rank, handler in part.by_name[name]
    }
    return sorted(turns, key=turns.__getitem__)


def _place_to_listen(part: Part, name: str, spot: Spot) -> Room | str | None:
    only_own = all(handler.rule.token_about_self == name for _, handler in part.by_name[name])
    return _ABOUT_SELF if only_own else spot.room


def _turn(owner: Entity) -> tuple[int, str, str]:
    if isinstance(owner, Thing):
        return int(owner.definition.is_npc), owner.definition.id, owner.id
    return 3 if isinstance(owner, Zone) else 2, owner.id, ""
