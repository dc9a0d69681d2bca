"""Translates the fields of DG's variables, such as the `name` in %actor.name%."""

from dataclasses import replace

from server.text.directions import DIRECTIONS
from server.tools.importer.kit_tables import SLOTS
from server.tools.importer.records import Entry, Mobile, Object, Room
from server.tools.importer.triggers.parser import Untranslatable
from server.tools.importer.triggers.scope import Scope, var_name
from server.tools.importer.triggers.values import (
    OBJECTS,
    PRODUCT,
    THINGS,
    Type,
    Value,
    all_of,
    as_lower,
    as_number,
    as_text,
    bound,
    constant,
    quoted,
    safe,
    verdict,
)

KIND_NAMES: dict[type[Entry], str] = {Room: "room", Object: "item", Mobile: "npc"}
LISTS = {"people": "people()", "contents": "items()", "inventory": "items()"}

_FIGURES = {"gold": "coins", "exp": "experience", "hitp": "health", "maxhitp": "max_health"}
_FIGURES |= {"level": "level", "cost": "value"}
# What the game lacks is a var, and this is its value until a builder sets it.
_NEUTRAL = {"class": "", "race": "", "clan": "", "title": "", "sex": "neutral", "pos": "standing"}
_NEUTRAL |= dict.fromkeys(("str", "int", "wis", "dex", "con", "cha"), "13")
_NEUTRAL |= dict.fromkeys(("mana", "maxmana", "move", "maxmove"), "100")
_NEUTRAL |= dict.fromkeys(("align", "questpoints", "prac", "drunk", "stradd", "is_killer", "is_thief"), "0")
_NEUTRAL |= {"hunger": "24", "thirst": "24", "age": "17", "type": ""}
_NEUTRAL |= dict.fromkeys(("val0", "val1", "val2", "val3"), "0")
_CONDITIONS = ("hunger", "thirst", "drunk")
# An argument sets these, and is added to the rest.
_SET_WHOLE = (*_CONDITIONS, "align", "level", "class", "title", "pos", "val0", "val1", "val2", "val3")
_LACKING = """affects armor cost_per_day damroll extra follower hitroll master next_in_list next_in_room
    pref quest questdone roomflag saving_breath saving_para saving_petri saving_rod saving_spell sector
    skillset timer wait wearflag weather weight zonename zonenumber"""
# In the order of their numbers
_PLACES = """light rfinger lfinger neck1 neck2 body head legs feet hands arms shield about waist rwrist lwrist
    wield hold"""
_SLOTS = SLOTS | {"held": "hand", "neck1": "neck", "neck2": "neck"}
_SLOTS |= {"rfinger": "finger", "lfinger": "finger", "rwrist": "wrist", "lwrist": "wrist"}


def id_for(scope: Scope, kind: type[Entry], vnum: Value) -> Value | None:
    """Returns the id of the record with a vnum, or None if it is known that there is none."""
    if vnum.constant is None:
        return Value(f'id_of("{KIND_NAMES[kind]}", {safe(vnum)})', "text", may_be_nil=True)
    entry = scope.setting.find(kind, int(vnum.code)) if vnum.type == "number" else None
    return Value(quoted(scope.setting.address(entry)), "text") if entry else None


def room_for(scope: Scope, place: Value) -> Value | None:
    """Returns the room that a vnum names, or that someone is in."""
    if place.about and place.field in ("vnum", "name"):
        place = place.about
    if place.type in OBJECTS:
        return scope.room_of(place)
    if place.constant and place.type == "text":
        return scope.room_of(target_for(scope, place))
    id = id_for(scope, Room, place)
    return id and Value(f"zone.room({id.code})", "room", scope.to_read(id))


def target_for(scope: Scope, value: Value, is_local: bool = False) -> Value:
    """Returns the object that a value means. With `is_local`, a name is looked for only in the room."""
    if value.about and value.field == "name":
        return value.about
    if value.type in OBJECTS:
        return value
    if value.type == "any":
        raise Untranslatable(f"{value.code}, which is sometimes a thing and sometimes not")
    if (value.constant or "").lower() in ("self", "me"):
        return scope.owner
    if is_local or scope.elsewhere:
        found = scope.member(scope.here, f"find({as_text(value)})", "thing", may_be_nil=True)
        return replace(found, is_found=True)
    if entry := scope.setting.named((value.constant or "").lower()):
        type: Type = "person" if isinstance(entry, Mobile) else "item"
        return Value(f"locate({quoted(scope.setting.address(entry))})", type, may_be_nil=True, is_found=True)
    return Value(f"locate({as_text(value)})", "thing", may_be_nil=True, is_found=True)


