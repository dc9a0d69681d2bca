"""Puts into words what a viewer sees of rooms, things, people and exits."""

from functools import lru_cache

from server.actions import perception
from server.actions.attribution import attributed
from server.protocol import Message
from server.text import english
from server.world.entities import Actor, Exit, Holder, Player, Room, Thing
from server.world.world import World

_NAMED_IN_A_CROWD = 30


def show_room(world: World, player: Player, is_passing: bool = False) -> None:
    """Show a player the room. `is_passing` means that they walked in, and did not ask to look."""
    if not player.is_online:
        return
    room, hooks = player.room, world.hooks
    if is_passing and hooks.wants_brief(player):
        view = [room.definition.heading[0]]
    elif hooks.hides or hooks.describers or world.variables.has_any(room):
        view = _heading(world, player, room)
    else:  # nothing can make it differ from the files
        view = [*room.definition.heading]
    seen = perception.players_here(world, player) if hooks.hides else room.players
    people = [other.name for other in seen if other is not player]
    if room.things:
        people = _show_things(world, player, view) + people
    if len(people) > _NAMED_IN_A_CROWD + 1:
        people[_NAMED_IN_A_CROWD:] = [f"{len(people) - _NAMED_IN_A_CROWD} others"]
    if people:
        view.append(_people_line(*people))
    if hooks.describers:
        view += ((line, "plain") for line in _further_lines(world, player, room))
    view.append((not hooks.hides and room.definition.fixed_exits_line) or _exits_line(world, player))
    world.journal.tell((player.key,), view)


def describe_thing(world: World, viewer: Player, thing: Thing) -> str:
    lines = [perception.description(world, viewer, thing)]
    if thing.definition.container:
        lines.append(describe_inside(world, viewer, thing))
    elif perception.things_in(world, viewer, thing):
        lines.append(english.sentence(f"{thing.name} carries {list_contents(world, viewer, thing)}."))
    return "\n".join(lines + _further_lines(world, viewer, thing))


def describe_inside(world: World, viewer: Player, container: Thing) -> str:
    if container.is_shut:
        return f"It is {container.latch}."
    if not perception.things_in(world, viewer, container):
        return "It is empty."
    return f"It holds {list_contents(world, viewer, container)}."


def describe_player(world: World, viewer: Player, player: Player) -> list[Message]:
    posture = "sitting, facing" if player.is_sitting else "facing"
    bearing = (
        f"{player.name} is {posture} {player.facing}, and carries {list_contents(world, viewer, player)}."
    )
    description = attributed(world, player, perception.description(world, viewer, player))
    own_words: list[Message] = [(line, "quoted") for line in description.lstrip().splitlines()]
    return [*own_words, ("\n".join([bearing, *_further_lines(world, viewer, player)]), "plain")]


def describe_exit(world: World, viewer: Player, exit: Exit) -> str:
    """Say where an exit leads, if the viewer can see that, and how its door stands."""
    beyond = exit.to.definition.name if perception.sees_through(world, viewer, exit) else ""
    if exit.door is None:
        return beyond or "you can't see where it leads"
    door = f"{english.the(exit.definition.door_name)} is {exit.door.latch}"
    return f"{beyond} ({door})" if beyond else door


def list_contents(world: World, viewer: Player, holder: Holder) -> str:
    """List what the viewer sees in or on a holder, as in "a lamp and a key"."""
    things = [thing.definition for thing in perception.things_in(world, viewer, holder)]
    names = [english.a(thing.coloured_name or thing.name) for thing in things]
    return english.listed(names) if names else "nothing"


def _further_lines(world: World, viewer: Player, target: Room | Actor) -> list[str]:
    lines = (describe(viewer, target) for describe in world.hooks.describers)
    return [english.sentence(line) for line in lines if line]


def _heading(world: World, viewer: Player, room: Room) -> list[Message]:
    view = [room.definition.heading[0]]
    if (text := perception.description(world, viewer, room)) or not world.hooks.describers:
        view.append((text, "plain"))
    if (atmosphere := world.variables.get(room, "atmosphere")) and perception.sees(world, viewer, room):
        view.append((str(atmosphere), "plain"))
    return view


def _show_things(world: World, viewer: Player, view: list[Message]) -> list[str]:
    """Add the lines for a room's things to `view`. Returns the NPCs that are to be named with the players."""
    items, npcs = [], []
    own_lines: dict[Message, int] = {}  # each with the number of things that it shows
    for each in perception.things_in(world, viewer, viewer.room):
        thing = each.definition
        if thing.here:
            line: Message = thing.here, "people" if thing.is_npc else "things"
            own_lines[line] = own_lines.get(line, 0) + 1
        elif thing.is_npc:
            npcs.append(english.a(thing.coloured_name or thing.name))
        else:
            items.append(english.a(thing.coloured_name or thing.name))
    if items:
        view.append((f"You see {english.listed(items)}.", "things"))
    for (text, style), count in own_lines.items():
        view.append((text if count == 1 else f"{text} (x{count})", style))
    return npcs


@lru_cache(maxsize=4096)
def _people_line(*people: str) -> Message:
    verb = "are" if len(people) > 1 or english.is_plural(people[0]) else "is"
    return english.sentence(f"{english.listed(people)} {verb} here."), "people"


def _exits_line(world: World, viewer: Player) -> Message:
    exits = perception.exits(world, viewer)
    names = [
        f"{exit.name} ({exit.door.latch})" if exit.door and not exit.passable else exit.name for exit in exits
    ]
    return f"Exits: {', '.join(names) or 'none'}.", "exits"
