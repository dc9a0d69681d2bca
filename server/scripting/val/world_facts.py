"""Shows the world to VAL's planner as facts, which are read only when they are asked for."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import ClassVar

from scripts.budget import Budget
from scripts.val import Agent, Facts, Step
from scripts.val.facts import SCAN_STEPS, Change, Consequence, Entry, Situation
from scripts.val.pausable import Meter, Pausable, finish, shared
from scripts.val.statements import OWN, WORLD, Rule
from scripts.val.steps import initial_situation
from scripts.val.terms import LIST, Fact, Key, Open, Pattern, Slot, Term, agree, key_of
from server.actions import perception
from server.content.definitions import WORLD_FACTS
from server.scripting.val.actions import Action, DoCommand, Put, Take, TurnKey
from server.scripting.val.door_facts import DoorFacts
from server.scripting.val.names import NOWHERE, Names, is_lock
from server.scripting.val.simulation import COPIES, PORTABLE, TAKES_THINGS, Simulation, consequences
from server.scripting.val.stored_facts import StoredFacts, topic
from server.world.entities import Entity, Room, Thing
from server.world.hooks import FIGURES
from server.world.refusal import Refusal
from server.world.world import World


def _paid(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Thin out the None that a loop yields for each thing that it passes over, to one in twenty."""
    passed = 0
    for entry in entries:
        passed += entry is None
        if entry is not None or passed % 20 == 0:
            yield entry


def _count_things(world: World, npc: Thing, copies: dict[str, list[Thing]]) -> Iterator[None]:
    """Fill in `copies`, bit by bit, with the things that the NPC knows of, by definition."""
    things, home = world.things, npc.home
    among = things.copies_of_all(world.definition.part(home).things) if home else things.by_id.values()
    for number, thing in enumerate(list(among)):
        if thing is not npc and perception.knows_of(world, npc, thing):
            copies.setdefault(thing.definition.id, []).append(thing)
        if number % 50 == 49:
            yield None


def _owner_of_shared_facts(world: World, zone: str) -> str:
    """Return the zone's id. If another node has that zone, this one keeps its own such facts apart."""
    if not world.share.is_remote(zone):
        return f"zone:{zone}"
    return f"zone:{min(filter(None, world.share.zones or ()))}/{zone}"


