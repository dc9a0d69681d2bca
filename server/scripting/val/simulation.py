"""Works out on facts alone which actions a step's effects need, and whether the world would allow them.

The planner and the NPC both go through here, so a plan expects just what will happen.
"""

from collections.abc import Iterator, Sequence
from typing import Protocol

from scripts.val.facts import Change, Consequence, Situation, find
from scripts.val.formatting import brief, show
from scripts.val.pausable import Meter, Pausable
from scripts.val.relaxed_rules import SPARE_VARIABLES
from scripts.val.statements import OWN, WORLD
from scripts.val.terms import LIST, Fact, Key, Open, Pattern, Real, Slot, Term, is_list, key_of
from server.actions.inventory import MOST_HELD, MOST_IN_A_ROOM
from server.scripting.limits import DATA_SIZE, VARS
from server.scripting.val.actions import Action, DoCommand, Put, SetVar, StoreFact, Take, TurnKey, UseUp, Walk
from server.scripting.val.door_facts import DoorFacts
from server.scripting.val.names import NOWHERE, SELF, Names, is_lock
from server.world.entities import Entity, Thing
from server.world.refusal import Refusal
from server.world.world import World

DO_COMMAND = ("do_command", 1)  # in a world with kits, the effect that has the NPC type a line

# Facts that no script can name
PORTABLE = "\0portable"  # (Item)
TAKES_THINGS = "\0takes_things"  # (Place)
COPIES = "\0copies"  # (Item, Place, Count), only where there are several; at NOWHERE, in the whole world


def consequences(fact: Fact, holds: bool) -> Iterator[Consequence]:
    """Yield everything that simulating this effect could change, for the planner to estimate with."""

    def holding(item: Term) -> Fact:
        return "holding", Open((LIST, item))

    match fact:
        case ("at", _):
            yield Consequence(fact, holds)
            yield Consequence(("at", None), False)
        case ("holding", _):
            yield Consequence(("is_at", SPARE_VARIABLES[0], NOWHERE), provided=(holding(SPARE_VARIABLES[0]),))
        case ("is_at", thing, place):
            if holds and place == SELF:  # as a command that gets the thing says
                yield Consequence(holding(thing))
            if holds:
                yield Consequence(fact, provided=((TAKES_THINGS, place), holding(thing)))
            else:
                yield Consequence(holding(thing), provided=((PORTABLE, thing), fact))
                yield Consequence(fact, False, ((PORTABLE, thing),))
            # Last, because of two ways that fail equally early, the first is the one that @why reports.
            has_key = ("locks_key_is", thing, SPARE_VARIABLES[0]), holding(SPARE_VARIABLES[0])
            yield from [Consequence(("is_at", thing, None), result, has_key) for result in (True, False)]
        case ("var", owner, name, value):
            yield Consequence(("var", owner, name, None), False)
            yield Consequence(fact, holds)
            if type(value) in (Slot, Real):  # 4.0 is read back as 4
                yield Consequence(("var", owner, name, None), holds)


def _refusal(sentence: str, *names: Term) -> Refusal:
    return Refusal(sentence % tuple([brief(show(name, " ")) for name in names]))


class WorldView(Protocol):
    """What a simulation needs to know of the world, beside its facts."""

    world: World
    names: Names
    doors: DoorFacts
    store_owners: dict[int, str]

    @property
    def owned(self) -> frozenset[Key]: ...

    def owner(self, name: Term, meter: Meter) -> Pausable[Entity | None]: ...


