"""Converts between a script's values and the plain data that vars and tokens are stored as."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from scripts.budget import Budget
from scripts.errors import ScriptError, quote
from scripts.mogemoge import List, Map, Run, Value, describe
from scripts.mogemoge.limits import MAX_NAME
from server.scripting import limits
from server.scripting.mogemoge.proxies import EntityProxy, Proxies
from server.world.variables import Data, is_map


def to_data(budget: Budget, value: Value) -> Data:
    """Make plain data of a value, or raise ScriptError if it is too large or cannot be stored."""
    room = limits.DATA_SIZE

    def convert(value: Value, depth: int) -> Data:
        nonlocal room
        room -= stored_size(budget, value)
        if room < 0:
            raise ScriptError(f"what is stored can hold {limits.DATA_SIZE:,} characters, and this is larger")
        if value is None or isinstance(value, bool | int | float | str):
            return value
        if isinstance(value, EntityProxy):
            return {"id": value.owner.id}
        if not isinstance(value, List | Map):
            hint = "Numbers, text, lists, maps, players, things and rooms can. Keep this in a global."
            raise ScriptError(f"{describe(value)} like this cannot be stored in a var or a token", hint=hint)
        if depth == limits.DATA_DEPTH:
            raise ScriptError(f"stored maps and lists can nest {limits.DATA_DEPTH} deep, and these go deeper")
        if isinstance(value, Map):
            return {"map": [[convert(key, depth), convert(item, depth + 1)] for key, item in value.items()]}
        return [convert(item, depth + 1) for item in value.items]

    return convert(value, 0)


def stored_size(budget: Budget, value: Value) -> int:
    """Charge for storing a value, and return how many characters it counts as, without what it holds."""
    size = max(len(value), 4) if isinstance(value, str) else 4
    budget.charge(2 + size // 32)
    return size


def storable(variables: Mapping[str, Value]) -> dict[str, Data]:
    """Convert those of a script's variables that a var could hold, and leave out the others."""
    kept, budget = {}, Budget(limits.CHAIN_STEPS // 10)
    for name, value in variables.items():
        if isinstance(value, bool | int | float | str | List | Map | EntityProxy | None):
            with suppress(ScriptError):
                kept[name] = to_data(budget, value)
    return kept


def to_value(proxies: Proxies, data: Data, on_change: Callable[[Run], None] | None = None) -> Value:
    """Make a value of plain data. `on_change` hears of a change to any list or map in it."""
    if isinstance(data, list):
        return List([to_value(proxies, item, on_change) for item in data], on_change)
    if is_map(data):
        entries = ((to_value(proxies, key), to_value(proxies, item, on_change)) for key, item in data["map"])
        return Map(on_change).fill(entries)
    if isinstance(data, dict):
        return proxies.find(data["id"])
    value: Value = data
    return value


def checked_name(name: Value, what: str) -> str:
    """Return `name` if it can be the name of `what`, such as "a token", or raise ScriptError."""
    if not isinstance(name, str) or not name.isidentifier() or len(name) > MAX_NAME:
        shown = quote(name) if isinstance(name, str) else describe(name)
        raise ScriptError(f"the name of {what} is one word of up to {MAX_NAME} letters, not {shown}")
    return name
