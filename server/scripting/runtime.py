"""The world's scripts as one object, which the rest of the server talks to."""

import logging
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

from db.rows import Saved
from scripts.errors import ScriptError
from scripts.mogemoge import Builtin, List, Run, Snippet, Token, Value
from server.content.definitions import ScriptedLetter
from server.scripting import limits
from server.scripting.interface.members import FUNCTIONS, INTERFACE, Refused
from server.scripting.interface.objects import DoorFace, Face
from server.scripting.mogemoge.event_queue import Chain, Event, Follow
from server.scripting.mogemoge.loader import Cast
from server.scripting.mogemoge.timers import Timers
from server.scripting.mogemoge.tokens import Tokens
from server.scripting.mogemoge.vars import Vars
from server.scripting.reports import Reports
from server.scripting.scheduler import Troupe
from server.scripting.timed_runner import Performer
from server.scripting.val.stored_facts import Kept
from server.world.entities import Actor, Entity, Exit, Player, Room, Thing, Zone
from server.world.messages import Refusal
from server.world.world import Argument, World

if TYPE_CHECKING:
    from server.scripting.ap.runner import Pilot

log = logging.getLogger(__name__)


class Rules:
    interface = INTERFACE

    def __init__(
        self,
        world: World,
        saved: Saved,
        seed: int | None,
        performers: Iterable[type[Performer]],
        perform: Callable[[Actor, str], None],
        pilot_of: Callable[[Player], "Pilot"],
    ) -> None:
        """`perform` does a world command. `pilot_of` gives the AP of a player who is logged in."""
        self.world = world
        self.confined: Player | None = None  # a builder whose typed code is running, and has only some zones
        self.started_at = world.clock.now()
        self.perform = perform
        self.pilot_of = pilot_of
        self.chain = Chain(self, seed)
        self.cast = Cast(self)
        self.vars = Vars(self)
        self.tokens = Tokens(self, saved.tokens)
        self.timers = Timers(self, saved.timers)
        self.reports = Reports(self)
        self.facts = Kept(world, saved.facts)
        self.troupe = Troupe(self, performers, saved.performers)
        self._faces: WeakValueDictionary[str, Face] = WeakValueDictionary()
        self._verbs_of_things: set[str] = set()

    @property
    def run(self) -> Run:
        return self.chain.run

    def start(self) -> None:
        self.cast.follow([*self.world.zones.values(), *self.world.rooms.values()], "all")
        with self.chain.own_budget(limits.STARTUP_STEPS):
            self.reloaded([])

    def reloaded(self, changed: Iterable[Entity]) -> None:
        """Load the scripts that are new, and leave the rest as they are."""
        plans = self.world.definition.things.values()
        self._verbs_of_things = {verb for plan in plans for verb in plan.behaviour.commands}
        self.troupe.reloaded()
        self.act(self.cast.follow, changed)

    # What the world tells us

    def happened(self, event: str, doer: Entity, room: Room | None, *args: Argument) -> None:
        zone = room.zone if room else doer
        assert isinstance(zone, Zone)
        # A job that is waiting may yet bring a listener in.
        if self.chain.jobs or (zone, event) in self.cast.listeners:
            self.chain.add(Event(event, doer, zone, room, args))

    def placed(self, owner: Entity) -> None:
        # What it holds is listed now, because a handler may take some of that away before the job is done.
        if involved := self.cast.involved([owner]):
            self.chain.add(Follow(involved))

    def destroyed(self, thing: Thing) -> None:
        for token in list(self.tokens.stored.get(thing.id, ())):
            self.tokens.dispose(thing, self.cast.zone_of(thing), token)
        for timer in list(self.timers.alarms.get(thing.id, ())):
            self.timers.cancel(thing.id, timer)
        self.facts.forget(thing.id)
        self.troupe.forget(thing)

    # Running

    def settle(self) -> int:
        """Fire the handlers for all that has happened. Gives the steps that the chain took."""
        return self._settle()[0]

    def catch_up(self) -> bool:
        """In the middle of a command, fire the handlers so far. False if the command had better end here."""
        chain = self.chain
        if chain.part or not chain.jobs:  # under a script's `do`, they wait as all that it causes does
            return True
        return chain.drain() and self.run.budget.left > limits.CHAIN_STEPS // 2

    def act(self, deed: Callable[..., object], *args: object) -> bool:
        """A deed that no player typed, with its handlers, as one transaction. False if those ran away."""
        journal = self.world.journal
        mark = journal.mark()
        try:
            deed(*args)
            return self._settle()[1]
        except Exception:
            journal.roll_back(mark)
            log.exception("a script met a fault in the server")
            self.settle()
            return False
        finally:
            journal.forget()

    def command(self, actor: Actor, words: Sequence[str], args: str) -> bool:
        """Give the handlers of a verb their turns. `words` are its names. False if every one passes."""
        room = actor.room
        if not self._verbs_of_things.isdisjoint(words):
            near = self._near(actor)
        elif room.definition.behaviour.commands or room.zone.definition.behaviour.commands:
            near = room, room.zone
        else:
            return False
        for owner in near:
            if commands := owner.behaviour.commands:
                code = next((commands[word] for word in words if word in commands), None)
                if code and self.world.zone_of(owner):  # or an earlier handler has destroyed it
                    passed = self.execute(owner, code, actor, args) is False
                    if not passed or self.world.room_of(actor) is not room:
                        return True
        return False

    def verbs_near(self, actor: Actor) -> set[str]:
        return {verb for owner in self._near(actor) for verb in owner.behaviour.commands}

    def letter(self, player: Player, letter: ScriptedLetter, argument: str, reg: str) -> Value:
        return self.execute(
            player.room.zone if letter.of_zone else player.room, letter.code, player, argument, reg
        )

    def execute(self, owner: Entity, code: Snippet, actor: Actor, *args: Value) -> Value:
        """A handler's code. Raises Refusal if it refuses or fails, and the caller then rolls back."""
        part = self.cast.part_of(owner)
        is_nested = self.run.depth > 0
        try:
            with self.chain.playing(part, "command"):
                return part.instance.execute(
                    self.run, code, [self.face_of(actor), self.face_of(actor.room), *args]
                )
        except Refused as refused:
            raise Refusal(str(refused)) from None
        except ScriptError as error:
            if is_nested:  # so that the script whose `do` led here fails too, and a spent budget stays spent
                raise
            self.reports.failed(part, error)
            raise Refusal("That did not work: a script here has a fault, which has been reported.") from None

    def post(self, event: Event) -> Token:
        args = [self.value(arg) for arg in event.args]
        return self.tokens.pools[event.zone].post(self.face_of(event.doer), event.name, args, event.room)

    def require_permission(self, subject: Entity | Exit) -> None:
        """Call it while a confined builder's code is running."""
        assert self.confined is not None
        places = (
            [self.world.rooms[room] for room, _ in subject.door.definition.sides]
            if isinstance(subject, Exit) and subject.door
            else [subject]
        )
        if not all(
            isinstance(each, Entity) and self.confined.may_build_in(self.world.zone_of(each))
            for each in places
        ):
            raise ScriptError("that is outside the zones in which you can build")

    # Values

    def face_of(self, owner: Entity) -> Face:
        if not isinstance(owner.face, Face):
            # Scripts may still hold the face of a room or thing that was away, and that is this one.
            face = self._faces.get(owner.id)
            if face and self.world.find(owner.id) is owner:
                self.world.journal.assign(face, "owner", owner)
            else:
                face = self._faces.setdefault(owner.id, Face(self, owner))
            owner.face = face
        return owner.face

    def has_face(self, owner: Entity) -> bool:
        return owner.id in self._faces

    def face(self, owner: Entity | None) -> Face | None:
        return self.face_of(owner) if owner else None

    def value(self, result: Any) -> Value:
        """What a function of the interface gave, as a script's value."""
        if isinstance(result, Entity):
            return self.face_of(result)
        if isinstance(result, Exit):
            if not isinstance(result.face, DoorFace):
                result.face = DoorFace(self, result)
            return result.face
        if isinstance(result, list):
            self.run.budget.charge(6 + 2 * len(result))
            return List([self.value(each) for each in result])
        value: Value = result
        return value

    def function(self, name: str) -> Builtin:
        member = FUNCTIONS[name]
        return Builtin(name, lambda run, args: self.value(member.function(self, None, *args)), member.arity)

    def _near(self, actor: Actor) -> Iterable[Entity]:
        """In their turns: what is carried, what is in the room, the room and its zone."""
        room = actor.room
        return (
            *actor.things,
            *sorted(room.things, key=lambda thing: thing.definition.is_npc),
            room,
            room.zone,
        )

    def _settle(self) -> tuple[int, bool]:
        if self.chain.is_idle:
            self.reports.send()
            return 0, True
        try:
            return self.chain.settle()
        finally:
            self.vars.end_chain()
            self.reports.send()
