"""Stores the state and the timers of all kits, by their owners' ids. It is kept while a kit is off."""

import json
import math
from collections.abc import Callable, Iterable
from functools import partial

from db.encoding import as_json
from db.rows import KitStateRow, KitTimerRow, Saved
from server.scripting.limits import LONGEST_TIMER
from server.world.clock import Timer
from server.world.entities import Entity, Thing
from server.world.hooks import FIGURES
from server.world.name_change import NameChange
from server.world.stored import StoredGroups
from server.world.variables import Data
from server.world.world import World

RETURN = "return:"  # with a thing's id, names the timer of its home after which the thing is made again
_TICKS_A_SECOND = 16  # timers that fall due in one tick share a commit


class KitStorage:
    def __init__(self, world: World, saved: Saved, ring: Callable[[Entity, str], None]) -> None:
        """`ring` is given the owner and the name of each timer that falls due while its owner is in play."""
        self._world, self._ring = world, ring
        self.states: StoredGroups[str, str, Data] = StoredGroups(
            world.journal,
            lambda owner, name, value: KitStateRow(owner, name, as_json(value)),
            saved.kit_states,
            from_row=lambda row: (row.owner, row.name, json.loads(row.value)),
        )
        self.timers: StoredGroups[str, str, float] = StoredGroups(
            world.journal, KitTimerRow, saved.kit_timers
        )
        # The clock only prompts a look at `timers`, so nothing here has to be undone by a rollback.
        self._prompts: dict[tuple[str, str], tuple[float, Timer]] = {}
        world.hooks.on_name_change.append(self._follow)
        world.hooks.on_destroy.append(self._forget)
        world.hooks.on_forget += [self.states.clear_where, self.timers.clear_where]
        world.hooks.reset_skips.append(lambda home, id: RETURN + id in self.timers.of(home.id))

    def set_state(self, owner: Entity, name: str, value: Data) -> None:
        """None removes it. Figures are worked out from state, so this wakes all that have read any nearby."""
        if value == self.states.of(owner.id).get(name):
            return
        if value is None:
            self.states.remove(owner.id, name)
        else:
            self.states.set(owner.id, name, value)
        holders = owner.holders() if isinstance(owner, Thing) else ()
        self._world.subscriptions.changed(owner, *holders, self._world.room_of(owner), FIGURES)

    def set_timer(self, owner: Entity, name: str, seconds: float) -> None:
        if not 0 <= seconds <= LONGEST_TIMER:
            raise ValueError(f"a timer is from 0 seconds to a year, not {seconds}")
        ticks = math.floor(self._world.clock.now() * _TICKS_A_SECOND) + max(seconds * _TICKS_A_SECOND, 1)
        self.timers.set(owner.id, name, due := math.ceil(ticks) / _TICKS_A_SECOND)
        self._prompt_at(due, owner.id, name)

    def start_timers(self, owners: Iterable[str]) -> None:
        """Have the timers of these owners ring, now that the owners or their kits may be in play."""
        for owner in owners:
            for name, due in self.timers.of(owner).items():
                self._prompt_at(due, owner, name)

    def _prompt_at(self, due: float, owner: str, name: str) -> None:
        clock, old = self._world.clock, self._prompts.get((owner, name))
        if old is None or due < old[0]:
            clock.cancel(old[1] if old else None)
            self._prompts[owner, name] = due, clock.at(due, partial(self._look, owner, name))

    def _look(self, id: str, name: str) -> None:
        world, due = self._world, self.timers.of(id).get(name)
        del self._prompts[id, name]
        if due is not None and due > world.clock.now():
            self._prompt_at(due, id, name)
        elif due is not None and (owner := world.find(id)) and world.zone_of(owner):
            self._ring(owner, name)

    def _forget(self, thing: Thing) -> None:
        self.states.clear(thing.id)
        self.timers.clear(thing.id)

    def _follow(self, change: NameChange) -> None:
        for table in (self.states, self.timers):
            for owner in change.affected(table.groups):
                table.move(owner, change.new_id)
        for owner, name, value in self.states.entries():
            if isinstance(value, dict | list) and change.old_id in (text := as_json(value)):
                if (renamed := json.loads(change.in_json(text))) is None:
                    self.states.remove(owner, name)
                else:
                    self.states.set(owner, name, renamed)
