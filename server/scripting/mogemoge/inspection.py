"""Answers builders' questions about Mogemoge: `@eval`, `@tokens`, and its part of `@inspect`."""

import json

from scripts.errors import ScriptError, Source
from scripts.mogemoge import compile_line, show_quoted
from server.actions.alterations import describe_alterations
from server.scripting.mogemoge.display import MOST_LISTED, preview, preview_token
from server.scripting.mogemoge.proxies import kind_of
from server.scripting.mogemoge.runner import MogemogeRunner
from server.scripting.mogemoge.snapshots import restore
from server.scripting.mogemoge.stored_values import to_value
from server.scripting.mogemoge.timers import is_wait
from server.scripting.principal import Confinement, Principal
from server.scripting.runtime import Runtime
from server.world.entities import Entity, Player, Thing, Zone


def evaluate(runtime: Runtime, builder: Player, text: str, principal: Principal | Confinement) -> str:
    """Run code that a builder has typed, with the room as `self` and its globals. Raises ScriptError."""
    runner, execution = runtime.loader.runner_of(builder.room), runtime.execution
    if execution.is_resting(builder.room.home):
        raise ScriptError("this home's scripts have done all that they may for now")
    code = compile_line(Source("typed", text), ("player", "room"))
    with (
        execution.within(builder.room.home),
        execution.running(runner),
        (run := execution.run).on_behalf_of((principal,)),
    ):
        args = [runtime.proxies.of(builder), runtime.proxies.of(builder.room)]
        return show_quoted(run, runner.machine.execute(run, code, args))


def list_tokens(runtime: Runtime, zone: Zone, name: str) -> list[str]:
    tokens = [token for token in runtime.tokens.pools[zone] if name in ("", token.name)]
    lines = [f"  {preview_token(runtime.execution, token)}" for token in tokens[:MOST_LISTED]]
    more = [f"  and {len(tokens) - MOST_LISTED:,} more"] if len(tokens) > MOST_LISTED else []
    return [f"Tokens in {zone.definition.id}, oldest first:", *lines, *more] if lines else []


def inspect(runtime: Runtime, owner: Entity, width: int) -> list[str]:
    """List an entity's vars, figures, tokens, timers, waits, commands, globals and handlers."""
    proxy, now = runtime.proxies.of(owner), runtime.world.clock.now()
    lines = [f"{owner.label}: the {kind_of(owner)} {owner.public_id}"]
    if isinstance(owner, Thing) and owner.holder:
        lines.append(f"  held by: {owner.holder.label}")
    if owner.behaviour.like:
        lines.append(f"  like: {', which is like '.join(owner.behaviour.like)}")
    lines += (f"  {line}" for line in describe_alterations(runtime.world, owner))
    variables = list(runtime.world.variables.all(owner).items())[:MOST_LISTED]
    lines += (
        f"  var {name} = {preview(runtime.execution, to_value(runtime.proxies, data))}"
        for name, data in variables
    )
    figures = ((name, each.read(owner)) for name, each in runtime.world.hooks.properties.items())
    lines += (
        f"  figure {name} = {preview(runtime.execution, to_value(runtime.proxies, value))}"
        for name, value in figures
        if value is not None
    )
    zone = runtime.loader.zone_of(owner)
    lines += (
        f"  token {preview_token(runtime.execution, token)}"
        for token in (runtime.tokens.pools[zone].owned_by(proxy) if zone else ())
    )
    for name, alarm in runtime.timers.alarms.of(owner.id).items():
        if not is_wait(name):
            values = restore(runtime.world, runtime.proxies, json.loads(alarm.row.args))
            args = f"({', '.join(preview(runtime.execution, each) for each in values)})" if values else ""
            period = f", then every {alarm.row.period:g}" if alarm.row.period else ""
            lines.append(f"  timer {name}{args} in {max(alarm.row.due - now, 0):.1f} s{period}")
    lines += (f"  {line}" for line in runtime.waits.describe(owner))
    if owner.behaviour.commands:
        lines.append(f"  commands: {', '.join(owner.behaviour.commands)}")
    if runner := runtime.registry.get(owner, MogemogeRunner):
        lines += (f"  {line}" for line in runner.describe(width))
    if error := runtime.reports.load_errors.get(owner):
        lines.append(f"  its script failed to load: {error.headline()}")
    return lines
