"""Connects the kits that a world has on to its game, and follows edits that turn them on and off."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from random import Random
from typing import Any, cast

from db.rows import Saved
from server.actions import resets
from server.commands.table import Command
from server.content.definitions import Detail
from server.kits.commands import commands_with
from server.kits.kit import Kit, KitFigure
from server.kits.kit_world import KitWorld
from server.kits.observer import KitObserver
from server.kits.storage import RETURN, KitStorage
from server.scripting.runtime import Runtime
from server.world.entities import Actor, Entity, Exit, Player, Room, Thing, Zone
from server.world.hooks import Figure, KitMethod, Property, Visible
from server.world.refusal import Refusal
from server.world.transaction import transact


class Kits:
    """With no kit on, it adds nothing to any hook that a command passes."""

    def __init__(self, runtime: Runtime, saved: Saved, seed: int | None) -> None:
        self._runtime, self._world = runtime, runtime.world
        self.storage = KitStorage(runtime.world, saved, self._ring)
        self.kit_world = KitWorld(runtime, self.storage, Random(seed))
        self._kits: list[Kit] = []
        self._observer: KitObserver | None = None
        self._timers: dict[str, Callable[[KitWorld, Any], None]] = {}
        self._installed = ExitStack()  # closing it takes the kits out of every hook
        self.install()

    def commands(self) -> list[Command]:
        return commands_with(self._kits, self._world.definition, self.kit_world, self._runtime.events)

    def install(self) -> None:
        """Make the hooks match the kits that the world's definition has on."""
        kits = cast(list[Kit], list(self._world.definition.kits.values()))
        if kits != self._kits:
            self._installed.close()
            self._kits, self._observer = kits, None
            self._timers = {name: ring for kit in kits for name, ring in kit.timers.items()}
            if kits:
                self._add_hooks()

    def bring_into_play(self) -> None:
        """Show the kits every player and thing, at the start and after an edit."""
        if observer := self._observer:
            self.storage.start_timers(self.storage.timers.groups)
            rooms = self._world.rooms.values()
            actors: list[Actor] = [thing for room in rooms for thing in room.things]
            actors += self._world.online.values()
            transact(self._world, "a kit", observer.bring_into_play, *actors)

    def _add_hooks(self) -> None:
        hooks, world, kits = self._world.hooks, self.kit_world, self._kits
        self._installed.callback(setattr, hooks, "observer", hooks.observer)
        hooks.observer = self._observer = KitObserver(self._runtime, kits, world, self.storage)
        self._add(hooks.before_action, self._observer.object_to)
        self._add(hooks.on_reset, partial(self._reset, {s.name for k in kits for s in k.states if s.resets}))
        for kit in kits:
            for name, figure in kit.figures.items():
                self._put(
                    hooks.properties, name, Property(partial(figure.read, world), self._writer(name, figure))
                )
                if figure.shown:
                    self._put(hooks.figures, name, partial(self._shown, figure))
                    self._put(hooks.vitals, name, figure.shown == "prompt")
            for name, method in kit.methods.items():
                self._put(
                    hooks.methods, name, KitMethod(partial(method, world), method.__code__.co_argcount - 2)
                )
            for rule in kit.sight_rules:
                self._add(hooks.hides, hides := partial(self._hides, rule))
                self._add(hooks.hides_for_now, hides)
            for menu in kit.menus:
                self._add(hooks.menu_verbs, partial(menu, world))
            for describer in kit.describers:
                self._add(hooks.describers, partial(describer, world))

    def _add(self, hook: list[Any], function: object) -> None:
        hook.append(function)
        self._installed.callback(hook.remove, function)

    def _put(self, hook: dict[str, Any], name: str, value: object) -> None:
        if name not in hook:  # the first kit to use a name has it
            hook[name] = value
            self._installed.callback(hook.pop, name)

    def _writer(self, name: str, figure: KitFigure) -> Callable[[Entity, object], None]:
        def write(owner: Entity, value: object) -> None:
            if figure.write is None:
                raise Refusal(f"The {name} of {owner.label} cannot be assigned.")
            figure.write(self.kit_world, owner, value)

        return write

    def _shown(self, figure: KitFigure, player: Player) -> Figure:
        return "" if (value := figure.read(self.kit_world, player)) is None else value

    def _hides(
        self, rule: Callable[[KitWorld, Actor, Room | Actor], bool], viewer: Actor, target: Visible
    ) -> bool:
        if isinstance(target, Exit | Zone):
            return False
        return rule(
            self.kit_world, viewer, viewer.room if isinstance(target, Detail) else cast(Actor, target)
        )

    def _reset(self, names: set[str], owner: Entity) -> None:
        for name in names.intersection(self.storage.states.of(owner.id)):
            self.storage.set_state(owner, name, None)
            self._world.hooks.observer.placed(owner)

    def _ring(self, owner: Entity, name: str) -> None:
        if name.startswith(RETURN) and isinstance(owner, Room | Thing):
            work = partial(resets.bring_back, self._world, owner, name.removeprefix(RETURN))
        elif name in self._timers:
            work = partial(self._timers[name], self.kit_world, owner)
        else:  # it waits until its kit is on again
            return
        self.storage.timers.remove(owner.id, name)  # first, so that one which fails does not ring for ever
        transact(self._world, f"the timer {name}", work, expected=(Refusal,))
