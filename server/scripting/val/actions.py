"""The plain deeds that a step comes to, and how each is done, in sight of players and with its events.

A deed names things as VAL does, and finds them only when it is done, so a changed world may refuse it.
The handlers of the command that a player would type get their turn first, and may refuse it or take it over.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from scripts.val.terms import Fact, Term
from scripts.val.writing import show
from server.actions import inventory, latches, movement
from server.scripting.val.names import Names
from server.text.english import a
from server.world.entities import Exit, Holder, Player, Thing
from server.world.messages import Refusal
from server.world.variables import Data

if TYPE_CHECKING:
    from server.scripting.runtime import Rules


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
class Turn:
    lock: Term
    verb: Literal["lock", "unlock"]


@dataclass(frozen=True, slots=True)
class SetVar:
    owner: str  # its id in the world
    name: str
    value: Data


@dataclass(frozen=True, slots=True)
class Keep:
    owner: str
    fact: Fact
    holds: bool | None


Deed = Walk | Take | Put | UseUp | Turn | SetVar | Keep


class Barred(Refusal):
    """A handler has kept the NPC from a deed. `what` is the deed, or for a walk the room and the exit."""

    def __init__(self, text: str, what: Hashable) -> None:
        super().__init__(text)
        self.what = what


def do(rules: "Rules", npc: Thing, deed: Deed) -> None:
    """Call it inside an attempt, which undoes whatever came before a refusal."""
    world = rules.world
    if world.room_of(npc) is None:
        raise Refusal("It is no longer in play.")
    names = Names(world, npc)
    match deed:
        case Walk(room):
            _walk(rules, npc, names, room)
        case Take(item, place):
            source = _place(npc, names, place)
            if isinstance(source, Thing):
                inventory.require_open(source)
            thing = _thing(names, item, source)
            words = f"{_words(thing)} from {_words(source)}" if isinstance(source, Thing) else _words(thing)
            if not _is_handled(rules, npc, deed, "take", words, lambda: thing.holder is npc):
                inventory.take(world, npc, thing)
        case Put(item, place):
            _put(rules, npc, deed, _thing(names, item, npc), _place(npc, names, place))
        case UseUp(item):
            thing = _thing(names, item, npc)
            world.tell_of(npc, f"uses up {a(thing.definition.name)}.")
            inventory.destroy(world, thing)
        case Turn():
            _turn(rules, npc, names, deed)
        case SetVar(id, name, value):
            if (owner := world.find(id)) is None:
                raise Refusal("What had that var is gone.")
            world.variables.set(owner, name, value)
        case Keep(id, fact, holds):
            rules.facts.set(id, fact, holds)


def _is_handled(
    rules: "Rules", npc: Thing, what: Hashable, verb: str, words: str, is_done: Callable[[], bool]
) -> bool:
    """Whether a handler has done it in place of the standard command."""
    try:
        is_handled = rules.command(npc, (verb,), words)
    except Refusal as refusal:
        raise Barred(str(refusal), what) from None
    if is_handled and not is_done():
        raise Barred(f"A handler of '{verb}' did something else.", what)
    return is_handled


def _missing(name: Term) -> Refusal:
    return Refusal(f"There is no {show(name, ' ')} here.")


def _words(named: Player | Thing) -> str:
    """What a player would type for it, for the handlers of a command."""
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


def _walk(rules: "Rules", npc: Thing, names: Names, name: Term) -> None:
    here, there = npc.room, names.room(name)
    exits = [exit for exit in here.exits.values() if exit.to is there]
    if not exits:
        raise Refusal(f"No way leads from here to {show(name, ' ')}.")
    exit = min(exits, key=lambda exit: (latches.latch_of(exit) == "locked", not exit.passable))
    way = here.address, exit.name
    if not exit.passable:
        _operate(rules, npc, way, "open", exit)
    if not _is_handled(rules, npc, way, exit.name, "", lambda: rules.world.room_of(npc) is not here):
        movement.walk(rules.world, npc, exit)


def _put(rules: "Rules", npc: Thing, deed: Put, thing: Thing, place: Holder) -> None:
    def is_handled(verb: str, more: str = "") -> bool:
        return _is_handled(rules, npc, deed, verb, _words(thing) + more, lambda: thing.holder is not npc)

    if isinstance(place, Player) or (isinstance(place, Thing) and place.definition.is_npc):
        if not is_handled("give", f" to {_words(place)}"):
            inventory.give(rules.world, npc, thing, place)
    elif isinstance(place, Thing):
        if not is_handled("put", f" in {_words(place)}"):
            inventory.put(rules.world, npc, thing, place)
    elif not is_handled("drop"):
        inventory.drop(rules.world, npc, thing)


def _turn(rules: "Rules", npc: Thing, names: Names, deed: Turn) -> None:
    for exit in npc.room.exits.values():
        if exit.door and names.of_door(exit.door.definition) == deed.lock:
            if deed.verb == "lock" and exit.passable:
                _operate(rules, npc, deed, "close", exit)
            _operate(rules, npc, deed, deed.verb, exit)
            return
    raise _missing(deed.lock)


def _operate(rules: "Rules", npc: Thing, what: Hashable, verb: latches.Verb, exit: Exit) -> None:
    before = latches.latch_of(exit)
    if not _is_handled(rules, npc, what, verb, exit.name, lambda: latches.latch_of(exit) != before):
        latches.operate(rules.world, npc, verb, exit)