class WorldFacts(Facts):
    """The facts as one NPC sees them. It caches some, so make a new one for each search or check.

    `reads` collects the topics to subscribe to, to learn when any fact that was read changes.
    """

    owned = frozenset({*WORLD_FACTS, (COPIES, 3)})
    position = ("at", 1)
    ways = ("connects", 2)

    def __init__(
        self, world: World, npc: Thing, kept: StoredFacts, avoided: Collection[Hashable] = ()
    ) -> None:
        """`avoided` are actions to plan without, and exits, each as its room's address and its name."""
        self._avoided = avoided
        self.on_remote: Callable[[Entity], None] = lambda place: None  # hears of each that is asked about
        self.world, self._npc, self._kept = world, npc, kept
        self.names = names = Names(world, npc)
        self.spelling = names.spell
        self.store_owners = {OWN: npc.id, WORLD: _owner_of_shared_facts(world, names.zone)}
        self.reads: set[Hashable] = {npc}
        self._at = ("at", names.of(npc.room))
        self._holding = ("holding", (LIST, *map(names.of, npc.things)))
        self.doors = DoorFacts(world, npc, self.reads, avoided)
        self._copies: dict[str, list[Thing]] = {}
        self._uncounted = _count_things(world, npc, self._copies)

    def actions(self, agent: Agent, step: Step, budget: Budget) -> list[Action]:
        """Return the actions for a step that has just been checked."""
        simulation = Simulation(self, initial_situation(agent, self), Meter(budget))
        finish(simulation.run(step.changes))
        return simulation.actions

    def lookup(self, key: Key, pattern: Pattern) -> Iterable[Entry]:
        read = self._READERS.get(key)
        return read(self, *pattern) if read else self._kept_facts(key, pattern)

    def stores_of(self, fact: Fact) -> int:
        return sum([store for store in self.store_owners if self._kept_in(store, key_of(fact)).get(fact)])

    def has_forgotten(self, fact: Fact) -> bool:
        """Whether a fact of the agent's own knowledge is overruled, by the world or by a retraction."""
        return key_of(fact) in self.owned or self._kept_in(OWN, key_of(fact)).get(fact) is False

    def respell(self, term: Term) -> Term:
        return self.names.respell(term)

    def settle(self, before: Situation, changes: Sequence[Change], meter: Meter) -> Pausable[Situation | str]:
        simulation = Simulation(self, before, meter)
        try:
            yield from simulation.run(changes)
        except Refusal as refusal:
            return str(refusal)
        if self._avoided and any(
            isinstance(action, Take | Put | TurnKey | DoCommand) and action in self._avoided
            for action in simulation.actions
        ):
            return "A handler has refused that lately."
        return simulation.now

    def consequences(self, fact: Fact, holds: bool) -> Iterable[Consequence]:
        return consequences(fact, holds)

    def owner(self, name: Term, meter: Meter) -> Pausable[Entity | None]:
        """Find the entity with that name. Of the copies of a thing, one at hand comes first."""
        if (owner := self.names.owner(name)) is not None:
            return owner
        for _ in self._uncounted:
            if meter.spend(SCAN_STEPS):
                yield
        return next(iter(self._copies_of(name)), None)

    def _note_if_remote(self, name: Term | None) -> None:
        if self.world.is_split and (place := self.names.remote_place(name)):
            self.on_remote(place)

    # Stored facts

    def _kept_in(self, store: int, key: Key) -> Mapping[Fact, bool]:
        self.reads.add(topic(self.store_owners[store], key))
        return self._kept.of(self.store_owners[store], key)

    def _kept_facts(self, key: Key, pattern: Pattern) -> Iterable[Entry]:
        facts = [
            fact for store in self.store_owners for fact, holds in self._kept_in(store, key).items() if holds
        ]
        return (
            _paid(fact if agree(pattern, fact[1:]) else None for fact in facts) if len(facts) > 4 else facts
        )

    # Things and players

    def _copies_of(self, name: Term) -> list[Thing]:
        """List the copies of a thing. `_uncounted` must have been run to its end."""
        address = self.names.address(name)
        self.reads.update([f"item:{address}", f"npc:{address}"])
        return self._copies.get(f"item:{address}") or self._copies.get(f"npc:{address}", [])

    def _is_at(self, what: Term | None, place: Term | None) -> Iterator[Entry]:
        self._note_if_remote(place)
        if is_lock(what):
            yield from self.doors.lock_places(what)
        elif type(what) is tuple:
            self.reads.add(self.world.players.get(what[-1], "players"))
            if (player := self.names.player(what)) and perception.sees(self.world, self._npc, player):
                yield "is_at", what, self.names.of(player.room)
        elif room := self.names.room(place):
            yield from self._in_room(room, what)
        else:
            seen: set[Entry] = set()
            for fact in self._placements(what, place):
                yield None if fact in seen else fact
                seen.add(fact)
            if what is None:
                yield from self.doors.lock_places(None)
                self.reads.add("players")
                yield from [
                    ("is_at", self.names.of(each), self.names.of(each.room))
                    for each in perception.seen(self.world, self._npc, self.world.online.values())
                    if perception.knows_of(self.world, self._npc, each)
                ]

    def _in_room(self, room: Room, what: Term | None) -> Iterator[Entry]:
        self.reads.add(room)
        yield from [None] * (len(room.things) // 100)
        here = self.names.of(room)
        things = perception.things_in(self.world, self._npc, room)
        if what is not None:
            yield from [("is_at", what, here)] * bool(self.names.among(things, what))
            return
        definitions = dict.fromkeys([each.definition.id for each in things if each is not self._npc])
        yield from (("is_at", self.names.of_definition(each), here) for each in definitions)
        yield from [
            ("is_at", self.names.of(player), here)
            for player in perception.seen(self.world, self._npc, room.players)
        ]
        locks = [self.doors.lock_of(exit) for exit in room.exits.values() if exit.door]
        for lock in dict.fromkeys(filter(None, locks)):
            yield from self.doors.lock_places(lock)

    def _placements(self, what: Term | None, place: Term | None) -> Iterator[Entry]:
        """Yield an `is_at` fact for each copy of a thing."""
        holder = self.names.room(place) or self.names.player(place)
        things: Iterable[Thing] = holder.things.copy() if holder else ()
        if holder:
            self.reads.add(holder)
        else:
            yield from shared(self._uncounted)
            if what is None:
                self.reads.add("things")
            things = chain(*self._copies.values()) if what is None else self._copies_of(what)
            if not things and f"item:{self.names.address(what)}" in self.world.things.definitions:
                yield "is_at", what, NOWHERE
        for thing in things:
            if what is not None:
                self.reads.update([thing, *[each for each in thing.holders() if not isinstance(each, Room)]])
            inside = thing.holder if self._is_seen(thing) else None
            yield ("is_at", self.names.of(thing), self.names.of(inside)) if inside else None

    def _is_seen(self, thing: Thing) -> bool:
        return thing.holder is not self._npc and perception.could_find(self.world, self._npc, thing)

    def _several(self, item: Term, place: Term, _: None) -> Iterator[Entry]:
        count = 0
        if place == NOWHERE:
            yield from shared(self._uncounted)
            count = len(self._copies_of(item))
        elif room := self.names.room(place):
            definition = f"item:{self.names.address(item)}"
            things = perception.things_in(self.world, self._npc, room)
            count = sum([each.definition.id == definition for each in things])
        else:
            for fact in self._placements(item, place):
                count += fact == ("is_at", item, place)
                yield None
        if count > 1:
            yield COPIES, item, place, count

    def _portable(self, item: Term | None) -> Iterator[Entry]:
        definitions = self.world.things.definitions
        for definition in (
            definitions.values() if item is None else [definitions.get(f"item:{self.names.address(item)}")]
        ):
            yield (
                (PORTABLE, self.names.of_definition(definition.id))
                if definition and definition.portable
                else None
            )

    def _takes_things(self, place: Term | None) -> Iterator[Entry]:
        if place in (None, NOWHERE) or type(place) is tuple or self.names.room(place):
            yield Rule(Open((TAKES_THINGS, Slot(0))), (), 1)
            return
        yield from shared(self._uncounted)
        for thing in self._copies_of(place):
            yield (TAKES_THINGS, place) if thing.definition.can_hold and not thing.is_shut else None

    # Vars

    def _var(self, whose: Term | None, name: Term | None, value: Term | None) -> Iterator[Entry]:
        self._note_if_remote(whose)
        owner = None if whose is None else self.names.owner(whose)
        owners: Iterable[Entity] = [owner] if owner else []
        if owner is None:
            self.reads.update(
                ["things", "players"] if whose is None else ["players"] * (type(whose) is tuple)
            )
            yield from shared(self._uncounted)
            owners = self._copies_of(whose)[:1]
        if whose is None:
            self.reads.update([("var", name), *[FIGURES] * (name in self.world.hooks.properties)])
            world, room = self.world, self.world.room_of(self._npc)
            near = [*self._npc.things, *(room.things if room else ())]
            at_hand = {each.definition.id: each for each in near[::-1] if each is not self._npc}
            firsts = (at_hand.get(definition, copies[0]) for definition, copies in self._copies.items())
            owners = chain(
                [self._npc, *world.online.values(), *world.zones.values(), *world.rooms.values()], firsts
            )
        yield from _paid(
            fact for each in owners for fact in self._vars_of(each, name, is_named=whose is not None)
        )

    def _vars_of(self, owner: Entity, name: Term | None, is_named: bool) -> Iterator[Entry]:
        variables, npc = self.world.variables, self._npc
        if owner.home != npc.home or not perception.knows_of(self.world, npc, owner):
            yield None
            return
        for each in variables.all(owner) if name is None else [name] * isinstance(name, str):
            if is_named or name is None:
                self.reads.update(variables.topics(owner, each))
            if (data := variables.read(owner, each)) is not None:
                yield "var", self.names.of(owner), each, self.names.term(data)
        yield None

    _READERS: ClassVar[dict[Key, Callable[..., Iterable[Entry]]]] = {
        ("at", 1): lambda self, room: (self._at,),
        ("holding", 1): lambda self, items: (self._holding,),
        ("connects", 2): lambda self, *rooms: self.doors.connects(*rooms),
        ("is_at", 2): _is_at,
        ("key", 1): lambda self, key: self.doors.key(key),
        ("lock", 1): lambda self, lock: self.doors.lock(lock),
        ("locks_key_is", 2): lambda self, lock, key: self.doors.locks_key_is(lock, key),
        ("var", 3): _var,
        (COPIES, 3): _several,
        (PORTABLE, 1): _portable,
        (TAKES_THINGS, 1): _takes_things,
    }
