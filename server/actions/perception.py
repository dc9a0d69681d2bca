"""The one place that says what a viewer sees and hears.

Looking, naming things in commands, messages about others, the map, GMCP and NPCs' plans all ask here, so
a rule that is added to `Hooks.hides`, `Hooks.hearing` or `Hooks.noticing` holds for every one of them. The
rules of its own are that a hidden exit is not shown, a shut container hides its contents, a shut door the
room behind it, and the map all that one has not visited.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import TypeVar

from server.content.definitions import Detail, RoomDefinition
from server.protocol import Message
from server.world.entities import Actor, Entity, Exit, Holder, Player, Room, Thing
from server.world.events import Event
from server.world.hooks import Visible
from server.world.journal import Gesture, Speech
from server.world.world import World

Target = TypeVar("Target", bound=Visible)


# Sight


def sees(world: World, viewer: Actor, target: Visible) -> bool:
    """Whether `viewer` sees something that lies in plain view."""
    return target is viewer or not any(hides(viewer, target) for hides in world.hooks.hides)


def seen(world: World, viewer: Actor, targets: Iterable[Target]) -> list[Target]:
    """Return those of the targets that `viewer` sees."""
    return [each for each in targets if sees(world, viewer, each)] if world.hooks.hides else list(targets)


def things_in(world: World, viewer: Actor, holder: Holder) -> list[Thing]:
    """Return what `viewer` sees in a room or a container, or on a person."""
    return [] if type(holder) is Thing and holder.is_shut else seen(world, viewer, holder.things)


def within_reach(world: World, viewer: Actor) -> list[Thing]:
    """Return the things that `viewer` carries, and then those in the room."""
    return seen(world, viewer, viewer.things + viewer.room.things)


def players_here(world: World, viewer: Actor) -> list[Player]:
    """Return the players in the room, the viewer among them."""
    return seen(world, viewer, viewer.room.players)


def details(world: World, viewer: Actor) -> list[Detail]:
    return seen(world, viewer, viewer.room.definition.details)


def exits(world: World, viewer: Actor, room: Room | None = None) -> list[Exit]:
    """Return the exits that are shown of a room, by default the viewer's. Any exit can be walked."""
    listed = [exit for exit in (room or viewer.room).exits.values() if not exit.definition.is_hidden]
    if world.is_split and type(viewer) is not Player:  # NPCs stay on their node
        listed = [exit for exit in listed if not exit.to.zone.is_remote]
    return seen(world, viewer, listed) if world.hooks.hides else listed


def hidden_doors(world: World, viewer: Actor) -> list[Exit]:
    """Return the doors of hidden exits, which work for whoever knows what they are called."""
    exits = viewer.room.exits.values()
    return seen(world, viewer, [exit for exit in exits if exit.door and exit.definition.is_hidden])


def doors(world: World, viewer: Actor) -> list[Exit]:
    return [exit for exit in exits(world, viewer) if exit.door]


def in_sight(world: World, viewer: Actor) -> list[Thing | Detail | Player | Exit]:
    """Return all that `viewer` can name here, in the order in which a name is looked for."""
    near = within_reach(world, viewer)
    inside = [inner for thing in near for inner in things_in(world, viewer, thing)]
    return [*near, *details(world, viewer), *players_here(world, viewer), *doors(world, viewer), *inside]


def sees_through(world: World, viewer: Actor, exit: Exit) -> bool:
    """Whether `viewer` sees the room to which an exit leads."""
    return exit.passable and sees(world, viewer, exit.to)


def could_find(world: World, viewer: Actor, thing: Thing) -> bool:
    """Whether `viewer` would see a thing by going to where it is. NPCs plan with this."""
    is_shut_in = any(isinstance(each, Thing) and each.is_shut for each in thing.holders())
    return (
        not is_shut_in
        and world.room_of(thing) is not None
        and knows_of(world, viewer, thing)
        and sees(world, viewer, thing)
    )


def knows_of(world: World, npc: Actor, subject: Entity) -> bool:
    """Whether something can have a place in an NPC's plans. Nothing is known across the border of a home."""
    if world.is_split and world.is_remote_or_leaving(subject):
        return False
    if isinstance(subject, Player):
        return subject.room.home == npc.home
    return subject.home == npc.home and not world.is_guest(subject)


def known_rooms(world: World, player: Player) -> Collection[str]:
    """Return the addresses of the rooms that a player's map shows, and to which `goto` leads."""
    visited = world.visits.of(player.key)
    if len(world.hooks.hides) == len(world.hooks.hides_for_now):
        return visited
    rules = [rule for rule in world.hooks.hides if rule not in world.hooks.hides_for_now]
    rooms = (world.rooms[each] for each in visited if each in world.rooms)
    return {room.address for room in rooms if not any(hides(player, room) for hides in rules)}


