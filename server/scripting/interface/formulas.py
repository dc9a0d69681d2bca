"""Lets a kit ask a zone's script for a number, in place of a formula of its own."""

import math
from collections.abc import Sequence

from scripts.errors import ScriptError, placed
from scripts.mogemoge import Method, call, describe
from server.scripting.mogemoge.runner import MogemogeRunner
from server.scripting.runtime import Runtime
from server.world.entities import Zone
from server.world.events import Argument


def call_formula(runtime: Runtime, zone: Zone, name: str, args: Sequence[Argument]) -> float | None:
    """Call a method of a zone's script. None if it has none. Raises ScriptError, with all undone."""
    runner, execution = runtime.registry.get(zone, MogemogeRunner), runtime.execution
    method = runner.machine.get(runtime.run, name) if runner else None
    if not (runner and isinstance(method, Method)):
        return None

    def work() -> float | None:
        result = call(runtime.run, method, [runtime.proxies.value(arg) for arg in args], None)
        if result is None or (isinstance(result, int | float) and math.isfinite(result)):
            return result
        error = ScriptError(f"{name} must give a number or nil, not {describe(result)}")
        raise placed(error, method.place) if method.place else error

    with execution.running(runner):
        return runtime.world.journal.attempt(work)
