"""Whose script is loaded, where each owner counts as being, and which handlers name which tokens."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from scripts.errors import ScriptError
from scripts.mogemoge import MISSING, Handler, Instance, Missing, Script, Value
from server.bindings.mogemoge.interface import FUNCTIONS
from server.world.model import Holder, Owner, Room, Thing, Zone

if TYPE_CHECKING:
    from server.bindings.mogemoge.rules import Rules


class Spot(NamedTuple):
    zone: Zone
    room: Room | None  # None for the zone itself


@dataclass(eq=False, slots=True)
class Part:
    """One owner's loaded script. An owner that has only commands gets an empty one, for their globals."""

    owner: Owner
    instance: Instance
    script: Script | None  # the newest that was tried, which is not the loaded one if it failed
    turn: tuple[int, str, str]  # items, NPCs, the room, the zone; ties by id
    by_name: dict[str, list[Handler]]


class Cast:
    def __init__(self, rules: "Rules") -> None:
        self._rules = rules
        self._world = rules.world
        self._journal = rules.world.journal
        self.parts: dict[Owner, Part] = {}
        # Only those with a script, a token or a timer. It lags the world until `follow` is called.
        self._spots: dict[Owner, Spot] = {}
        self.listeners: dict[tuple[Zone, str], dict[Room | None, dict[Part, None]]] = {}

    def zone_of(self, owner: Owner) -> Zone | None:
        """The zone whose pool holds its tokens."""
        if owner not in self._spots and (zone := self._move(owner)):
            self._rules.tokens.arrive([(owner, zone)])
        return self._spots[owner].zone if owner in self._spots else None

    def part_of(self, owner: Owner) -> Part:
        if owner not in self.parts:
            self.zone_of(owner)
            self._journal.put(self.parts, owner, self._new_part(owner, None))
        return self.parts[owner]

    def global_of(self, owner: Owner, name: str) -> Value | Missing:
        """Zones share no script state, so the globals of a script in another zone are not seen."""
        part, asking = self.parts.get(owner), self._rules.chain.part
        if part is None or asking is None or self.zone_of(owner) is not self.zone_of(asking.owner):
            return MISSING
        return part.instance.get(self._rules.run, name)

    def handlers_for(self, zone: Zone, room: Room | None, names: Iterable[str]) -> list[tuple[Part, Handler]]:
        """Those that name one of `names`, in their turns: of one room and its zone, or of the whole zone."""
        found: dict[Part, dict[Handler, None]] = {}
        for name in names:
            by_room = self.listeners.get((zone, name), {})
            for parts in (by_room.get(room, ()), by_room.get(None, ())) if room else by_room.values():
                for part in parts:
                    found.setdefault(part, {}).update(dict.fromkeys(part.by_name[name]))
        return [
            (part, handler)
            for part in sorted(found, key=lambda part: part.turn)
            for handler in sorted(found[part], key=lambda handler: handler.place.offset)
        ]

    def is_involved(self, owner: Owner) -> bool:
        """Whether `follow` has anything to do for it, not counting what it holds."""
        rules = self._rules
        return (
            owner in self._spots
            or owner.behaviour.script is not None
            or owner.id in rules.tokens.stored
            or owner.id in rules.timers.alarms
        )

    def follow(self, owners: Iterable[Owner], spawning: bool = False) -> None:
        """Catch up with where they and what they hold now are, and with what their files now say.

        Each script loads on a budget of its own, unless a script is `spawning` its owner.
        """
        involved = {
            each: None for owner in owners for each in _with_contents(owner) if self.is_involved(each)
        }
        arrivals = [(owner, zone) for owner in involved if (zone := self._move(owner))]
        self._rules.tokens.arrive(arrivals)
        for owner in involved:
            self._rules.timers.update(owner)
        # The zone loads first and items last, so that each can use the methods of those round it.
        for owner in sorted(involved, key=lambda owner: -_turn(owner)[0]):
            part = self.parts.get(owner)
            if owner in self._spots and owner.behaviour.script is not (part.script if part else None):
                self._load(owner, spawning)

    def _move(self, owner: Owner) -> Zone | None:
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
                if part:
                    self._rules.tokens.drop_thrown_by(part, old.zone)
        if new:
            self._journal.put(self._spots, owner, new)
            if part:
                self._list(part, new)
        elif part:
            self._rules.timers.cancel_set_by(part)
            self._journal.remove(self.parts, owner)
            self._rules.reports.load_errors.pop(owner, None)
        return None if old and old.zone is zone else zone

    def _load(self, owner: Owner, spawning: bool) -> None:
        script, chain = owner.behaviour.script, self._rules.chain
        self._rules.reports.load_errors.pop(owner, None)
        if spawning:
            self._replace(owner, script)
            return
        try:
            with chain.own_budget():
                self._journal.attempt(self._replace, owner, script)
        except ScriptError as error:
            self._journal.assign(self.part_of(owner), "script", script)  # or every move would try it again
            self._rules.reports.failed_to_load(owner, error)

    def _replace(self, owner: Owner, script: Script | None) -> None:
        rules, spot = self._rules, self._spots[owner]
        if old := self.parts.get(owner):
            self._unlist(old, spot)
            rules.tokens.drop_thrown_by(old, spot.zone)
            rules.timers.cancel_set_by(old)
        part = self._new_part(owner, script)
        self._journal.put(self.parts, owner, part)
        if script:
            rules.run.budget.left -= 4 * len(script.rules)  # the top level's first step finds it spent
            run_top_level = part.instance.register(rules.run, script)
            for handler in part.instance.handlers:
                for name in handler.names:
                    part.by_name.setdefault(name, []).append(handler)
            self._list(part, spot)
            with rules.chain.playing(part, "loading"):
                run_top_level()

    def _new_part(self, owner: Owner, script: Script | None) -> Part:
        rules, face = self._rules, self._rules.face_of(owner)

        def predefined(name: str) -> Value | Missing:
            if name in FUNCTIONS:
                return rules.function(name)
            if name == "room":
                # A thing that has just destroyed itself may still have something to say there.
                last = self._spots[owner].room if owner in self._spots else None
                return rules.face(self._world.room_of(owner) or last)
            return face.member(name)

        instance = Instance(face, predefined, lambda: ("room", *FUNCTIONS))
        instance.scope = self._spots[owner].room if owner in self._spots else None
        return Part(owner, instance, script, _turn(owner), {})

    def _list(self, part: Part, spot: Spot) -> None:
        self._journal.assign(part.instance, "scope", spot.room)
        for name in part.by_name:
            by_room = self._ensure(self.listeners, (spot.zone, name))
            self._journal.put(self._ensure(by_room, spot.room), part, None)

    def _unlist(self, part: Part, spot: Spot) -> None:
        for name in part.by_name:
            by_room = self.listeners[spot.zone, name]
            self._journal.remove(by_room[spot.room], part)
            if not by_room[spot.room]:
                self._journal.remove(by_room, spot.room)
            if not by_room:
                self._journal.remove(self.listeners, (spot.zone, name))

    def _ensure(self, mapping: dict[Any, Any], key: object) -> Any:
        if key not in mapping:
            self._journal.put(mapping, key, {})
        return mapping[key]


def _with_contents(owner: Owner) -> Iterable[Owner]:
    return (owner, *owner.all_things()) if isinstance(owner, Holder) else (owner,)


def _turn(owner: Owner) -> tuple[int, str, str]:
    if isinstance(owner, Thing):
        return int(owner.plan.is_npc), owner.plan.definition, owner.id
    return 3 if isinstance(owner, Zone) else 2, owner.id, ""