def field_of(scope: Scope, value: Value, field: str, argument: Value | None) -> Value:
    if value.type == "nil":
        return value
    if value.type not in OBJECTS and (text := _of_text(value, field, argument)):
        return text
    subject = target_for(scope, value)
    if field in _LACKING.split() and field not in scope.setting.survey.stored:
        raise Untranslatable(f"the field {field}")
    return (
        _identity(scope, subject, field, argument)
        or _place(scope, subject, field, argument)
        or _belongings(scope, subject, field, argument)
        or _figure(scope, subject, field, argument)
        or scope.stored(subject, field)
    )


def _of_text(value: Value, field: str, argument: Value | None) -> Value | None:
    text = as_text(value)
    match field:
        case "mudcommand" if value.field == "command":
            return value.about
        case "mudcommand" | "trim":
            return Value(f"trim({text})", "text")
        case "car":
            return Value(f'split({text}, " ")[0]', "text")
        case "cdr":
            return Value(f'join_text(slice(words({text}), 1), " ")', "text")
        case "strlen":
            return Value(f"len({text})", "number")
        case "contains" if argument:
            return Value(f"contains({as_lower(value)}, {as_lower(argument)})", "test")
        case "charat" if argument:
            at = as_number(argument)
            return Value(f"slice({text}, {bound(at, PRODUCT)} - 1, {at})", "text")
    return None


def _identity(scope: Scope, subject: Value, field: str, argument: Value | None) -> Value | None:
    match field:
        case "id":
            return subject
        case "name" if subject.type == "item":  # which in DG is its keywords
            return replace(scope.member(subject, "name", "text"), about=subject, field="name")
        case "name" | "shortdesc" | "alias" | "heshe":  # "they" would not agree with its verb
            return Value(f"the({safe(subject)})", "text", about=subject, field="name")
        case "hisher" | "himher":
            return constant("their" if field == "hisher" else "them")
        case "is_pc":
            kind = scope.member(subject, 'kind == "player"', "test")
            return replace(kind, if_true=frozenset({kind.code}))
        case "canbeseen":
            return Value(safe(subject), subject.type)
        case "vnum":
            vnum = scope.member(subject, "vnum()", "number")
            if subject.type in ("person", "thing"):
                vnum = replace(vnum, code=f"{vnum.code} || -1")
            vnum = replace(vnum, about=subject, field="vnum")
            return has_vnum(scope, vnum, argument) if argument else vnum
        case "varexists" if argument:
            if argument.constant is None:
                raise Untranslatable("varexists of a computed name")
            return scope.member(subject, f"{var_name(argument.constant)} != nil", "test")
        case "affect" | "skill":
            if not (argument and argument.constant):
                raise Untranslatable(f"the field {field}")
            return scope.member(subject, var_name(f"{field} {argument.constant}"), "number", may_be_nil=True)
        case "fighting":
            return replace(scope.member(subject, "foe()", "person", may_be_nil=True), is_found=True)
    return None


def has_vnum(scope: Scope, vnum: Value, wanted: Value) -> Value:
    """Tests the `vnum` field of an object, by its id where that is known."""
    subject = vnum.about
    assert subject
    kinds: dict[Type, type[Entry]] = {"room": Room, "item": Object, "person": Mobile}
    kind = kinds.get(subject.type)
    if kind and wanted.constant is not None and (id := id_for(scope, kind, wanted)):
        return scope.member(subject, f"id == {id.code}" if kind is Room else f"is_a({id.code})", "test")
    return Value(f"{bound(safe(vnum))} == {bound(as_number(wanted))}", "test")


