"""Checks the paths, such as `room.players`, to which a PDL program connects its sensors and actuators."""

from scripts.errors import Place, ScriptError, quote, suggest

_SCOPES = ("self", "room", "zone", "world")
_COUNTED = ("players", "items", "npcs")
BUILT_IN = (
    *(f"{scope}.{name}" for scope in ("self", "room") for name in _COUNTED),
    "zone.players",
    "world.players",
    "world.hour",
)


def split_path(kind: str, path: str, place: Place) -> tuple[str, str]:
    """Splits a path into its scope and name, or raises ScriptError. `kind` is "sensor" or "actuator"."""
    scope, _, name = path.partition(".")
    if scope not in _SCOPES or not name.isidentifier():
        hint = suggest(path, (f"{each}.{name or scope}" for each in _SCOPES[:3]))
        raise ScriptError(
            f"{quote(path)} is not a path", place, hint or "Write self.NAME, room.NAME or zone.NAME."
        )
    if path in BUILT_IN and kind == "actuator":
        raise ScriptError(f"{quote(path)} is built in, and can only be sensed", place)
    if path not in BUILT_IN and (scope == "world" or name in _COUNTED):
        hint = suggest(path, BUILT_IN) or f"These are built in: {', '.join(BUILT_IN)}."
        raise ScriptError(f"there is no source {quote(path)}", place, hint)
    return scope, name