class RoomsAsSeen(dict[str, RoomDefinition]):
    """The definitions of rooms by address, for one drawing of a map, with only the exits that one sees."""

    def __init__(self, world: World, viewer: Player) -> None:
        self._world, self._viewer = world, viewer

    def __missing__(self, address: str) -> RoomDefinition:
        room = self._world.rooms[address]
        definition, shown = room.definition, exits(self._world, self._viewer, room)
        if len(shown) < len(room.exits):
            definition = replace(definition, exits={exit.name: exit.definition for exit in shown})
        self[address] = definition
        return definition


def description(world: World, viewer: Actor, target: Room | Actor) -> str:
    """Return the description that `viewer` reads of a room, a thing or a player. It may be empty."""
    if world.hooks.hides and not sees(world, viewer, target):
        return ""
    if isinstance(target, Player):  # it is in their own words
        return world.variables.description(target, "") if hears(world, viewer, target) else ""
    return world.variables.description(target, target.definition.description)


# Messages


def hearers(world: World, speaker: Actor, audience: list[Player]) -> list[Player]:
    """Return those of the audience whom the words of `speaker` reach."""
    for rule in world.hooks.hearing:
        audience = rule(speaker, audience)
    return audience


def hears(world: World, listener: Actor, speaker: Actor) -> bool:
    """Whether the words of `speaker` reach `listener`. Ask it before showing any text that a player wrote."""
    return not isinstance(listener, Player) or bool(hearers(world, speaker, [listener]))


def show(world: World, actor: Actor, audience: Iterable[Actor], message: str | Speech) -> None:
    """Tell an audience of what `actor` does or says. It reaches those who see the actor, or hear them."""
    _deliver(world, actor, [each for each in audience if type(each) is Player and each.is_online], message)


def show_self(world: World, actor: Actor, message: str | Speech) -> None:
    """Tell an actor of what they do or say themselves, which nothing hides from them."""
    if type(actor) is Player and actor.is_online:
        world.journal.tell((actor.key,), ((message, "plain") if isinstance(message, str) else message,))


def show_others(world: World, actor: Actor, message: str | Speech, but: Actor | None = None) -> None:
    """Like `show`, with everyone else in the room as the audience."""
    hooks = world.hooks
    if hooks.hides or hooks.noticing or hooks.hearing:
        if others := [each for each in actor.room.players if each is not actor and each is not but]:
            _deliver(world, actor, others, message)
    elif keys := [each.key for each in actor.room.players if each is not actor and each is not but]:
        world.journal.tell(keys, ((message, "plain") if isinstance(message, str) else message,))


def show_room_event(world: World, room: Room, subject: Visible, text: str, cause: Actor | None) -> None:
    """Tell those in a room who see `subject` of something whose cause is unseen, such as a moving door."""
    players = [each for each in room.players if sees(world, each, subject)]
    if players := _noticers(world, cause, players) if cause else players:
        world.journal.tell([each.key for each in players], ((text, "plain"),))


def notify(world: World, event: Event, target: Actor | None = None, is_speech: bool = False) -> None:
    """Pass an action on to the programs of those who perceive it: its target, or else the whole room."""
    actor, listeners = event.doer, world.hooks.listeners.get(event.name, {})
    if not (listeners and isinstance(actor, Player | Thing)):
        return
    if actor.home:  # a home's NPC can have any name and say anything, and so could steer a program
        return
    audience = (target,) if target else actor.room.players
    players = [
        each for each in audience if isinstance(each, Player) and each in listeners and each is not actor
    ]
    for each in _reached(world, actor, players, is_speech):
        listeners[each](event)


def notify_hurt(world: World, victim: Player, attacker: Actor | None = None) -> None:
    """Run the victim's `when I am hurt`, which learns who did it only if the victim sees them."""
    if hear := world.hooks.listeners.get("hurt", {}).get(victim):
        hear(Event("hurt", attacker if attacker and sees(world, victim, attacker) else victim, victim.room))


def _reached(world: World, actor: Actor, players: list[Player], is_speech: bool) -> list[Player]:
    if is_speech:
        return hearers(world, actor, players)
    if world.hooks.hides:
        players = [each for each in players if sees(world, each, actor)]
    return _noticers(world, actor, players)


def _noticers(world: World, actor: Actor, audience: list[Player]) -> list[Player]:
    for rule in world.hooks.noticing:
        audience = rule(actor, audience)
    return audience


def _deliver(world: World, actor: Actor, players: list[Player], message: str | Speech) -> None:
    if type(message) is Gesture:
        players = [each for each in players if sees(world, each, actor)]
    if players := _reached(world, actor, players, not isinstance(message, str)):
        line: Message = (message, "plain") if isinstance(message, str) else message
        world.journal.tell([each.key for each in players], (line,))
