"""What a script gets when it reads, assigns or calls a member of a zone, room, thing, player or door."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable

from scripts.errors import ScriptError
from scripts.mogemoge import MISSING, Builtin, Method, Missing, Run, Value
from server.actions.alterations import rename
from server.scripting import limits
from server.scripting.interface.arguments import checked_line
from server.scripting.interface.kit_members import assign_figure, kit_member
from server.scripting.interface.members import INTERFACE
from server.scripting.mogemoge.proxies import EntityProxy, Proxy, kind_of
from server.scripting.mogemoge.runner import MogemogeRunner
from server.scripting.principal import allowed_zones, is_within, require_permission
from server.scripting.runtime import Runtime
from server.world.entities import Entity, Exit, Room, Thing, Zone
from server.world.refusal import Refusal

GLOBALS = "globals"  # with an owner, the topic of that owner's Mogemoge globals

# The methods of the first release, which scripts can read without calling them. This list never grows.
_FIRST_METHOD_NAMES = """
    after ap_value cancel close contents destroy dispose do door emote every exist exit exits find give
    is_driven lock move open players pursue pursuit reset room rooms save_event save_program say spawn tell
    throw unlock
"""
_FIRST_METHODS = frozenset(_FIRST_METHOD_NAMES.split())
_KNOWN_ANYWHERE = ("id", "name", "kind")  # the properties that a home can read of what is outside it


def global_of(runtime: Runtime, owner: Entity, name: str) -> Value | Missing:
    """Read a global of another entity's script. Zones share no script state, so it must be in this zone."""
    runtime.world.subscriptions.read((owner, GLOBALS))
    runner, asking = runtime.registry.get(owner, MogemogeRunner), runtime.execution.runner
    if (
        runner is None
        or asking is None
        or runtime.loader.zone_of(owner) is not runtime.loader.zone_of(asking.owner)
        # A list or an object in a global can be changed by any code that holds it.
        or not is_within(runtime.world, allowed_zones(runtime.run), owner)
    ):
        return MISSING
    return runner.machine.get(runtime.run, name)