class Simulation:
    def __init__(self, facts: WorldView, before: Situation, meter: Meter) -> None:
        self._facts, self._names, self._meter = facts, facts.names, meter
        self.now = before
        self.actions: list[Action] = []
        self._here: Term = None
        self._held: list[Term] = []

    def run(self, changes: Sequence[Change]) -> Pausable[None]:
        """Simulate the effects of one step, and collect its actions. Raises Refusal."""
        if self._facts.world.definition.kits and any(key_of(each.fact) == DO_COMMAND for each in changes):
            yield from self._do_commands(changes)
            return
        owned = {change.fact: change.holds for change in changes if key_of(change.fact) in self._facts.owned}
        if kept := [change for change in changes if change.fact not in owned]:
            self._keep(kept)
        if not owned:
            return
        ((_, self._here),) = yield from self._find("at", None)
        handles = any(fact[0] != "at" for fact in owned)
        if handles:
            ((_, before),) = yield from self._find("holding", None)
            self._held = list(before[1:])
        asserted = [fact for fact, holds in owned.items() if holds]
        for fact, holds in owned.items():
            if self._meter.spend(6 + len(self._held) // 8):
                yield
            match fact:
                case ("at", room) if holds:
                    yield from self._walk(room)
                case ("at", room) if room == self._here and not any(each[0] == "at" for each in asserted):
                    raise Refusal("It has to be somewhere.")
                case ("is_at", thing, place) if is_lock(thing):
                    if holds or (yield from self._find(*fact)):
                        yield from self._turn(thing, unlocks=holds == (place == NOWHERE))
                case ("is_at", thing, place):
                    yield from (self._put if holds else self._take)(thing, place)
                case ("var", owner, name, value):
                    if holds or not any(each[:3] == fact[:3] for each in asserted):
                        yield from self._set_var(owner, name, value, holds)
                case (name, *_) if name not in ("at", "holding"):
                    raise _refusal("Only the room files say what %s is true of.", name)
        if handles:
            wanted = [fact[1] for fact in asserted if fact[0] == "holding"]
            if wanted or ("holding", before) in owned:
                yield from self._hold_only(wanted[-1] if wanted else (LIST,))
            self._replace(("holding", before), ("holding", (LIST, *self._held)))

    def _do_commands(self, changes: Sequence[Change]) -> Pausable[None]:
        """Take a step that types lines. Its effects on the world say what they will do, and are not acted."""
        for change in changes:
            match change.fact:
                case ("do_command", line):
                    words = line[1:] if is_list(line) else [line]
                    typed = " ".join(word if type(word) is str else show(word, " ") for word in words)
                    self.actions.append(DoCommand(typed))
                case ("is_at", thing, place) if place == SELF:
                    ((_, held),) = yield from self._find("holding", None)
                    after = [*held, thing] if change.holds else list(held)
                    if not change.holds and thing in after[1:]:
                        del after[after.index(thing, 1)]
                    self._replace(("holding", held), ("holding", tuple(after)))
                case ("var", owner, name, _) if change.holds:
                    old = yield from self._find("var", owner, name, None)
                    self._replace(old[0] if old else None, change.fact)
                case fact if key_of(fact) in self._facts.owned:
                    self._replace(*((None, fact) if change.holds else (fact, None)))
                case _:
                    self._keep([change])

    def _find(self, name: str, *pattern: Term | None) -> Pausable[list[Fact]]:
        self._meter.budget.charge(5)
        return find(self.now, name, pattern, self._meter)

    def _replace(self, old: Fact | None, new: Fact | None) -> None:
        if old != new:
            self._meter.budget.charge(3 + len(self.now.differences) // 2)
            self.now = self.now.after([Change(fact, WORLD, fact is new) for fact in (old, new) if fact])

    def _keep(self, changes: list[Change]) -> None:
        """Store facts that are not read from the world. Retractions go first, to make room."""
        self.now = self.now.after(changes)
        final = {(fact, store): holds for fact, store, holds in changes}
        for (fact, store), holds in sorted(final.items(), key=lambda change: change[1]):
            is_known = store == OWN and fact in self.now.knowledge.facts
            self.actions.append(
                StoreFact(self._facts.store_owners[store], fact, None if holds == is_known else holds)
            )

    def _walk(self, goal: Term) -> Pausable[None]:
        came_from, rooms = {self._here: None}, [self._here]
        for room in rooms if self._names.room(goal) else ():
            for beyond, lock in self._facts.doors.ways_out(room):
                is_wanted = beyond not in came_from and goal not in came_from
                if is_wanted and (lock is None or (yield from self._find("is_at", lock, NOWHERE))):
                    came_from[beyond] = room
                    rooms.append(beyond)
            if self._meter.spend(8):
                yield
            if goal in came_from:
                break
        else:
            raise _refusal("No open way leads from %s to %s.", self._here, goal)
        route = [goal]
        while route[-1] != self._here:
            route.append(came_from[route[-1]])
        self.actions += [Walk(room) for room in route[-2::-1]]
        self._replace(("at", self._here), ("at", goal))
        self._here = goal

    def _turn(self, lock: Term, unlocks: bool) -> Pausable[None]:
        exit = self._names.exit(lock)
        if exit is None or exit.door is None:
            raise _refusal("There is no %s.", lock)
        if bool((yield from self._find("is_at", lock, NOWHERE))) == unlocks:
            return
        door = exit.door.definition
        rooms = list(dict.fromkeys(self._names.spell(room) for room, _ in door.sides))
        if self._here not in rooms:
            raise _refusal("%s is out of reach.", lock)
        if door.key is None or self._names.of_definition(door.key) not in self._held:
            raise _refusal("It does not hold the key to %s.", lock)
        self.actions.append(TurnKey(lock, "unlock" if unlocks else "lock"))
        changes = [
            Change(("is_at", lock, place), WORLD, unlocks == (place == NOWHERE))
            for place in (*rooms, NOWHERE)
        ]
        self.now = self.now.after(changes)

    def _take(self, item: Term, place: Term) -> Pausable[None]:
        if not (yield from self._find("is_at", item, place)):
            return
        if place == NOWHERE or not (yield from self._find(PORTABLE, item)):
            raise _refusal("%s cannot be picked up.", item)
        if place != self._here and not (yield from self._reach(place)).definition.container:
            raise _refusal("%s is not there for the taking.", item)
        if len(self._held) >= MOST_HELD:
            raise Refusal("It cannot carry any more.")
        self.actions.append(Take(item, place))
        self._held.append(item)
        yield from self._count(item, place, -1)

    def _put(self, item: Term, place: Term) -> Pausable[None]:
        if item not in self._held:
            if (yield from self._find("is_at", item, place)):
                return
            raise _refusal("It does not hold %s.", item)
        if place == NOWHERE:
            yield from self._use_up(item)
            return
        player = self._names.player(place)
        if player and not (yield from self._find("is_at", place, self._here)):
            raise _refusal("%s is out of reach.", place)
        holder = self._names.room(place) if place == self._here else player or (yield from self._reach(place))
        if isinstance(holder, Thing) and (not holder.definition.can_hold or holder.is_shut or place == item):
            raise _refusal("%s cannot take %s.", place, item)
        if holder and len(holder.things) >= (MOST_IN_A_ROOM if place == self._here else MOST_HELD):
            raise _refusal("There is no space left in %s.", place)
        self.actions.append(Put(item, place))
        self._held.remove(item)
        yield from self._count(item, place, +1)

    def _reach(self, name: Term) -> Pausable[Thing]:
        """Find a thing that is held or is here, or raise Refusal."""
        is_near = name in self._held or (yield from self._find("is_at", name, self._here))
        owner = (yield from self._facts.owner(name, self._meter)) if is_near and name != SELF else None
        if not isinstance(owner, Thing):
            raise _refusal("%s is out of reach.", name)
        return owner

    def _count(self, item: Term, place: Term, more: int) -> Pausable[None]:
        """Count a copy in or out. An item is at a place while any copy is, and nowhere once none exists."""
        fact = "is_at", item, place
        is_true = bool((yield from self._find(*fact)))
        several = yield from self._find(COPIES, item, place, None)
        before = several[0][3] if several else int(is_true != (place == NOWHERE))
        after = before + more
        self._replace(several[0] if several else None, (COPIES, item, place, after) if after > 1 else None)
        self._replace(fact if is_true else None, fact if (after > 0) != (place == NOWHERE) else None)

    def _use_up(self, item: Term) -> Pausable[None]:
        self.actions.append(UseUp(item))
        self._held.remove(item)
        yield from self._count(item, NOWHERE, -1)

    def _hold_only(self, wanted: Term) -> Pausable[None]:
        if not is_list(wanted):
            raise _refusal("What it holds is a list, and %s is not.", wanted)
        spare = self._held.copy()
        for item in wanted[1:]:
            if item not in spare:
                raise _refusal("It can hold only what it takes, and it has not taken %s.", item)
            spare.remove(item)
        for item in spare:
            yield from self._use_up(item)

    def _set_var(self, whose: Term, name: Term, value: Term, holds: bool) -> Pausable[None]:
        pattern: Pattern = (whose, name, None if holds else value)
        old = yield from self._find("var", *pattern)
        if not holds and not old:
            return
        owner = yield from self._facts.owner(whose, self._meter)
        if owner is None or not isinstance(name, str) or not name.isidentifier() or len(name) > 64:
            raise _refusal("%s cannot have a var %s.", whose, name)
        data = self._names.data(value) if holds else None
        is_full = not old and self._facts.world.variables.count(owner) >= VARS
        if is_full or len(str(data)) > DATA_SIZE:
            raise Refusal(f"One thing can have {VARS:,} vars, of {DATA_SIZE:,} characters each.")
        self.actions.append(SetVar(owner.id, name, data))
        self._replace(
            old[0] if old else None, ("var", whose, name, self._names.term(data)) if holds else None
        )