def _place(scope: Scope, subject: Value, field: str, argument: Value | None) -> Value | None:
    code = bound(subject.code)
    if field == "room":
        return scope.room_of(subject)
    if field in ("worn_by", "carried_by", "is_inroom"):
        holder = f"{code}.holder"
        tests = {
            "worn_by": [f"{code}.worn"],
            "carried_by": [holder, f"!{code}.worn", f'contains(["player", "npc"], {holder}.kind)'],
            "is_inroom": [holder, f'{holder}.kind == "room"'],
        }
        needs = scope.unknown(*scope.to_read(subject), *tests[field])
        return Value(holder, "room" if field == "is_inroom" else "person", needs, is_found=True)
    if field not in DIRECTIONS or subject.type != "room":
        return None
    beyond = scope.member(subject, f"exit({quoted(field)})", "room", may_be_nil=True)
    match ((argument and argument.constant) or "").lower():
        case "vnum":
            return field_of(scope, beyond, "vnum", None)
        case "room":
            return beyond
        case "" | "bits":
            door = f"{code}.door({quoted(field)})"
            bits = '{"open": "DOOR", "closed": "DOOR CLOSED", "locked": "DOOR CLOSED LOCKED"}'
            return Value(f'{door} ? {bits}[{door}.latch] : "NOBITS"', "text", scope.to_read(beyond))
    raise Untranslatable("the key of an exit")


def _belongings(scope: Scope, subject: Value, field: str, argument: Value | None) -> Value | None:
    if field == "eq" and argument:
        if (place := (argument.constant or "").lower()).isdigit():
            place = [*_PLACES.split(), place][min(int(place), len(_PLACES.split()))]
        slot = "" if place == "*" else quoted(_SLOTS.get(place, place))
        if argument.constant is None:
            if argument.type != "number":
                raise Untranslatable("eq of a computed word")
            slots = (f"{at}: {quoted(_SLOTS.get(each, each))}" for at, each in enumerate(_PLACES.split()))
            slot = f'{{{", ".join(slots)}}}[{safe(argument)}] || "none"'
        return replace(scope.member(subject, f"wearing({slot})", "item", may_be_nil=True), is_found=True)
    if field in LISTS and not argument:
        if field == "people" and subject.type in THINGS:
            return constant("")
        things = scope.member(subject, LISTS[field], "person" if field == "people" else "item")
        needs = (*things.needs, f"len({things.code}) > 0")
        return Value(f"{things.code}[0]", things.type, needs, is_found=True)
    if field not in ("inventory", "contents", "has_item", "has_in", "count") or not argument:
        return None
    is_search = field in ("inventory", "contents")
    if argument.type == "text" and not (is_search and argument.constant is None):
        found = scope.member(subject, f"find({as_text(argument)})", "item", may_be_nil=True)
        return replace(found, is_found=True) if is_search else Value(all_of(*found.needs, found.code), "test")
    if not (id := id_for(scope, Object, argument)):
        return constant("") if is_search else verdict(False)
    if is_search:
        found = replace(scope.member(subject, f"find({id.code})", "item", may_be_nil=True), is_found=True)
    elif field == "count":
        found = scope.member(subject, f"count({id.code})", "number")
    else:
        found = scope.member(subject, f"count({id.code}) > 0", "test")
    return replace(found, needs=(*found.needs, *scope.to_read(id)))


def _figure(scope: Scope, subject: Value, field: str, change: Value | None) -> Value | None:
    """Reads a figure. With an argument, the field changes it first."""
    if field not in _FIGURES and field not in _NEUTRAL:
        return None
    default = constant(_NEUTRAL.get(field, "0"))
    type: Type = "number" if default.type == "number" else "text"
    figure = scope.member(subject, _FIGURES.get(field, field), type, may_be_nil=True)
    now = f"{figure.code} || {default.code if default.constant else quoted('')}"
    if change:
        new = as_number(change) if type == "number" else as_lower(change)
        if field.startswith("is_"):
            new = str(int(change.constant == "on"))
        elif field not in _SET_WHOLE:
            is_loss = new.startswith("-") and change.constant
            new = f"({now}) - {new[1:]}" if is_loss else f"({now}) + {bound(new, PRODUCT)}"
        if field in _CONDITIONS:
            new = f"min(max({new}, -1), 24)"
        if field in _FIGURES and not (change.constant or "0").lstrip("0").isdigit():
            new = f"max({new}, {int(field in ('level', 'maxhitp'))})"
        scope.effects += scope.guarded(scope.to_use(subject), f"{figure.code} = {new};")
    if default.constant in ("", "0"):
        return figure
    return Value(f"{all_of(*figure.needs, figure.code)} || {default.code}", type)
