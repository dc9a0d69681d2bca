"""Things that are worn and wielded. docs/builders/kits.md has the rules."""

from pydantic import Field

from server.kits.api import (
    Actor,
    CarriedItemIds,
    Dice,
    Entity,
    Event,
    Keys,
    Kit,
    KitWorld,
    Line,
    Player,
    Refusal,
    Room,
    Thing,
    a,
    listed,
    sentence,
)

WEAPON = "weapon"


class Gear(Keys):
    """How an item is worn or wielded."""

    slot: str = Field(
        default="",
        pattern=r"^\w+(?:[ -]\w+)*$",
        max_length=40,
        description='Where it is worn: any word. "weapon" is wielded. By default, that or "body".',
    )
    armour: int = Field(default=0, ge=-1_000_000, le=1_000_000, description="What it takes off each blow.")
    damage: Dice | None = Field(default=None, description='What a weapon does, as dice such as "1d6+1".')


class Outfit(Keys):
    """What an NPC has on."""

    wears: CarriedItemIds = Field(default_factory=list, description="The items that it starts wearing.")


kit = Kit("gear", item=Gear, npc=Outfit, events=["wear", "remove"])

# Both end when the thing changes hands, however it does.
_PUT_ON = kit.state("put_on", False, resets=True, until_moved=True)
_TAKEN_OFF = kit.state("taken_off", False, resets=True)


def _slot(thing: Thing) -> str:
    """Return where a thing is worn, or "" if it is no gear."""
    gear = Gear.of(thing)
    return (gear.slot.lower() or (WEAPON if gear.damage else "body")) if gear else ""


def _worn_by(world: KitWorld, owner: Entity) -> dict[str, Thing]:
    """Return what someone has on, by slot. Of two things that claim a slot, one that was put on has it."""
    if not isinstance(owner, Player | Thing):
        return {}
    outfit, worn = Outfit.of(owner), {}
    for thing in owner.things:
        if slot := _slot(thing):
            if world.get(thing, _PUT_ON):
                worn[slot] = thing
            elif outfit and thing.public_id in outfit.wears and not world.get(thing, _TAKEN_OFF):
                worn.setdefault(slot, thing)
    return worn


def _put_on(world: KitWorld, actor: Actor, thing: Thing) -> None:
    slot, worn = _slot(thing), _worn_by(world, actor)
    verb = "wield" if slot == WEAPON else "wear"
    if not slot:
        raise Refusal(f"You can't wear or wield {thing.name}.")
    if worn.get(slot) is thing:
        raise Refusal(f"You are {verb}ing {thing.name} already.")
    if other := worn.get(slot):
        raise Refusal(f"You are {verb}ing {other.name}, so remove that first.")
    world.act(
        actor,
        "wear",
        thing,
        change=lambda: world.set(thing, _PUT_ON, True),
        to_actor=f"You {verb} {thing.name}.",
        to_others=f"{actor.name} {verb}s {a(thing.label)}.",
    )


def _put_on_named(world: KitWorld, line: Line, phrase: str, wanted: list[Thing]) -> None:
    """Prefer the `wanted` things that are not on yet, so that `wear ring` finds the right one."""
    actor = line.actor
    worn, free = _worn_by(world, actor), dict[str, Thing]()
    wanted = [each for each in wanted if each not in worn.values()]
    if phrase.lower() in ("all", "everything"):
        for thing in wanted:
            if _slot(thing) not in worn:
                free.setdefault(_slot(thing), thing)
        if not (wanted := list(free.values())):
            raise Refusal("You have nothing more to put on.")
    things = wanted if line.matches(phrase, wanted) else world.things_in(actor, actor)
    line.for_each(phrase, things, lambda thing: _put_on(world, actor, thing))


def _take_off(world: KitWorld, actor: Actor, thing: Thing, to_actor: str = "", to_others: str = "") -> None:
    def change() -> None:
        world.set(thing, _PUT_ON, False)
        world.set(thing, _TAKEN_OFF, Outfit.of(actor) is not None)

    world.act(actor, "remove", thing, change=change, to_actor=to_actor, to_others=to_others)


@kit.before("drop", "put", "give", "sell", "eat")
def _take_off_first(world: KitWorld, event: Event) -> None:
    """Parting with a worn thing removes it, so scripts can refuse that, or undo what wearing it did."""
    actor, thing = event.doer, event.args[0]
    if isinstance(actor, Player | Thing) and isinstance(thing, Thing) and worn(world, thing):
        _take_off(world, actor, thing)


