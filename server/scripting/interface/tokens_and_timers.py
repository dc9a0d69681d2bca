"""The methods that throw and dispose of tokens, and set and cancel timers."""

from collections.abc import Sequence

from db.encoding import as_json
from scripts.budget import OutOfBudget
from scripts.errors import ScriptError, placed, quote
from scripts.mogemoge import Value
from scripts.mogemoge.limits import MAX_TOKEN_ARGS, TOKEN_STEPS
from scripts.mogemoge.tokens import check_args
from server.scripting import limits
from server.scripting.interface.arguments import seconds_of
from server.scripting.interface.table import OWNERS, method
from server.scripting.mogemoge.runner import MogemogeRunner
from server.scripting.mogemoge.snapshots import Snapshot
from server.scripting.mogemoge.stored_values import checked_name
from server.scripting.principal import allowed_zones
from server.scripting.runtime import Runtime
from server.world.entities import Entity, Room, Zone


@method(OWNERS)
def throw(runtime: Runtime, owner: Entity, name: Value = None, *args: Value) -> None:
    runtime.execution.charge(TOKEN_STEPS)
    runtime.host.throw(runtime.proxies.of(owner), checked_name(name, "a token"), args)


@method(OWNERS)
def dispose(runtime: Runtime, owner: Entity, name: Value) -> None:
    runtime.execution.charge(TOKEN_STEPS // 2)
    runtime.host.dispose(runtime.proxies.of(owner), checked_name(name, "a token"))


@method(OWNERS)
def exist(runtime: Runtime, owner: Entity, name: Value) -> bool:
    return runtime.host.exists(runtime.proxies.of(owner), checked_name(name, "a token"))


@method(OWNERS)
def after(runtime: Runtime, owner: Entity, seconds: Value = None, name: Value = None, *args: Value) -> None:
    _set_timer(runtime, owner, seconds, name, args, repeats=False)


@method(OWNERS)
def every(runtime: Runtime, owner: Entity, seconds: Value = None, name: Value = None, *args: Value) -> None:
    _set_timer(runtime, owner, seconds, name, args, repeats=True)


@method(OWNERS)
def cancel(runtime: Runtime, owner: Entity, name: Value) -> None:
    runtime.timers.cancel(owner.id, checked_name(name, "a timer"))


def _set_timer(
    runtime: Runtime, owner: Entity, seconds: Value, name: Value, args: Sequence[Value], repeats: bool
) -> None:
    time = seconds_of(seconds, "a timer's time", hint='For example: self.after(5, "ding");')
    runtime.execution.charge(20)
    script = runtime.execution.runner if runtime.execution.purpose == "loading" else None
    zones = None if isinstance(owner, Room | Zone) else allowed_zones(runtime.run)  # only others can leave
    if zones is not None and (own := owner.behaviour.confined_to) and own.issubset(zones):
        zones = None  # its own confinement holds the timer, which can therefore be stored
    word = checked_name(name, "a timer")
    if isinstance(script, MogemogeRunner) and not repeats:
        script.set_off.add(word)
    runtime.timers.set(owner, word, time, repeats, script, zones, _timer_args(runtime, owner, word, args))


def _timer_args(runtime: Runtime, owner: Entity, name: str, args: Sequence[Value]) -> str:
    """Store a timer's arguments. A bad one is no error, because released scripts may pass anything there."""
    snapshot, kept = Snapshot(runtime.world, runtime.run.budget, limits.DATA_SIZE), []
    try:
        for arg in args[:MAX_TOKEN_ARGS]:
            kept.append(snapshot.add(arg))
        check_args(args)
    except OutOfBudget:
        raise
    except ScriptError as error:
        runtime.reports.dropped(
            owner,
            f"argument {len(kept) + 1} of the timer {quote(name)}",
            placed(error, runtime.run.call_place),
        )
    return as_json(kept)
