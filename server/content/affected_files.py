"""Works out which files an edit can affect, so that only those are linked again."""

from collections.abc import Collection

from server.content.definitions import WorldDefinition
from server.content.file_index import FileIndex
from server.content.file_search import folded
from server.text.matching import address_in


def affected_by(index: FileIndex, old: WorldDefinition, edited: Collection[str]) -> set[str] | None:
    """Names the TOML files to link again after an edit.

    None means all of them, which is needed when a file that others may name has been deleted, markup
    has been turned on or off, or a zone's confinement has changed.
    """
    if any(name not in index.files for name in edited) or index.has_markup != old.has_markup:
        return None
    for zone in (name.removesuffix("/zone.toml") for name in edited if name.endswith("/zone.toml")):
        if index.confinement([zone]) != (old.zones[zone].confined_to if zone in old.zones else None):
            return None
    names = {name for name in edited if name.endswith(".toml")}
    scripts = {name for name in edited if name not in names}
    heirs_edited = index.heirs_of(names)
    names.update(heirs_edited)
    if scripts:
        names.update(name for name, entry in index.entries.items() if not scripts.isdisjoint(entry.scripts))
    for name in (*edited, *heirs_edited):
        zone, _, id = (address := name.removesuffix(".toml")).partition("/")
        if id == "zone":  # its AP letters are part of each room's definition
            names.update(f"{each}.toml" for each in index.rooms if each.startswith(f"{zone}/"))
        elif entry := index.rooms.get(address):  # a door and a way back are shared with the room next door
            names.update(
                f"{folded(address_in(entry.zone_at(('exits', way)), exit.to))}.toml"
                for way, exit in entry.table.exits.items()
            )
            names.update(
                f"{exit.to}.toml"
                for exit in (old.rooms[address].exits.values() if address in old.rooms else ())
            )
    return names