@kit.menu
def _verbs(world: KitWorld, player: Player, thing: Thing) -> list[str]:
    if thing.holder is not player or not (slot := _slot(thing)):
        return []
    return ["remove" if _worn_by(world, player).get(slot) is thing else "wield" if slot == WEAPON else "wear"]


@kit.command("wear THING", "don equip", wordings=["put on *", "put * on"])
def wear(world: KitWorld, line: Line) -> None:
    """Puts on something that you carry. 'wear all' puts on all that fits."""
    things = world.things_in(line.actor, line.actor)
    _put_on_named(world, line, line.require_words("Wear what?"), [each for each in things if _slot(each)])


@kit.command("wield WEAPON")
def wield(world: KitWorld, line: Line) -> None:
    """Readies a weapon that you carry."""
    weapons = [each for each in world.things_in(line.actor, line.actor) if _slot(each) == WEAPON]
    _put_on_named(world, line, line.require_words("Wield what?"), weapons)


@kit.command("remove THING", "unwield unequip doff", wordings=["take off *", "take * off"])
def remove(world: KitWorld, line: Line) -> None:
    """Takes off something that you wear or wield. You still carry it."""
    actor = line.actor

    def take_off(thing: Thing) -> None:
        own, seen = ("put away", "puts away") if _slot(thing) == WEAPON else ("take off", "takes off")
        _take_off(world, actor, thing, f"You {own} {thing.name}.", f"{actor.name} {seen} {a(thing.label)}.")

    worn = list(_worn_by(world, actor).values())
    line.for_each(line.require_words("Remove what?"), worn, take_off, "You aren't wearing or wielding {}.")


@kit.command("equipment", "eq", wordings=["what am i wearing"])
def equipment(world: KitWorld, line: Line) -> None:
    """Lists what you wear and wield."""
    rows = [
        f"  {slot}: {a(thing.label)}{_merits(thing)}" for slot, thing in _worn_by(world, line.actor).items()
    ]
    world.tell(
        line.actor, "\n".join(["You are using:", *rows]) if rows else "You have nothing on to speak of."
    )


def _merits(thing: Thing) -> str:
    gear = Gear.of(thing) or Gear()
    merits = [f"damage {gear.damage}"] * bool(gear.damage) + [f"armour {gear.armour}"] * bool(gear.armour)
    return f" ({', '.join(merits)})" if merits else ""


@kit.describes
def _describe(world: KitWorld, viewer: Actor, target: Room | Actor) -> str:
    if isinstance(target, Room):
        return ""
    if isinstance(target, Thing) and (slot := _slot(target)):
        return f"It is {'wielded' if slot == WEAPON else f'worn on the {slot}'}{_merits(target)}."
    seen = {slot: a(each.label) for slot, each in _worn_by(world, target).items() if world.sees(viewer, each)}
    weapon = seen.pop(WEAPON, "")
    parts = [f"wearing {listed(seen.values())}"] if seen else []
    parts += [f"wielding {weapon}"] if weapon else []
    return sentence(f"{target.name} is {', and '.join(parts)}.") if parts else ""


def _is_person(owner: Entity) -> bool:
    return isinstance(owner, Player) or (isinstance(owner, Thing) and owner.is_npc)


@kit.figure("score")
def worn_armour(world: KitWorld, owner: Entity) -> int | None:
    tables = (Gear.of(thing) for thing in _worn_by(world, owner).values())
    return sum(gear.armour for gear in tables if gear) if _is_person(owner) else None


@kit.figure("score")
def weapon_damage(world: KitWorld, owner: Entity) -> str | None:
    weapon = _worn_by(world, owner).get(WEAPON)
    gear = Gear.of(weapon) if weapon else None
    return ((gear and gear.damage) or "") if _is_person(owner) else None


@kit.method
def wearing(world: KitWorld, subject: Actor, slot: object) -> Thing | None:
    return next((thing for its, thing in _worn_by(world, subject).items() if slot in (its, None)), None)


@kit.figure()
def worn(world: KitWorld, owner: Entity) -> bool | None:
    if not (isinstance(owner, Thing) and _slot(owner)):
        return None
    return owner.holder is not None and owner in _worn_by(world, owner.holder).values()
