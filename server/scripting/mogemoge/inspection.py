"""Answers builders' questions about Mogemoge: `@eval`, `@tokens`, and `@inspect` and `@why` in part."""

import json

from scripts.errors import ScriptError, Source, quote, suggest
from scripts.mogemoge import Handler, Token, compile_line, show_quoted, why
from server.actions.alterations import describe_alterations
from server.content.event_names import BEFORE
from server.scripting.mogemoge.proxies import kind_of
from server.scripting.mogemoge.runner import MOST_LISTED, MogemogeRunner, heading, preview
from server.scripting.mogemoge.snapshots import restore
from server.scripting.mogemoge.stored_values import to_value
from server.scripting.mogemoge.timers import is_wait
from server.scripting.mogemoge.verbs import handlers_of, owners_near
from server.scripting.principal import Confinement, Principal
from server.scripting.runtime import Runtime
from server.text.directions import exit_name
from server.text.verb_phrases import ITSELF, verb_and_object
from server.world.entities import Entity, Player, Room, Thing, Zone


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
    lines = [f"  {_token(runtime, token)}" for token in tokens[:MOST_LISTED]]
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
        f"  token {_token(runtime, token)}"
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


def explain_handlers(runtime: Runtime, room: Room, wanted: str) -> list[str]:
    """Say why each handler that can see this room would or would not fire.

    `wanted` picks some of them, by a token's name, a file or `FILE:LINE`.
    """
    owners = [*(thing for holder in (room, *room.players) for thing in holder.all_things()), room, room.zone]
    lines = []
    runners = (runtime.registry.get(owner, MogemogeRunner) for owner in owners)
    for runner in sorted(filter(None, runners), key=lambda runner: runner.order):
        if error := runtime.reports.load_errors.get(runner.owner):
            lines.append(f"{error.place}: this script failed to load: {error.summary()}")
        for handler in runner.machine.handlers:
            place = handler.place
            is_wanted = wanted in ("", *handler.names) or any(
                text.endswith(wanted) for text in (place.source.name, f"{place.source.name}:{place.line}")
            )
            if is_wanted and len(lines) < MOST_LISTED:
                lines += [
                    heading(handler),
                    *(f"  {line}" for line in _verdict(runtime, room, runner, handler)),
                ]
    return lines


def explain_commands(builder: Player, wanted: str) -> list[str]:
    """List the code that a verb reaches here, in the order in which it is tried."""
    lines = []
    name = exit_name(wanted)
    word = name if name in builder.room.exits else verb_and_object(name)[0]
    for owner in owners_near(builder):
        for verb in handlers_of(owner, (word,)):
            named = " ".join(
                owner.label if part == ITSELF and isinstance(owner, Thing) else " ".join(part)
                for part in verb.object
            )
            when = f"only if the line names {quote(named)}" if named else "whatever follows the verb"
            place = verb.code.routine.place
            lines += [
                f"{place.source.name}:{place.line}: command {verb.name}",
                f"  Runs for {owner.label}, {when}.",
            ]
    return lines[:MOST_LISTED]


def _verdict(runtime: Runtime, room: Room, runner: MogemogeRunner, handler: Handler) -> list[str]:
    """Try one handler without effect. Events are gone by now, so the latest of each name is put back."""
    journal, events = runtime.world.journal, runtime.events
    lines, mark = [], journal.mark()
    things_seen: list[Thing] = []
    for name in handler.names:
        if latest := events.last_events.get((room, name)) or events.last_events.get((room.zone, name)):
            event, consumer = latest
            things_seen += (arg for arg in event.args if isinstance(arg, Thing))
            lines.append(f"Tried with the latest event here: {_token(runtime, events.post(event))}")
            if consumer and consumer is not handler:
                lines.append(
                    f"That event was consumed by {consumer.place}, which hid it from later handlers."
                )
    try:
        with runtime.execution.running(runner):
            lines += why(runtime.run, runtime.tokens.pools[room.zone], handler)
    except ScriptError as error:
        lines.append(f"The trial ran out of budget at {error.place}.")
    journal.roll_back(mark)
    lines += dict.fromkeys(f"The id of {arg.name} is {quote(arg.public_id)}." for arg in things_seen)
    known = runtime.world.definition.events.all
    lines += (hint for name in handler.names if name not in known and (hint := _near_event(name, known)))
    if any(name.startswith(BEFORE) and name in known for name in handler.names):
        if not runtime.vetoes.is_veto(handler):
            lines.append(
                "This world throws a token of that name, so this handler is not asked about actions."
            )
        elif handler in events.last_refusals:
            lines.append(
                f"It has refused before: {preview(runtime.execution, events.last_refusals[handler])}"
            )
    lines += (f"It is {line}." for line in runtime.waits.describe(runner.owner, handler.rule.body))
    if handler in events.last_errors:
        lines.append(f"It has failed before: {events.last_errors[handler]}")
    return lines


def _near_event(name: str, known: tuple[str, ...]) -> str:
    hint = suggest(
        name, (event for event in known if event[0] == name[0] and abs(len(event) - len(name)) < 2)
    )
    return hint and f"No event is called '{name}'. {hint}"


def _token(runtime: Runtime, token: Token) -> str:
    args = ", ".join(preview(runtime.execution, arg) for arg in token.args)
    return f"{preview(runtime.execution, token.owner)}.{token.name}({args})"
