"""Completes and looks up the ids that scripts write."""

from scripts.errors import ScriptError, quote
from server.content.definitions import WorldDefinition
from server.scripting.mogemoge.proxies import EntityProxy
from server.scripting.runtime import Runtime
from server.text.matching import address_in
from server.world.entities import Entity, Room, Zone


def full_id(runtime: Runtime, id: str) -> str:
    """Complete an id. One without a zone means the zone of the file that names the running script."""
    owner, place = _calling_owner(runtime), runtime.run.call_place
    inherited_from = owner.behaviour.foreign_code.get(place.source.name) if place else None
    return address_in(inherited_from or owner.public_id.partition("/")[0], id)[:500]


def author(runtime: Runtime) -> str:
    """Return the id of the entity whose script holds the running line."""
    return _calling_owner(runtime).public_id


def _calling_owner(runtime: Runtime) -> Entity:
    caller = runtime.run.caller
    assert caller is not None and isinstance(caller.receiver, EntityProxy)
    return caller.receiver.owner


def known_part(runtime: Runtime) -> WorldDefinition:
    """Return all that the running code can name: its home, or else the world without its homes."""
    return runtime.world.definition.part(runtime.execution.home)


def room_named(runtime: Runtime, zone: Zone | None, id: str) -> Room:
    address = address_in(zone.definition.id, id)[:500] if zone else full_id(runtime, id)
    if address not in (known := known_part(runtime)).rooms:
        if numbered := known.address_of_vnum("room", id, address.partition("/")[0]):
            return runtime.world.rooms[numbered]
        raise ScriptError(f"there is no room {quote(id)}", hint=runtime.run.suggest(address, known.rooms))
    return runtime.world.rooms[address]
