"""Answers `@why` for Mogemoge: why a handler would fire or not, and which code a verb reaches."""

from scripts.errors import ScriptError, quote, suggest
from scripts.mogemoge import Handler, why
from server.content.event_names import BEFORE
from server.scripting.mogemoge.display import MOST_LISTED, heading, preview, preview_token
from server.scripting.mogemoge.runner import MogemogeRunner
from server.scripting.mogemoge.verbs import handlers_of, owners_near
from server.scripting.runtime import Runtime
from server.text.directions import exit_name
from server.text.verb_phrases import ITSELF, verb_and_object
from server.world.entities import Player, Room, Thing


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
            lines.append(
                f"Tried with the latest event here: {preview_token(runtime.execution, events.post(event))}"
            )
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
