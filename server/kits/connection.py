"""Puts what the kits that are on have declared into the world's hooks, and takes it out again."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from random import Random
from typing import Any, cast

from server.commands.table import Command
from server.content.definitions import Detail
from server.kits.commands import commands_with
from server.kits.kit import Kit, KitFigure
from server.kits.kit_world import KitWorld
from server.kits.later_work import LaterWork
from server.kits.observer import KitObserver
from server.kits.storage import KitStorage
from server.scripting.runtime import Runtime
from server.world.entities import Actor, Entity, Exit, Player, Room, Thing, Zone
from server.world.hooks import Figure, KitMethod, Property, Visible
from server.world.refusal import Refusal


class Connection:
    def __init__(self, runtime: Runtime, storage: KitStorage, random: Random) -> None:
        self._runtime, self._world, self._storage = runtime, runtime.world, storage
        self._kits = kits = cast(list[Kit], list(runtime.world.definition.kits.values()))
        later = LaterWork(runtime.world.journal)
        self.kit_world = world = KitWorld(runtime, storage, later, random)
        self.timers: dict[str, Callable[[Entity], None]] = {
            name: partial(ring, world) for kit in kits for name, ring in kit.timers.items()
        }
        self._observer = KitObserver(runtime, kits, world, storage, later)
        self._undo = ExitStack()

        hooks = runtime.world.hooks
        self._undo.callback(setattr, hooks, "observer", hooks.observer)
        hooks.observer = self._observer
        self._add(hooks.before_action, self._observer.object_to)
        forgotten = [state.name for kit in kits for state in kit.states if state.resets]
        self._add(hooks.on_reset, partial(self._reset, forgotten))
        for kit in kits:
            self._connect(kit)

    def commands(self) -> list[Command]:
        return commands_with(self._kits, self._world.definition, self.kit_world, self._runtime.events)

    def bring_into_play(self, entities: Iterable[Entity]) -> None:
        """Show the kits these players and things, and all that are in these zones and rooms."""
        rooms: list[Room] = []
        actors: list[Player | Thing] = []
        for each in entities:
            if isinstance(each, Player | Thing):
                actors.append(each)
            elif isinstance(each, Room | Zone):
                rooms += each.rooms.values() if isinstance(each, Zone) else [each]
        actors += (thing for room in rooms for thing in room.things)
        actors += (player for room in rooms for player in room.players)
        self._observer.bring_into_play(*dict.fromkeys(actors))

    def close(self) -> None:
        self._undo.close()

    def _connect(self, kit: Kit) -> None:
        hooks, world = self._world.hooks, self.kit_world
        for name, figure in kit.figures.items():
            write = partial(figure.write, world) if figure.write else None
            self._put(hooks.properties, name, Property(partial(figure.read, world), write))
            if figure.shown:
                self._put(hooks.figures, name, partial(self._shown, figure))
                self._put(hooks.vitals, name, figure.shown == "prompt")
        for name, method in kit.methods.items():
            self._put(hooks.methods, name, KitMethod(partial(method, world), method.__code__.co_argcount - 2))
        for rule in kit.sight_rules:
            self._add(hooks.hides, hides := partial(self._hides, rule))
            self._add(hooks.hides_for_now, hides)
        for menu in kit.menus:
            self._add(hooks.menu_verbs, partial(menu, world))
        for describer in kit.describers:
            self._add(hooks.describers, partial(describer, world))

    def _add(self, hook: list[Any], function: object) -> None:
        hook.append(function)
        self._undo.callback(hook.remove, function)

    def _put(self, hook: dict[str, Any], name: str, value: object) -> None:
        if name not in hook:  # the first kit to use a name has it
            hook[name] = value
            self._undo.callback(hook.pop, name)

    def _shown(self, figure: KitFigure, player: Player) -> Figure:
        value = None if player.is_remote else figure.read(self.kit_world, player)
        return "" if value is None else value

    def _hides(
        self, rule: Callable[[KitWorld, Actor, Room | Actor], bool], viewer: Actor, target: Visible
    ) -> bool:
        if isinstance(target, Exit | Zone):
            return False
        subject = viewer.room if isinstance(target, Detail) else cast(Actor, target)
        try:
            return rule(self.kit_world, viewer, subject)
        except Refusal:  # it has read the state of something remote
            return False

    def _reset(self, names: list[str], owner: Entity) -> None:
        if stored := [name for name in names if name in self._storage.states.of(owner.id)]:
            for name in stored:
                self._storage.set_state(owner, name, None)
            self._observer.placed(owner)
