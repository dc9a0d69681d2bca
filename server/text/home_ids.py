"""The ids of homes' zones, such as `~12`. No folder of a world can have such a name, so none can clash."""

import re

_ZONE = re.compile(r"~[0-9]+")
_IN_ID = re.compile(r"(?:\w+:)?(~[0-9]+)(?:/|$)")


def home_id(number: int) -> str:
    return f"~{number}"


def is_home(zone: str) -> bool:
    return _ZONE.fullmatch(zone) is not None


def home_in(id: str) -> str:
    """Return the home to which an address, or the id of an entity or a definition, belongs. Or else ""."""
    return found[1] if "~" in id and (found := _IN_ID.match(id)) else ""
