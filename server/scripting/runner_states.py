"""Stores the state of ISL, VAL and PDL runners, and keeps that of the ones which are not in play."""

import json
from collections.abc import Callable, Iterable
from itertools import islice

from db.rows import Deletion, Row, RunnerRow
from server.scripting.registry import Registry
from server.scripting.timed_runner import State, TimedRunner
from server.world.name_change import NameChange
from server.world.world import World

_UNSEEN_SECONDS = 4.0  # for which state that has caused nothing may go unstored
_EARLY_SECONDS = 0.5  # those that fall due this close together share a commit
_STORED_AT_A_TIME = 100
_LANGUAGES = ("isl", "val", "pdl")


class RunnerStates:
    def __init__(self, world: World, registry: Registry, rows: Iterable[RunnerRow]) -> None:
        self._journal, self._clock, self._registry = world.journal, world.clock, registry
        self._out_of_play = {(row.owner, row.language): row.state for row in rows}
        self._unstored: dict[TimedRunner, float] = {}  # and when each is due, earliest first
        world.hooks.on_name_change.append(self._follow)

    def load(self, row: RunnerRow) -> None:
        self._out_of_play[row.owner, row.language] = row.state

    def unload(self, owner_id: str) -> list[Row]:
        """Forget the states of an owner that has left play, and return them. They stay stored."""
        keys = [(owner_id, language) for language in _LANGUAGES]
        return [RunnerRow(*key, self._out_of_play.pop(key)) for key in keys if key in self._out_of_play]

    def store(self, runner: TimedRunner, at_once: bool) -> None:
        """Store a runner's state in the next commit, or if not `at_once`, within a few seconds."""
        if at_once:
            if self._registry.has(runner):  # or it has just destroyed its owner
                self._journal.mark_dirty(runner)
        elif runner not in self._unstored:
            due = self._clock.now() + _UNSEEN_SECONDS
            if not self._unstored:
                self._clock.at(due, self._store_overdue)
            self._unstored[runner] = due

    def store_all(self) -> None:
        for runner in self._unstored:
            self.store(runner, at_once=True)

    def take(self, owner_id: str, language: str) -> State:
        """Hand a new runner the state that its predecessor left, if any."""
        state: State = json.loads(self._out_of_play.get((owner_id, language), "{}"))
        self._out_of_play.pop((owner_id, language), None)
        return state

    def keep(self, retired: TimedRunner) -> None:
        """Keep the state of a runner that has left play, for the next one."""
        row = retired.row()
        # One that has done nothing may belong to a thing whose making was undone.
        if self._journal.unmark_dirty(retired) or retired.has_taken_a_turn or retired.saved:
            self._journal.write(row)
            self._out_of_play[row.owner, row.language] = row.state

    def delete(self, owner_id: str, language: str, runner: TimedRunner | None) -> None:
        """Delete the state of an owner that has been destroyed. `runner` is its runner, if it had one."""
        if runner:
            self._journal.unmark_dirty(runner)
        elif (owner_id, language) in self._out_of_play:
            self._journal.remove(self._out_of_play, (owner_id, language))
        else:
            return
        self._journal.write(Deletion(RunnerRow(owner_id, language, "")))

    def forget_where(self, is_gone: Callable[[str], bool]) -> None:
        for owner, language in [key for key in self._out_of_play if is_gone(key[0])]:
            self.delete(owner, language, None)

    def _follow(self, change: NameChange) -> None:
        """Players run none of these languages, but their things do, and any script may refer to them."""
        gone = set(change.affected(owner for owner, _ in self._out_of_play))
        for (owner, language), state in list(self._out_of_play.items()):
            if owner in gone:
                self.delete(owner, language, None)
            elif change.old_id in state:
                self._journal.put(self._out_of_play, (owner, language), change.in_json(state))
                self._journal.write(RunnerRow(owner, language, change.in_json(state)))

    def _store_overdue(self) -> None:
        clock = self._clock
        for runner, due in list(islice(self._unstored.items(), _STORED_AT_A_TIME)):
            if due <= clock.now() + _EARLY_SECONDS:
                del self._unstored[runner]
                self.store(runner, at_once=True)
        if self._unstored:
            clock.at(max(next(iter(self._unstored.values())), clock.now() + 0.002), self._store_overdue)
