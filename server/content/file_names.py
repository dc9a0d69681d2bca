"""Converts between a file's name, which is its path from the world's root, and what the file defines."""


def zone_of(name: str) -> str:
    """Returns the zone of a file or an address. It is empty for a file beside world.toml."""
    return name.partition("/")[0] if "/" in name else ""


def file_of(id: str) -> str:
    """Returns the file of a room's address, or of an id such as `item:town/lamp` or `room:town/inn`."""
    kind, _, address = id.partition(":")
    if kind in ("item", "npc") and address:
        return f"{address.replace('/', f'/{kind}s/', 1)}.toml"
    return f"{id.removeprefix('room:')}.toml"


def defined_by(name: str) -> tuple[str, str]:
    """Returns the kind of a TOML file, such as "room", and its address. Both are empty if it is misplaced."""
    match name.removesuffix(".toml").split("/"):
        case ["world"]:
            return "world", ""
        case [zone, "zone"]:
            return "zone", zone
        case [zone, room]:
            return "room", f"{zone}/{room}"
        case [zone, "items" | "npcs" as folder, id]:
            return folder.removesuffix("s"), f"{zone}/{id}"
    return "", ""
