"""The objects through which scripts see zones, rooms, things, players and doors."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from scripts.errors import ScriptError
from scripts.mogemoge import MISSING, Builtin, HostObject, Method, Missing, Run, Value
from server.world.entities import Entity, Exit, Player, Room, Thing, Zone
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.scripting.runtime import Rules

Kind = Literal["zone", "room", "player", "npc", "item", "door"]


@dataclass(frozen=True, slots=True)
class Member:
    """A property or a method. Its function gets the rules and the subject before any arguments."""

    function: Callable[..., Any]
    arity: int | None  # None takes any number
    is_property: bool = False


class BaseFace(HostObject):
    def __init__(self, rules: "Rules", kind: Kind) -> None:
        self.rules = rules
        self.kind = kind
        self.members = rules.interface[kind]

    @property
    @abstractmethod
    def subject(self) -> Entity | Exit: ...

    @abstractmethod
    def whereabouts(self) -> Iterable[Hashable]:
        """What would have to change for a property or a method to give another answer."""

    def member(self, name: str) -> Value | Missing:
        member = self.members.get(name)
        if member is None:
            return MISSING
        if self.rules.world.changes.reading:
            self.rules.world.changes.read(*self.whereabouts())
        if member.is_property:
            return self.rules.value(member.function(self.rules, self.subject))

        def call(run: Run, args: list[Value]) -> Value:
            self.require_access()
            journal = self.rules.world.journal
            undo, told = journal.mark(), journal.times_told
            try:
                result = member.function(self.rules, self.subject, *args)
            except Refusal as refusal:
                raise ScriptError(f"{name}() was refused: {str(refusal).removesuffix('.')}") from None
            run.budget.charge(3 + 2 * (journal.mark() - undo) + journal.characters_told(told) // 8)
            return self.rules.value(result)

        return Builtin(name, call, member.arity)

    def require_access(self) -> None:
        """Raises ScriptError if the running code may not use the subject."""
        if self.rules.confined:
            self.rules.require_permission(self.subject)

    def text(self) -> str:
        return str(self.member("name"))


class Face(BaseFace):
    """A name means the first of: a var, a property, a method of its script, one of ours, a global, nil.

    So a later version can add to the interface without changing what any script means.
    """

    def __init__(self, rules: "Rules", owner: Entity) -> None:
        super().__init__(rules, _kind_of(owner))
        self.owner = owner

    @property
    def subject(self) -> Entity:
        return self.owner

    def whereabouts(self) -> Iterable[Hashable]:
        return (self.owner, *self.owner.holders()) if isinstance(self.owner, Thing) else (self.owner,)

    def has(self, name: str) -> bool:
        return self._has_var(name) or (name == "description" and name in self.members)

    def get(self, run: Run, name: str) -> Value:
        run.budget.charge(2)
        if self._has_var(name):
            return self.rules.vars.read(self.owner, name)
        if self._is_property(name):
            own: Value | Missing = MISSING
        else:
            own = self.rules.cast.global_of(self.owner, name)
        value = own if isinstance(own, Method) or name not in self.members else self.member(name)
        return None if value is MISSING else value

    def set(self, run: Run, name: str, value: Value) -> None:
        self.require_access()
        if name == "description":
            if not isinstance(value, str | None):
                raise ScriptError("a description is a text, or nil for the one in the file")
        elif self._is_property(name) and not self._has_var(name):
            raise ScriptError(f"the {name} of {self.text()} cannot be assigned", hint="Choose another name.")
        self.rules.vars.write(self.owner, name, value)

    def names(self) -> Iterable[str]:
        return [*self.members, *self.rules.world.variables.all(self.owner)]

    def require_access(self) -> None:
        if self.rules.world.find(self.owner.id) is not self.owner:
            raise ScriptError(f"{self.text()} no longer exists")
        super().require_access()

    def _has_var(self, name: str) -> bool:
        return self.rules.world.variables.has(self.owner, name)

    def _is_property(self, name: str) -> bool:
        return name in self.members and self.members[name].is_property


class DoorFace(BaseFace):
    """One side of a door. It has no vars and owns no tokens."""

    def __init__(self, rules: "Rules", exit: Exit) -> None:
        super().__init__(rules, "door")
        self.exit = exit

    @property
    def subject(self) -> Exit:
        return self.exit

    def whereabouts(self) -> Iterable[Hashable]:
        return self.exit.door.definition.sides if self.exit.door else ()

    def has(self, name: str) -> bool:
        return False

    def get(self, run: Run, name: str) -> Value | Missing:
        return self.member(name)

    def set(self, run: Run, name: str, value: Value) -> None:
        raise ScriptError("a door has no vars", hint="Use open(), close(), lock() and unlock().")

    def names(self) -> Iterable[str]:
        return self.members


def _kind_of(owner: Entity) -> Kind:
    if isinstance(owner, Thing):
        return "npc" if owner.definition.is_npc else "item"
    kinds: dict[type[Entity], Kind] = {Zone: "zone", Room: "room", Player: "player"}
    return kinds[type(owner)]
