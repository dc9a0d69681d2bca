"""The properties and methods that kits add to the builder's interface."""

from functools import partial

from scripts.errors import ScriptError
from scripts.mogemoge import Value, describe
from server.scripting import limits
from server.scripting.interface.table import Member
from server.scripting.mogemoge.proxies import EntityProxy
from server.scripting.runtime import Runtime
from server.world.entities import Entity, Exit, Player, Thing
from server.world.hooks import KitMethod
from server.world.refusal import Refusal


def kit_member(runtime: Runtime, subject: Entity | Exit, name: str) -> Member | None:
    hooks = runtime.world.hooks
    if (found := hooks.properties.get(name)) and isinstance(subject, Entity):
        value = found.read(subject)
        return None if value is None else Member(lambda runtime, subject: value, 0, is_property=True)
    if (method := hooks.methods.get(name)) and isinstance(subject, Player | Thing):
        return Member(partial(_call, method), method.arity)
    return None


def assign_figure(runtime: Runtime, owner: Entity, name: str, value: Value) -> None:
    runtime.execution.charge(limits.ACTION_STEPS)
    try:
        runtime.world.variables.write(owner, name, _plain(value))
    except Refusal as refusal:
        raise ScriptError(f"assigning {name} was refused: {str(refusal).removesuffix('.')}") from None


def _call(method: KitMethod, runtime: Runtime, subject: Entity, *args: Value) -> object:
    runtime.execution.charge(limits.ACTION_STEPS)
    return method.call(subject, *map(_plain, args))


def _plain(value: Value) -> object:
    """Return a script's value as a kit takes it. A whole number is an int."""
    if isinstance(value, EntityProxy):
        value.require_access()
        return value.owner
    if not isinstance(value, bool | int | float | str | None):
        raise ScriptError(f"a kit cannot use {describe(value)}")
    return int(value) if isinstance(value, float) and value.is_integer() else value
