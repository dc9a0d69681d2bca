"""How rooms, things and people look."""

from functools import lru_cache

from server.text import english
from server.world.entities import Exit, Holder, Player, Room, Thing
from server.world.messages import Message
from server.world.world import World

_NAMED_IN_A_CROWD = 30


def show_room(world: World, player: Player, is_passing: bool = False) -> None:
    if player.link is None:
        return
    room = player.room
    description = world.variables.description(room, room.definition.description)
    view: list[Message] = [(room.definition.name, "title"), (description, "plain")]
    if atmosphere := world.variables.get(room, "atmosphere"):
        view.append((str(atmosphere), "plain"))
    if is_passing and player.choices and "brief" in player.chosen("setting"):
        del view[1:]
    people = [other.name for other in room.players if other is not player]
    if room.things:
        if items := [
            english.a(thing.definition.name) for thing in room.things if not thing.definition.is_npc
        ]:
            view.append((f"You see {english.listed(items)}.", "things"))
        people = [
            english.a(thing.definition.name) for thing in room.things if thing.definition.is_npc
        ] + people
    if people:
        view.append((_company(people), "people"))
    view.append((room.definition.doorless_exits or _exits_line(room), "exits"))
    world.journal.tell((player.link,), view)


def describe_thing(world: World, thing: Thing) -> str:
    lines = [world.variables.description(thing, thing.definition.description)]
    if thing.definition.container:
        lines.append(describe_inside(thing))
    elif thing.things:
        lines.append(english.sentence(f"{thing.name} carries {contents(thing)}."))
    return "\n".join(lines)


def describe_inside(container: Thing) -> str:
    if container.is_shut:
        return f"It is {container.latch}."
    return f"It holds {contents(container)}." if container.things else "It is empty."


def describe_player(world: World, player: Player) -> str:
    bearing = f"{player.name} is facing {player.facing}, and carries {contents(player)}."
    return f"{world.variables.description(player, '')}\n{bearing}".lstrip()


def describe_exit(exit: Exit) -> str:
    """A shut door hides what is behind it."""
    if exit.door is None:
        return exit.to.definition.name
    door = f"{english.the(exit.definition.door_name)} is {exit.door.latch}"
    return f"{exit.to.definition.name} ({door})" if exit.passable else door


def contents(holder: Holder) -> str:
    names = [english.a(thing.definition.name) for thing in holder.things]
    return english.listed(names) if names else "nothing"


def _company(people: list[str]) -> str:
    if len(people) == 1:
        return english.sentence(f"{people[0]} is here.")
    if len(people) > _NAMED_IN_A_CROWD + 1:
        people = [*people[:_NAMED_IN_A_CROWD], f"{len(people) - _NAMED_IN_A_CROWD} others"]
    return _are_here(tuple(people))


@lru_cache(maxsize=1024)
def _are_here(people: tuple[str, ...]) -> str:
    return english.sentence(f"{english.listed(people)} are here.")


def _exits_line(room: Room) -> str:
    names = [
        f"{name} ({exit.door.latch})" if exit.door and not exit.passable else name
        for name, exit in room.exits.items()
    ]
    return f"Exits: {', '.join(names) or 'none'}."
