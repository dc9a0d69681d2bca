"""Warns of code whose names all exist, but which cannot do what it seems to be for."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from scripts.errors import Place, Source, quote, suggest
from scripts.isl import syntax as isl
from scripts.isl.past_now_future import CONSTANTS
from scripts.mogemoge import syntax as moge
from scripts.mogemoge.static_analysis import references_in
from scripts.val import Agent
from scripts.val import statements as val
from scripts.val.terms import Slot
from server.content.definitions import WorldDefinition
from server.content.event_names import BEFORE
from server.content.faults import Fault
from server.scripting.script_index import ScriptedEntity, ScriptIndex, script_fault
from server.text.colours import from_markup, has_colour

_PLAYERS_EVENTS = ("login", "logout", "ap_start", "ap_on", "ap_finish", "ap_fail")
_TESTS = ("==", "!=", "<", "<=", ">", ">=", "&&", "||", "!")


class MistakeChecker:
    def __init__(self, scripts: ScriptIndex, unread: set[str]) -> None:
        self._scripts, self._unread = scripts, unread
        self._ids = _Ids(scripts.world) if "id" not in scripts.members else None
        self._shared = {script.top_level.place.source for script in scripts.world.behaviour.scripts}

    @cached_property
    def _inhabited(self) -> set[str]:
        return {address.partition("/")[0] for address in self._scripts.world.rooms}

    def faults_of(self, entity: ScriptedEntity) -> Iterator[Fault]:
        scripts, world, ids = self._scripts, self._scripts.world, self._ids
        yield from _markup_in_code(entity) if world.has_markup else ()
        is_empty = entity.kind == "zone" and not self._unread and entity.zone not in self._inhabited
        for source, node in entity.nodes:
            match node:
                case moge.Binary(_, "==" | "!=", left, right) if ids:
                    yield from ids.compared(entity.zone, source, left, right)
                    yield from ids.compared(entity.zone, source, right, left)
                case moge.Join():
                    is_unheard = is_empty and source not in self._shared
                    yield from _silent_handler(entity, source, node, is_unheard, scripts)
                    yield from _late_refusal(world, source, node, scripts)
                case isl.SetState(_, isl.Code() as code) | isl.Is(_, isl.Code() as code):
                    match code.block[-1:]:
                        case [moge.Evaluate(_, value) | moge.Result(_, value)] if _is_no_state(entity, value):
                            message = "this code gives true, false or a number, where a state is needed"
                            yield _warning(code.source, code.block[-1], message, "Write: TEST ? _N_ : P_F")
        if entity.behaviour.val:
            yield from _one_thing_held(entity.behaviour.val)


def _markup_in_code(entity: ScriptedEntity) -> Iterator[Fault]:
    for source, node in entity.nodes:
        if (
            isinstance(node, moge.Literal)
            and isinstance(node.value, str)
            and has_colour(from_markup(node.value))
        ):
            hint = 'To colour it, write: colour("red", "...")'
            yield _warning(source, node, "markup in code is shown as it is written", hint)


def _warning(source: Source, node: moge.Node, message: str, hint: str) -> Fault:
    return script_fault(Place(source, node.at), message, hint, is_warning=True)


class _Ids:
    """The values that `id` can have, other than players' names."""

    def __init__(self, world: WorldDefinition) -> None:
        self._world = world

    @cached_property
    def _addresses(self) -> set[str]:
        return {*self._world.rooms, *(id.partition(":")[2] for id in self._world.things)}

    @cached_property
    def _by_last_part(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for address in self._addresses:
            found.setdefault(address.partition("/")[2], []).append(address)
        return found

    def compared(
        self, zone: str, source: Source, id: moge.Expression, text: moge.Expression
    ) -> Iterator[Fault]:
        match id, text:
            case moge.Property(_, _, "id"), moge.Literal(_, str() as written) if (
                written not in self._addresses
            ):
                meant = sorted(self._by_last_part.get(written.lower().rpartition("/")[2], ()))
                if meant and not self._is_a_zone_or_a_door(id, written):
                    best = next(
                        (each for each in meant if each in (written.lower(), f"{zone}/{written}")), meant[0]
                    )
                    message = f"an id includes its zone and is in lower case, so it is never {quote(written)}"
                    yield _warning(source, text, message, f'Write "{best}".')
                elif "/" in written and (hint := suggest(written, self._near(written))):
                    yield _warning(source, text, f"nothing has the id {quote(written)}", hint)

    def _near(self, written: str) -> Iterable[str]:
        return (each for each in self._addresses if each.startswith(written.partition("/")[0] + "/"))

    def _is_a_zone_or_a_door(self, id: moge.Expression, written: str) -> bool:
        """Whether the comparison may be about a zone or a door, whose ids have no slash."""
        match id:
            case moge.Property(_, moge.Name(_, "item" | "room" | "here" | "npc")):
                return False
        doors = (room.exits.get(written) for room in self._world.rooms.values())
        return written in self._world.zones or any(exit and exit.door for exit in doors)


def _silent_handler(
    entity: ScriptedEntity, source: Source, join: moge.Join, is_in_empty_zone: bool, scripts: ScriptIndex
) -> Iterator[Fault]:
    for pattern in join.patterns:
        if pattern.token in scripts.tokens or (scripts.computes_tokens and pattern.token in scripts.texts):
            continue
        never = f"this '{pattern.token}' handler can never fire"
        if is_in_empty_zone and pattern.token in (*_PLAYERS_EVENTS, "enter", "leave", "say", "emote"):
            message = f"{never}: a zone sees only what happens in its own rooms, and this one has none"
            yield _warning(source, pattern, message, "Move the script to the zone where players start.")
        elif pattern.token in _PLAYERS_EVENTS and _requires_self(join.guard, pattern.variables[0]):
            message = f"{never}: the event's owner is a player, and self is this {entity.kind}"
            yield _warning(source, pattern, message, "Leave out the comparison with self.")


def _late_refusal(
    world: WorldDefinition, source: Source, join: moge.Join, scripts: ScriptIndex
) -> Iterator[Fault]:
    names, vetoes = [pattern.token for pattern in join.patterns], world.events.vetoes
    words = [word for word in ("refuse", "block") if word in source.text and word not in scripts.globals]
    if not words or any(name.startswith(BEFORE) for name in names):
        return
    read = references_in(source, (join,)).read
    for word in read.keys() & words:
        hint = next((f"Handle '{vetoes[name]}' instead." for name in names if name in vetoes), "")
        message = f"{word}() cannot work here: by the time that this handler runs, the deed is done"
        yield script_fault(read[word], message, hint, is_warning=True)


def _requires_self(guard: moge.Expression | None, variable: str) -> bool:
    match guard:
        case moge.Binary(_, "&&", left, right):
            return _requires_self(left, variable) or _requires_self(right, variable)
        case moge.Binary(_, "==", moge.Name(_, name), moge.Self()) | moge.Binary(
            _, "==", moge.Self(), moge.Name(_, name)
        ):
            return name == variable
    return False


def _is_no_state(entity: ScriptedEntity, value: moge.Expression) -> bool:
    match value:
        case moge.Binary(_, operator) | moge.Unary(_, operator):
            return operator in _TESTS
        case moge.Choice(_, _, then, otherwise):
            return _is_no_state(entity, then) or _is_no_state(entity, otherwise)
        case moge.Literal(_, constant):
            return isinstance(constant, int | float)
        case moge.Name(_, name) | moge.Property(_, moge.Self(), name) if name not in CONSTANTS:
            return isinstance(entity.behaviour.vars.get(name), int | float)
    return isinstance(value, moge.Exist)


def _one_thing_held(agent: Agent) -> Iterator[Fault]:
    """Warns of `holding(X)` where X is one thing, since the world's fact is about a list."""
    for ability in agent.abilities:
        calls = [each for each in val.walk(ability.preconditions) if isinstance(each, val.Call)]
        facts = [*(call.term for call in calls), *(effect.term for effect in ability.changes)]
        things = [fact[1] for fact in facts if fact[0] in ("is_at", "key") and len(fact) > 1]
        for call in calls:
            if call.key == ("holding", 1) and call.place:
                held = call.term[1]
                if type(held) is str or (type(held) is Slot and held in things):
                    message = "holding gives a list of all that the NPC carries, so this is never one thing"
                    yield script_fault(
                        call.place, message, "Write: holding(All), member(X, All)", is_warning=True
                    )
