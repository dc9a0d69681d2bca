"""The actions that a planned step comes to, and how an NPC does each one.

An action names things as VAL does, and finds them only when it is done, so a changed world may refuse it.
The handlers of the command that a player would type are tried first, and may refuse it or take it over.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from scripts.val.formatting import show
from scripts.val.terms import Fact, Term
from server.actions import inventory, latches, movement
from server.scripting.mogemoge.vetoes import Vetoed
from server.scripting.principal import OutsideZones, Zones, actions_within, is_within
from server.scripting.runtime import Runtime
from server.scripting.val.names import Names
from server.world.entities import Exit, Holder, Player, Thing
from server.world.refusal import Refusal
from server.world.variables import Data


@dataclass(frozen=True, slots=True)
class Walk:
    room: Term  # next door


@dataclass(frozen=True, slots=True)
class Take:
    item: Term
    place: Term  # this room, or a container at hand


@dataclass(frozen=True, slots=True)
class Put:
    item: Term
    place: Term  # this room, a container at hand, or someone who is here


@dataclass(frozen=True, slots=True)
class UseUp:
    item: Term


@dataclass(frozen=True, slots=True)
class TurnKey:
    lock: Term
    verb: Literal["lock", "unlock"]


@dataclass(frozen=True, slots=True)
class SetVar:
    owner: str  # its id in the world
    name: str
    value: Data


@dataclass(frozen=True, slots=True)
class StoreFact:
    owner: str
    fact: Fact
    holds: bool | None


@dataclass(frozen=True, slots=True)
class DoCommand:
    line: str


Action = DoCommand | Walk | Take | Put | UseUp | TurnKey | SetVar | StoreFact


class RefusedByHandler(Refusal):
    """A handler has refused an action. `what` is the action, or for a walk the room and the exit."""

    def __init__(self, text: str, what: Hashable) -> None:
        super().__init__(text)
        self.what = what


def do(runtime: Runtime, npc: Thing, action: Action, zones: Zones) -> None:
    """Do one action within those zones, or raise Refusal. The caller undoes whatever came before that."""
    world = runtime.world
    changed = world.find(action.owner) if isinstance(action, SetVar | StoreFact) else None
    if not (is_within(world, zones, npc) and is_within(world, zones, changed or npc)):
        raise OutsideZones
    with actions_within(world, zones), _vetoes_count_against(action):
        _do(runtime, npc, action)


@contextmanager
def _vetoes_count_against(what: Hashable) -> Iterator[None]:
    """Have the NPC plan without `what` for a while, if a `before_` handler refuses anything in this block."""
    try:
        yield
    except Vetoed as veto:
        raise RefusedByHandler(str(veto), what) from None


def _do(runtime: Runtime, npc: Thing, action: Action) -> None:
    world = runtime.world
    if world.room_of(npc) is None:
        raise Refusal("It is no longer in play.")
    names = Names(world, npc)
    match action:
        case Walk(room):
            _walk(runtime, npc, names, room)
        case Take(item, place):
            source = _place(npc, names, place)
            if isinstance(source, Thing):
                inventory.require_open(source)
            thing = _thing(names, item, source)
            words = f"{_words(thing)} from {_words(source)}" if isinstance(source, Thing) else _words(thing)
            if not _is_handled(runtime, npc, action, "take", words, lambda: thing.holder is npc):
                inventory.take(world, npc, thing)
        case Put(item, place):
            _put(runtime, npc, action, _thing(names, item, npc), _place(npc, names, place))
        case DoCommand(line):
            try:
                runtime.perform(npc, line)
            except Refusal as refusal:
                raise RefusedByHandler(str(refusal), action) from None
        case UseUp(item):
            inventory.use_up(world, npc, _thing(names, item, npc))
        case TurnKey():
            _turn(runtime, npc, names, action)
        case SetVar(id, name, value):
            if (owner := world.find(id)) is None:
                raise Refusal("What had that var is gone.")
            world.variables.write(owner, name, value)
        case StoreFact(id, fact, holds):
            runtime.facts.set(id, fact, holds)


def _is_handled(
    runtime: Runtime, npc: Thing, what: Hashable, verb: str, words: str, is_done: Callable[[], bool]
) -> bool:
    """Try the handlers of a verb. True if one has done the action in place of the standard command."""
    try:
        is_handled = runtime.verbs.run(npc, (verb,), words)
    except Refusal as refusal:
        raise RefusedByHandler(str(refusal), what) from None
    if is_handled and not is_done():
        raise RefusedByHandler(f"A handler of '{verb}' did something else.", what)
    return is_handled


def _missing(name: Term) -> Refusal:
    return Refusal(f"There is no {show(name, ' ')} here.")


def _words(named: Player | Thing) -> str:
    """Return what a player would type to name it."""
    return " ".join(named.keywords)


def _thing(names: Names, name: Term, holder: Holder) -> Thing:
    if (thing := names.among(holder.things, name)) is None:
        raise _missing(name)
    return thing


def _place(npc: Thing, names: Names, name: Term) -> Holder:
    place = names.owner(name)
    if place is npc.room or (isinstance(place, Player | Thing) and place.room is npc.room):
        assert isinstance(place, Holder)
        return place
    raise _missing(name)


def _walk(runtime: Runtime, npc: Thing, names: Names, name: Term) -> None:
    here, there = npc.room, names.room(name)
    exits = [exit for exit in here.exits.values() if exit.to is there]
    if not exits:
        raise Refusal(f"No way leads from here to {show(name, ' ')}.")
    exit = min(exits, key=lambda exit: (latches.latch_of(exit) == "locked", not exit.passable))
    way = here.address, exit.name
    with _vetoes_count_against(way):
        if not exit.passable:
            _operate(runtime, npc, way, "open", exit)
        if not _is_handled(runtime, npc, way, exit.name, "", lambda: runtime.world.room_of(npc) is not here):
            movement.walk(runtime.world, npc, exit)


def _put(runtime: Runtime, npc: Thing, action: Put, thing: Thing, place: Holder) -> None:
    def is_handled(verb: str, more: str = "") -> bool:
        return _is_handled(runtime, npc, action, verb, _words(thing) + more, lambda: thing.holder is not npc)

    if isinstance(place, Player) or (isinstance(place, Thing) and place.definition.is_npc):
        if not is_handled("give", f" to {_words(place)}"):
            inventory.give(runtime.world, npc, thing, place)
    elif isinstance(place, Thing):
        if not is_handled("put", f" in {_words(place)}"):
            inventory.put(runtime.world, npc, thing, place)
    elif not is_handled("drop"):
        inventory.drop(runtime.world, npc, thing)


def _turn(runtime: Runtime, npc: Thing, names: Names, action: TurnKey) -> None:
    for exit in npc.room.exits.values():
        if exit.door and names.of_door(exit.door.definition) == action.lock:
            if action.verb == "lock" and exit.passable:
                _operate(runtime, npc, action, "close", exit)
            _operate(runtime, npc, action, action.verb, exit)
            return
    raise _missing(action.lock)


def _operate(runtime: Runtime, npc: Thing, what: Hashable, verb: latches.Verb, exit: Exit) -> None:
    before = latches.latch_of(exit)
    if not _is_handled(runtime, npc, what, verb, exit.name, lambda: latches.latch_of(exit) != before):
        latches.operate(runtime.world, npc, verb, exit)
