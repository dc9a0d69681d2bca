"""What builders can ask about scripts: values, tokens, and why a handler did not fire."""

from typing import get_args

from scripts.errors import ScriptError, Source, quote, suggest
from scripts.mogemoge import Handler, Token, Value, compile_line, show_quoted, why
from server.actions.latches import Verb
from server.scripting.interface.arguments import public_id
from server.scripting.mogemoge.loader import Part
from server.scripting.mogemoge.stored_values import to_value
from server.scripting.runtime import Rules
from server.world.entities import Entity, Player, Room, Thing, Zone
from server.world.messages import Refusal

EVENTS: tuple[str, ...] = (
    "enter",
    "leave",
    "say",
    "emote",
    "take",
    "drop",
    "put",
    "give",
    "use",
    "login",
    "logout",
    "reset",
    "ap_start",
    "ap_on",
    "ap_finish",
    "ap_fail",
    "interval",
    "reached",
    "gave_up",
    "actuator",
)
EVENTS += get_args(Verb)

_MOST_LINES = 200
_GLIMPSE = 100


def evaluate(rules: Rules, builder: Player, text: str) -> str:
    """With the globals of the room's script, and the room as `self`."""
    assert builder.link is not None
    part = rules.cast.part_of(builder.room)
    rules.confined = builder if builder.chosen("zone") else None
    try:
        code = compile_line(Source("typed", text), ("player", "room"))
        with rules.chain.playing(part):
            args = [rules.face_of(builder), rules.face_of(builder.room)]
            return show_quoted(rules.run, part.instance.execute(rules.run, code, args))
    except ScriptError as error:
        raise Refusal(error.report(builder.link.width - 3)) from None
    finally:
        rules.confined = None


def list_tokens(rules: Rules, zone: Zone, name: str) -> list[str]:
    tokens = [token for token in rules.tokens.pools[zone] if name in ("", token.name)]
    lines = [f"  {_token(rules, token)}" for token in tokens[:_MOST_LINES]]
    more = [f"  and {len(tokens) - _MOST_LINES:,} more"] if len(tokens) > _MOST_LINES else []
    return [f"Tokens in {zone.definition.id}, oldest first:", *lines, *more] if lines else []


def inspect(rules: Rules, owner: Entity) -> list[str]:
    face, now = rules.face_of(owner), rules.world.clock.now()
    lines = [f"{face.text()}: the {face.kind} {face.member('id')}"]
    if isinstance(owner, Thing) and owner.holder:
        lines.append(f"  held by: {rules.face_of(owner.holder).text()}")
    variables = list(rules.world.variables.all(owner).items())[:_MOST_LINES]
    lines += (f"  var {name} = {_glimpse(rules, to_value(rules, data))}" for name, data in variables)
    zone = rules.cast.zone_of(owner)
    lines += (
        f"  token {_token(rules, token)}"
        for token in (rules.tokens.pools[zone].owned_by(face) if zone else ())
    )
    for name, alarm in rules.timers.alarms.get(owner.id, {}).items():
        period = f", then every {alarm.row.period:g}" if alarm.row.period else ""
        lines.append(f"  timer {name} in {max(alarm.row.due - now, 0):.1f} s{period}")
    if owner.behaviour.commands:
        lines.append(f"  commands: {', '.join(owner.behaviour.commands)}")
    if part := rules.cast.parts.get(owner):
        for name, value in list(part.instance.globals.items())[:_MOST_LINES]:
            lines.append(f"  global {name} = {_glimpse(rules, value)}")
        lines += (f"  handler {_heading(handler)}" for handler in part.instance.handlers[:_MOST_LINES])
    if error := rules.reports.load_errors.get(owner):
        lines.append(f"  its script failed to load: {error.headline()}")
    return lines


def explain_handlers(rules: Rules, room: Room, wanted: str) -> list[str]:
    """Those that can see this room's events. `wanted` picks by a token's name, a file or `FILE:LINE`."""
    owners = [*(thing for holder in (room, *room.players) for thing in holder.all_things()), room, room.zone]
    lines = []
    for part in sorted(filter(None, map(rules.cast.parts.get, owners)), key=lambda part: part.turn):
        if error := rules.reports.load_errors.get(part.owner):
            lines.append(f"{error.place}: this script failed to load: {error.summary()}")
        for handler in part.instance.handlers:
            place = handler.place
            is_wanted = wanted in ("", *handler.names) or any(
                text.endswith(wanted) for text in (place.source.name, f"{place.source.name}:{place.line}")
            )
            if is_wanted and len(lines) < _MOST_LINES:
                lines += [_heading(handler), *(f"  {line}" for line in _verdict(rules, room, part, handler))]
    return lines


def _verdict(rules: Rules, room: Room, part: Part, handler: Handler) -> list[str]:
    """Events are gone by now, so the latest of each name is put back for the trial."""
    journal, reports = rules.world.journal, rules.reports
    lines, mark = [], journal.mark()
    things_seen: list[Thing] = []
    for name in handler.names:
        if latest := reports.last_events.get((room, name)) or reports.last_events.get((room.zone, name)):
            event, consumer = latest
            things_seen += (arg for arg in event.args if isinstance(arg, Thing))
            lines.append(f"Tried with the latest event here: {_token(rules, rules.post(event))}")
            if consumer and consumer is not handler:
                lines.append(
                    f"That event was consumed by {consumer.place}, which hid it from later handlers."
                )
    try:
        with rules.chain.playing(part):
            lines += why(rules.run, rules.tokens.pools[room.zone], handler)
    except ScriptError as error:
        lines.append(f"The trial ran out of budget at {error.place}.")
    journal.roll_back(mark)
    lines += dict.fromkeys(f"The id of {arg.name} is {quote(public_id(arg))}." for arg in things_seen)
    lines += (hint for name in handler.names if name not in EVENTS and (hint := _near_event(name)))
    if handler in reports.last_errors:
        lines.append(f"It has failed before: {reports.last_errors[handler]}")
    return lines


def _near_event(name: str) -> str:
    hint = suggest(
        name, (event for event in EVENTS if event[0] == name[0] and abs(len(event) - len(name)) < 2)
    )
    return hint and f"No event is called '{name}'. {hint}"


def _heading(handler: Handler) -> str:
    place = handler.place
    first_line = place.source.text[place.offset :].partition("\n")[0].partition("{")[0].strip()
    return f"{place.source.name}:{place.line}: {first_line[:_GLIMPSE]}"


def _token(rules: Rules, token: Token) -> str:
    args = ", ".join(_glimpse(rules, arg) for arg in token.args)
    return f"{_glimpse(rules, token.owner)}.{token.name}({args})"


def _glimpse(rules: Rules, value: Value) -> str:
    try:
        with rules.chain.own_budget(_GLIMPSE * 3):
            text = show_quoted(rules.run, value[:_GLIMPSE] if isinstance(value, str) else value)
    except ScriptError:
        return "[a long list]"
    return text if len(text) <= _GLIMPSE else f"{text[:_GLIMPSE]}..."
