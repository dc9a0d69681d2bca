"""Turns the world's values, such as a room's vars, into AP's texts and sets."""

from decimal import Decimal
from typing import Any

from scripts.ap.values import Value, as_text, from_number
from server.text.colours import without_colour
from server.world.variables import Data, is_map


def as_ap_value(value: Any) -> Value:
    if isinstance(value := _without_values(value), list):
        return tuple(dict.fromkeys(filter(None, map(as_ap_text, value))))
    return as_ap_text(value)


def as_ap_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value := _without_values(value), list):
        return as_text(tuple(map(as_ap_text, value)))
    if isinstance(value, dict):  # a room, a thing or a player
        return str(value["id"]).rpartition(":")[2].partition("#")[0]
    if isinstance(value, bool):
        return "true" if value else "false"
    return without_colour(value) if isinstance(value, str) else from_number(Decimal(str(value)))


def _without_values(data: Data) -> Data:
    """AP has no maps, and sees one as its keys."""
    return [key for key, _ in data["map"]] if is_map(data) else data
