"""The objects that scripts get in a world that is split between nodes. They keep scripts to their own."""

from scripts.errors import ScriptError, quote
from scripts.mogemoge import Missing, Run, Value
from server.scripting.interface.objects import DoorObject, EntityObject, WorldObject

KNOWN_OF_REMOTE = ("id", "name")

_HINT = "A script can read only the id and the name of what is there, and move a player there."


class _Guarded(WorldObject):
    def has(self, name: str) -> bool:
        self._require_readable(name)
        return super().has(name)

    def get(self, run: Run, name: str) -> Value | Missing:
        self._require_readable(name)
        return super().get(run, name)

    def require_access(self, or_visitor: bool = False) -> None:
        self._require_local("it cannot be used")
        super().require_access(or_visitor)

    def _require_readable(self, name: str) -> None:
        # A home learns nothing of what is outside it, not even that it is on another node.
        if name not in KNOWN_OF_REMOTE and not self._runtime.execution.home:
            self._require_local(f"{quote(name)} is out of reach")

    def _require_local(self, consequence: str) -> None:
        if self._runtime.world.is_remote_or_leaving(self.subject):
            raise ScriptError(f"{self.text()} is on another node, so {consequence}", hint=_HINT)


class SplitEntityObject(_Guarded, EntityObject):  # type: ignore[misc]  # an entity's `get` is never MISSING
    pass


class SplitDoorObject(_Guarded, DoorObject):
    pass
