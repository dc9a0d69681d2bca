"""Changes what the files say while the game runs: exits, and the names of rooms, things and zones."""

from db.rows import ExitRow
from server.world.entities import Entity, Room, Thing, Zone
from server.world.refusal import Refusal
from server.world.world import World

MOST_CHANGED_EXITS = 100  # of one room


def set_exit(world: World, room: Room, name: str, to: Room | None, is_hidden: bool = False) -> None:
    """Make an exit or lead it elsewhere, or with None remove it. Raises Refusal."""
    changes, rooms = world.exit_changes, world.definition.rooms
    changed = changes.rows.of(room.address)
    if to and name not in changed and len(changed) >= MOST_CHANGED_EXITS:
        raise Refusal(f"scripts can change {MOST_CHANGED_EXITS} exits of one room, and no more")
    old = room.exits.get(name)
    changes.record(rooms, ExitRow(room.address, name, to.address if to else None, is_hidden))
    ends = [room, *([old.to] if old else []), *([to] if to else [])]
    for each in dict.fromkeys(ends):
        world.redefine(each)


def rename(world: World, entity: Room | Thing | Zone, name: str | None) -> None:
    """Give it a name, or with None the one in its file."""
    if name == world.names.get(entity.id):
        return
    if name is None:
        del world.names[entity.id]
    else:
        world.names[entity.id] = name
    world.redefine(entity)


def undo_alterations(world: World, entity: Room | Thing | Zone) -> None:
    """Give it back the name and the exits that its file has."""
    rename(world, entity, None)
    if isinstance(entity, Room) and world.exit_changes.rows.of(entity.address):
        affected = world.exit_changes.affected_by(world.definition.rooms, entity.address)
        world.exit_changes.rows.clear(entity.address)
        for address in affected:
            world.redefine(world.rooms[address])


def describe_alterations(world: World, entity: Entity) -> list[str]:
    """Tell a builder how it differs from its file, and of a room's hidden exits."""
    lines = ["its name was set by a script"] if entity.id in world.names else []
    if isinstance(entity, Room):
        changed = world.exit_changes.rows.of(entity.address)
        for name, row in changed.items():
            state = "unlinked" if row.destination is None else f"linked to {row.destination}"
            is_waiting = row.destination is not None and row.destination not in world.rooms
            lines.append(f"exit {name}: {state} by a script{', but that room is missing' * is_waiting}")
        lines += (f"exit {name}: hidden" for name, exit in entity.exits.items() if exit.definition.is_hidden)
    return lines
