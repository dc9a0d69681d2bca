"""Stores the commands and handlers that have stopped at a `wait`, and runs the rest when it is due.

A wait is one of its owner's timers, so it is committed, paused, renamed and ended just as those are. The
timer's arguments say where the code stopped, with what locals, and on whose authority.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple, cast

from db.encoding import as_json
from db.rows import TimerRow
from scripts.budget import OutOfBudget
from scripts.errors import ScriptError, Source
from scripts.mogemoge import Value
from scripts.mogemoge.frames import Closure, Frame, Routine, WaitPoint
from scripts.mogemoge.waits import LOOP, MISPLACED, WHERE_IT_WORKS
from server.accounts.roles import Roles
from server.scripting import limits
from server.scripting.execution import Execution
from server.scripting.mogemoge.display import MOST_LISTED, preview
from server.scripting.mogemoge.loader import Loader
from server.scripting.mogemoge.proxies import EntityProxy, Proxies
from server.scripting.mogemoge.snapshots import Snapshot, restore
from server.scripting.mogemoge.timers import Timers, is_wait
from server.scripting.mogemoge.verbs import ScriptRefusal
from server.scripting.principal import Confinement, Principal, behaviour_with, may_run, principals_of
from server.scripting.reports import Reports
from server.world.entities import Entity, Player
from server.world.variables import Data
from server.world.world import World

IN_A_VETO = "An action cannot be kept waiting. Call allow() or block() first, or wait after the event."


class _State(NamedTuple):
    """What is stored of one wait."""

    code: str  # a digest of the script's file, or of the command
    offset: int
    locals: dict[str, Data]
    principals: list[Data]
    player: Data  # who gave the command, if it is one


class Waits:
    def __init__(
        self,
        world: World,
        roles: Roles,
        execution: Execution,
        reports: Reports,
        proxies: Proxies,
        timers: Timers,
        loader: Loader,
    ) -> None:
        self._world, self._roles, self._execution, self._reports = world, roles, execution, reports
        self._proxies, self._timers, self._loader = proxies, timers, loader
        self._is_resuming = False

    def begin(self, frame: Frame, point: WaitPoint, seconds: float) -> None:
        """Store a frame that stops at a wait."""
        owner, run = cast(EntityProxy, frame.instance.receiver).owner, frame.run
        if self._execution.purpose == "veto":
            raise ScriptError(MISPLACED, hint=IN_A_VETO)
        if not self._world.exists(owner):  # it has destroyed itself
            return
        is_command = any(each.waits.get(point.place.offset) is point for each in _commands(owner))
        if self._execution.purpose == "command" and not is_command:  # an AP letter, whose result is due now
            raise ScriptError(MISPLACED, hint=WHERE_IT_WORKS)
        run.budget.charge(limits.STORE_STEPS)
        snapshot, kept = Snapshot(self._world, run.budget, limits.WAIT_SIZE), {}
        for name, value in point.locals_in(frame).items():
            try:
                kept[name] = snapshot.add(value)
            except OutOfBudget:
                raise
            except ScriptError as error:
                word = name.partition(" ")[0]
                what = "the rest of this loop's list" if word == LOOP else f"'{word}'"
                hint = "Keep it in a global, or get it again after the wait."
                raise ScriptError(f"wait() cannot keep {what}: {error.message}", hint=hint) from None
        player = frame.cells[0].value if is_command else None
        state = _State(
            _digest(point.place.source),
            point.place.offset,
            kept,
            list(map(_as_data, run.principals)),
            {"id": player.owner.id} if isinstance(player, EntityProxy) else None,
        )
        if not (is_command or self._is_resuming):
            self._end_earlier_loops(owner, point)
        self._timers.set_wait(owner, seconds, as_json(state._asdict()))

    def _end_earlier_loops(self, owner: Entity, point: WaitPoint) -> None:
        """If a load has set this handler off, end its loops from earlier loads, or each would add a copy."""
        runner = self._loader.runner_of(owner)
        for name in runner.set_off:
            for rank, handler in runner.handlers_by_token.get(name, ()):
                routine = handler.rule.body
                if rank not in runner.restarted and routine.waits.get(point.place.offset) is point:
                    self._world.journal.assign(runner, "restarted", runner.restarted | {rank})
                    for row in self._rows(owner):
                        found = _locate(owner, _state(row))
                        if found and found[0] is routine and found[1].is_in_while:
                            self._timers.cancel(row.owner, row.name)

    def resume(self, owner: Entity, row: TimerRow) -> None:
        """Run the rest of the code, unless it has been edited. If that fails, it is undone and reported."""
        state, world = _state(row), self._world
        principals = tuple(map(self._principal, state.principals))
        if (found := _locate(owner, state)) is None or None in principals:
            return
        routine, point = found
        own = principals_of(behaviour_with(world, owner, routine))  # which an edit may have narrowed
        if not may_run(world, own, owner):
            return
        self._loader.load_now(owner)
        runner, run = self._loader.runner_of(owner), self._execution.run
        machine, is_command = runner.machine, any(each is routine for each in _commands(owner))
        closures = (handler.closure for handler in machine.handlers if handler.rule.body is routine)
        closure = Closure(routine, machine, machine.receiver, []) if is_command else next(closures, None)
        if closure is None:  # the script has failed to load
            return

        def go_on() -> None:
            values = restore(world, self._proxies, state.locals.values())
            frame = closure.frame(run, [self._proxies.value(player)] if is_command else [], None)
            point.resume(frame, dict(zip(state.locals, values, strict=True)))

        player, self._is_resuming = self._find(state.player), True
        try:
            with (
                self._execution.running(runner, "command" if is_command else "rule"),
                run.on_behalf_of(tuple(dict.fromkeys((*principals, *own)))),
            ):
                world.journal.attempt(run.enter, point.place, go_on)
        except ScriptRefusal as refusal:
            if isinstance(player, Player) and owner.home in ("", player.room.home):
                world.tell(player, str(refusal), "problem")
        except ScriptError as error:
            self._reports.failed(owner, error)
        finally:
            self._is_resuming = False

    def end_edited(self, owners: Iterable[Entity]) -> None:
        """End the waits whose code has been edited.

        An owner with no code at all keeps them until they are due, since its files may only be missing.
        """
        for owner in owners:
            if owner.behaviour.scripts or owner.behaviour.commands:
                for row in self._rows(owner):
                    if _locate(owner, _state(row)) is None:
                        self._timers.cancel(row.owner, row.name)

    def describe(self, owner: Entity, routine: Routine | None = None) -> list[str]:
        """Say where an owner's code waits, or only that routine, for how long, and with what locals."""
        lines, now = [], self._world.clock.now()
        for row in self._rows(owner)[:MOST_LISTED]:
            state = _state(row)
            if (found := _locate(owner, state)) and (routine is None or routine is found[0]):
                values: list[Value] = restore(self._world, self._proxies, state.locals.values())
                kept = "".join(
                    f", {name} = {preview(self._execution, value)}"
                    for name, value in zip(state.locals, values, strict=True)
                    if name.partition(" ")[0] != LOOP
                )
                place = found[1].place
                lines.append(
                    f"waiting at {place.source.name}:{place.line} for {max(row.due - now, 0):.1f} s{kept}"
                )
        return lines

    def is_waiting(self, owner: Entity, source: Source) -> bool:
        """Whether an owner has code from that file or command at a wait."""
        rows = self._rows(owner)
        self._execution.charge(5 + 10 * len(rows))
        return any(_state(row).code == _digest(source) for row in rows)

    def _rows(self, owner: Entity) -> list[TimerRow]:
        return [alarm.row for name, alarm in self._timers.alarms.of(owner.id).items() if is_wait(name)]

    def _principal(self, data: Data) -> Principal | Confinement | None:
        if "zones" in data:
            return Confinement(frozenset(data["zones"]))
        builder = self._find(data)
        return Principal(builder, self._roles) if isinstance(builder, Player) else None

    def _find(self, reference: Data) -> Entity | None:
        return self._world.find(reference["id"]) if reference else None


def _as_data(principal: object) -> Data:
    if isinstance(principal, Confinement):
        return {"zones": sorted(principal.zones)}
    return {"id": cast(Principal, principal).builder.id}


def _state(row: TimerRow) -> _State:
    return _State(**json.loads(row.args))


def _commands(owner: Entity) -> Iterator[Routine]:
    return (code.routine for code in owner.behaviour.commands.values())


def _locate(owner: Entity, state: _State) -> tuple[Routine, WaitPoint] | None:
    """Find where a wait stopped in its owner's present code, if that is still the same."""
    handlers = (rule.body for script in owner.behaviour.scripts for rule in script.rules)
    for routine in (*_commands(owner), *handlers):
        if (point := routine.waits.get(state.offset)) and _digest(point.place.source) == state.code:
            return routine, point
    return None


@lru_cache(maxsize=1024)
def _digest(source: Source) -> str:
    return hashlib.blake2s(source.text.encode(errors="replace"), digest_size=8).hexdigest()