class WorldObject(Proxy):
    """A proxy that has the members of the builder's interface."""

    def __init__(self, runtime: Runtime, subject: Entity | Exit) -> None:
        self._runtime = runtime
        self._members = INTERFACE[kind_of(subject)]

    @abstractmethod
    def topics(self) -> Iterable[Hashable]:
        """Return what would have to change for a property or a method to give another answer."""

    def has(self, name: str) -> bool:
        return False

    def get(self, run: Run, name: str) -> Value | Missing:
        return self.member(name)

    def member(self, name: str) -> Value | Missing:
        runtime = self._runtime
        member = self._members.get(name) or kit_member(runtime, self.subject, name)
        if member is None:
            return MISSING
        if runtime.world.subscriptions.reading:
            runtime.world.subscriptions.read(*self.topics())
        if member.is_property:
            if runtime.execution.home and name not in _KNOWN_ANYWHERE and not self._is_in_the_home():
                return None
            return runtime.proxies.value(member.function(runtime, self.subject))

        def call(run: Run, args: list[Value]) -> Value:
            self.require_access(member.for_visitors)
            journal = runtime.world.journal
            undo, told = journal.mark(), journal.times_told
            try:
                result = member.function(runtime, self.subject, *args)
            except Refusal as refusal:
                raise ScriptError(f"{name}() was refused: {str(refusal).removesuffix('.')}") from None
            run.budget.charge(3 + 2 * (journal.mark() - undo) + journal.characters_told(told) // 8)
            return runtime.proxies.value(result)

        return runtime.run.with_principals(Builtin(name, call, member.arity))

    def require_access(self, or_visitor: bool = False) -> None:
        require_permission(self._runtime.world, self._runtime.run, self.subject, or_visitor)

    def _is_in_the_home(self) -> bool:
        """Whether it is where the running home can see it. So no home can watch a visitor who has left."""
        subject, home = self.subject, self._runtime.execution.home
        if isinstance(subject, Exit):
            return subject.to.home == home
        room = self._runtime.world.room_of(subject)
        return home in (subject.home, room and room.home)

    def text(self) -> str:
        return str(self.member("name"))


class EntityObject(WorldObject, EntityProxy):
    """A zone, a room, a thing or a player, as a script sees it.

    A name means the first of these that exists: a var, a property, a method of the entity's script, a
    built-in method, a global of its script, a kit's property, and nil. A method that was added later is found
    only by a call, so that `room.link` is still a var that may be unset, and no script changes its meaning.
    """

    def __init__(self, runtime: Runtime, owner: Entity) -> None:
        super().__init__(runtime, owner)
        self.owner = owner

    @property
    def subject(self) -> Entity:
        return self.owner

    def topics(self) -> Iterable[Hashable]:
        return (self.owner, *self.owner.holders()) if isinstance(self.owner, Thing) else (self.owner,)

    def has(self, name: str) -> bool:
        return self._has_var(name) or (name == "description" and name in self._members)

    def get(self, run: Run, name: str) -> Value:
        run.budget.charge(2)
        if self._has_var(name):
            return self._runtime.vars.read(self.owner, name)
        own = MISSING if self._is_property(name) else global_of(self._runtime, self.owner, name)
        is_built_in = name in self._members and (name in _FIRST_METHODS or self._is_property(name))
        value = own if isinstance(own, Method) or not is_built_in else self.member(name)
        if value is MISSING and name in self._runtime.world.hooks.properties:
            value = self.member(name)
        return None if value is MISSING else value

    def fallback_method(self, name: str) -> Value | Missing:
        return MISSING if name in _FIRST_METHODS or self._is_property(name) else self.member(name)

    def set(self, run: Run, name: str, value: Value) -> None:
        self.require_access()
        if name == "description":
            if not isinstance(value, str | None):
                raise ScriptError("a description is a text, or nil for the one in the file")
        elif name == "name" and isinstance(self.owner, Room | Thing | Zone) and not self._has_var(name):
            run.budget.charge(
                limits.ACTION_STEPS + (len(self.owner.rooms) if isinstance(self.owner, Zone) else 0)
            )
            rename(self._runtime.world, self.owner, None if value is None else checked_line(value, "a name"))
            return
        elif self._is_property(name) and not self._has_var(name):
            raise ScriptError(f"the {name} of {self.text()} cannot be assigned", hint="Choose another name.")
        elif self._is_a_kits(name):
            assign_figure(self._runtime, self.owner, name, value)
            return
        self._runtime.vars.write(self.owner, name, value)

    def names(self) -> Iterable[str]:
        return [*self._members, *filter(self._has_var, self._runtime.world.variables.all(self.owner))]

    def require_access(self, or_visitor: bool = False) -> None:
        if not self._runtime.world.exists(self.owner):
            raise ScriptError(f"{self.text()} no longer exists")
        super().require_access(or_visitor)

    def _is_a_kits(self, name: str) -> bool:
        is_figure = self._runtime.world.variables.writer(self.owner, name) is not None
        return is_figure and global_of(self._runtime, self.owner, name) is MISSING

    def _has_var(self, name: str) -> bool:
        runtime = self._runtime
        # No var is seen across the border of a home, in either direction.
        return self.owner.home == runtime.execution.home and runtime.world.variables.has(self.owner, name)

    def _is_property(self, name: str) -> bool:
        return name in self._members and self._members[name].is_property


class DoorObject(WorldObject):
    """One side of a door, as a script sees it. It has no vars and owns no tokens."""

    def __init__(self, runtime: Runtime, exit: Exit) -> None:
        super().__init__(runtime, exit)
        self._exit = exit

    @property
    def subject(self) -> Exit:
        return self._exit

    def topics(self) -> Iterable[Hashable]:
        return self._exit.door.definition.sides if self._exit.door else ()

    def set(self, run: Run, name: str, value: Value) -> None:
        raise ScriptError("a door has no vars", hint="Use open(), close(), lock() and unlock().")

    def names(self) -> Iterable[str]:
        return self._members
