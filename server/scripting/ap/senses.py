"""What a player's program can sense: names such as `here.items`, and the tests `I see` and `I carry`.

Everything comes from actions/perception.py, so a program learns only what its player could by looking.
"""

from collections.abc import Sequence

from scripts.ap.machine import Machine
from scripts.ap.values import Value
from server.actions import perception
from server.actions.figures import figures_of
from server.scripting.ap.conversion import as_ap_text, as_ap_value
from server.text.directions import exit_name
from server.text.matching import Named, find, matching, words_of
from server.world.entities import Actor, Player, Thing
from server.world.world import World

_STEPS_A_MATCH = 2


class Senses:
    """One avatar's senses. Each adds its cost to the work of the avatar's machine."""

    machine: Machine

    def __init__(self, world: World, player: Player) -> None:
        self._world, self.player = world, player

    def room_variable(self, name: str) -> Value | None:
        value = None if name.startswith("_") else self._world.variables.get(self.player.room, name)
        return None if value is None else as_ap_value(value)

    def sense(self, name: str) -> Value | None:
        world, player, room = self._world, self.player, self.player.room
        self.machine.work += 5
        if (group := self._group(name)) is not None:
            return tuple(self._names(group, group))
        match name.split(".", 1):
            case "here", "address":
                return room.address
            case "here", "name":
                return room.label
            case "here", "exits":
                return tuple(exit.name for exit in perception.exits(world, player))
            case "here", "back":
                came_from = self.machine.state.came_from
                ways = [exit for exit in perception.exits(world, player) if exit.to.address == came_from]
                return max(ways, key=lambda exit: exit.passable).name if ways else ""
            case "here", variable:
                return self.room_variable(variable) if perception.sees(world, player, room) else None
            case "me", "name":
                return player.name
            case "me", figure:
                self.machine.work += 10 + len(world.visits.of(player.key)) // 8
                return as_ap_text(figures_of(world, player).get(figure))
        return None

    def ids_in(self, sense: str) -> tuple[str, ...]:
        return tuple(each.id for each in self._group(sense) or ())

    def name_in(self, sense: str, id: str) -> str | None:
        group = self._group(sense) or []
        return next(iter(self._names([each for each in group if each.id == id], group)), None)

    def sees(self, words: str) -> bool:
        world, player = self._world, self.player
        things, details = perception.things_in(world, player, player.room), perception.details(world, player)
        return self._names_any(words, things, self._others(), details)

    def carries(self, words: str) -> bool:
        return self._names_any(words, perception.things_in(self._world, self.player, self.player))

    def can_go(self, way: str) -> bool:
        exit = self.player.room.exits.get(exit_name(way[:200]))
        return exit is not None and exit.passable and perception.sees(self._world, self.player, exit)

    def _names_any(self, words: str, *groups: Sequence[Named]) -> bool:
        self.machine.work += 20 + _STEPS_A_MATCH * sum(map(len, groups))
        return bool(words.strip()) and any(find(words, group) for group in groups)

    def _others(self) -> list[Player]:
        return [each for each in perception.players_here(self._world, self.player) if each is not self.player]

    def _group(self, sense: str) -> list[Actor] | None:
        """Return those whom a sense lists, or None if it is not a set of things or people."""
        if sense not in ("me.items", "here.items", "here.people"):
            return None
        holder = self.player if sense == "me.items" else self.player.room
        things = perception.things_in(self._world, self.player, holder)
        group: list[Actor] = [*self._others()] if sense == "here.people" else []
        self.machine.work += (len(things) + len(group)) // 4
        is_carried, wants_npcs = sense == "me.items", sense == "here.people"
        return group + [each for each in things if is_carried or each.definition.is_npc == wants_npcs]

    def _names(self, named: list[Actor], group: list[Actor]) -> list[str]:
        """Name some of a group as a command would take them: `mug`, and for a second one `2.mug`."""
        places: dict[str, dict[Actor, int]] = {}
        names = []
        for each in named:
            name = each.label if isinstance(each, Player) else _typed_name(each)
            if name not in places and not isinstance(each, Player):
                self.machine.work += 10 + _STEPS_A_MATCH * len(group)
                places[name] = {thing: at for at, thing in enumerate(matching(words_of(name), group), 1)}
            place = places.get(name, {}).get(each, 1)
            names.append(name if place == 1 else f"{place}.{name}")
        return names


def _typed_name(thing: Thing) -> str:
    """Return a thing's name, or its keywords if a command would not take the name."""
    return thing.label if find(thing.label, [thing]) else " ".join(thing.keywords)
