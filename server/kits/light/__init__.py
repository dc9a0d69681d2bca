"""Dark rooms, and lamps that burn down. docs/builders/kits.md has the rules."""

from collections.abc import Callable, Iterable

from pydantic import Field

from server.kits.api import (
    Actor,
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
    sentence,
)

_SECONDS_OF_WARNING = 20


class Darkness(Keys):
    """A room's light."""

    dark: bool = Field(default=False, description="Whether nothing is seen here without a light.")


class Lamp(Keys):
    """How an item gives light."""

    lit: bool = Field(
        default=False, description="Whether it starts lit. With no `burns`, it shines for ever."
    )
    burns: float | None = Field(
        default=None, gt=0, le=31_536_000, description="For how many seconds it can burn, in all."
    )


kit = Kit("light", room=Darkness, item=Lamp, events=["light", "extinguish"], works_in_homes=True)

_LIT = kit.state("lit", "", resets=True)  # "yes" or "no", once it is not as its file says
_DARK = kit.state("dark", "", resets=True)  # likewise
_FUEL = kit.state("fuel", -1.0, resets=True)  # seconds that are left beyond its timer; -1 if it was never lit


def _is_lit(world: KitWorld, thing: Thing) -> bool:
    if (lamp := Lamp.of(thing)) is None:
        return False
    return state == "yes" if (state := world.get(thing, _LIT)) else lamp.lit


def _shines(world: KitWorld, things: Iterable[Thing]) -> bool:
    return any(
        _is_lit(world, each) or (each.things and not each.is_shut and _shines(world, each.things))
        for each in things
    )


def _has_light(world: KitWorld, place: Entity) -> bool:
    """Whether a light shines in a room, or on a person."""
    assert isinstance(place, Room | Player | Thing)
    people = place.players if isinstance(place, Room) else ()
    return any(_shines(world, holder.things) for holder in (place, *people))


def _needs_light(world: KitWorld, room: Room) -> bool:
    if state := world.get(room, _DARK):
        return state == "yes"
    return (keys := Darkness.of(room)) is not None and keys.dark


def _is_dark(world: KitWorld, room: Room) -> bool:
    return _needs_light(world, room) and not world.cached(_has_light, room)


@kit.hides
def _in_the_dark(world: KitWorld, viewer: Actor, target: Room | Actor) -> bool:
    if room := world.room_of(target):
        is_dark = _is_dark(world, room)
    else:  # of a room on another node, only its file is known
        is_dark = (keys := Darkness.of(target)) is not None and keys.dark
    if not is_dark:
        return False
    is_carried = isinstance(target, Thing) and viewer in target.holders()
    return not (is_carried or world.cached(_has_light, viewer))  # which lights the room next door too


@kit.describes
def _describe(world: KitWorld, viewer: Actor, target: Room | Actor) -> str:
    if isinstance(target, Room):
        return "It is pitch dark. You can only feel for the ways out." if _is_dark(world, target) else ""
    if not isinstance(target, Thing) or (lamp := Lamp.of(target)) is None:
        return ""
    if _is_lit(world, target):
        return "It is lit." if lamp.burns else "It gives off light."
    return "" if not lamp.burns else "It is not lit." if _fuel(world, target) else "It has burnt out."


# Burning


def _fuel(world: KitWorld, thing: Thing) -> float:
    """Return for how many more seconds a lamp can burn."""
    burns = (lamp.burns or 0) if (lamp := Lamp.of(thing)) else 0
    stored = world.get(thing, _FUEL)
    return burns if stored < 0 else min(burns, stored + (world.time_left(thing, burn_down) or 0))


def _keep_fuel(world: KitWorld, thing: Thing) -> None:
    world.set(thing, _FUEL, _fuel(world, thing))
    world.set_timer(thing, burn_down, None)


def _burn(world: KitWorld, thing: Thing) -> None:
    """Set a lamp's timer for its warning, or if that has been given for its end."""
    fuel = _fuel(world, thing)
    reserve = _SECONDS_OF_WARNING if fuel > _SECONDS_OF_WARNING else 0
    world.set(thing, _FUEL, reserve)
    world.set_timer(thing, burn_down, fuel - reserve)


def _switch(world: KitWorld, thing: Thing, is_on: bool) -> None:
    world.set(thing, _LIT, "yes" if is_on else "no")
    if (lamp := Lamp.of(thing)) and lamp.burns:
        (_burn if is_on else _keep_fuel)(world, thing)


def _telling_of_the_light(world: KitWorld, room: Room, work: Callable[[], None]) -> None:
    """Do some work, and then tell those in the room if it has become dark or light there."""
    was_dark = _is_dark(world, room)
    work()
    for player in room.players if _is_dark(world, room) != was_dark else ():
        world.tell(player, "The darkness draws back." if was_dark else "Darkness closes in.")


@kit.timer
def burn_down(world: KitWorld, thing: Thing) -> None:
    def tell(how: str) -> None:
        if not any(isinstance(each, Thing) and each.is_shut for each in thing.holders()):
            world.show(thing, f"{thing.name} {how}.")

    if not ((lamp := Lamp.of(thing)) and lamp.burns and _is_lit(world, thing)):  # after an edit or a reset
        return
    if _fuel(world, thing):
        tell("flickers, and burns low")
        _burn(world, thing)
    else:
        tell("goes out")
        _telling_of_the_light(world, thing.room, lambda: _switch(world, thing, False))


@kit.on_placed
def _keep_burning(world: KitWorld, thing: Actor) -> None:
    if isinstance(thing, Thing) and (lamp := Lamp.of(thing)) and lamp.burns:
        has_timer = world.time_left(thing, burn_down) is not None and world.get(thing, _FUEL) >= 0
        if _is_lit(world, thing) and not has_timer:
            _burn(world, thing)


@kit.after("logout")
def _pause(world: KitWorld, event: Event) -> None:
    for thing in event.doer.all_things() if isinstance(event.doer, Player) else ():
        if world.time_left(thing, burn_down) is not None:
            _keep_fuel(world, thing)


# Commands and scripts


def _operate(world: KitWorld, line: Line, phrase: str, is_on: bool) -> None:
    actor = line.actor
    verb, does = ("light", "lights") if is_on else ("put out", "puts out")

    def operate(thing: Thing) -> None:
        lamp = Lamp.of(thing)
        if lamp and is_on == _is_lit(world, thing):
            raise Refusal(sentence(f"{thing.name} is {'lit already' if is_on else 'not lit'}."))
        if not (lamp and lamp.burns):
            raise Refusal(f"You can't {verb} {thing.name}.")
        if is_on and not _fuel(world, thing):
            raise Refusal(sentence(f"{thing.name} has burnt out."))
        to_others = f"{actor.name} {does} {a(thing.label)}."

        def act() -> None:
            if not is_on:  # while there is light to see it by
                world.show(actor, to_others)
            world.act(
                actor,
                "light" if is_on else "extinguish",
                thing,
                change=lambda: _switch(world, thing, is_on),
                to_actor=f"You {verb} {thing.name}.",
                to_others=to_others if is_on else "",
            )

        was_dark = _is_dark(world, actor.room)
        _telling_of_the_light(world, actor.room, act)
        if was_dark and isinstance(actor, Player) and not _is_dark(world, actor.room):
            world.attempt(lambda: world.do(actor, "look"))

    near = [*world.things_in(actor, actor), *world.things_in(actor, actor.room)]
    near += [inner for each in near if each.is_container for inner in world.things_in(actor, each)]
    ready = [each for each in near if Lamp.of(each) and _is_lit(world, each) != is_on and _fuel(world, each)]
    line.for_each(phrase, ready if line.matches(phrase, ready) else near, operate, "You don't see {} here.")


@kit.menu
def _verbs(world: KitWorld, player: Player, thing: Thing) -> list[str]:
    return ["extinguish" if _is_lit(world, thing) else "light"] if _fuel(world, thing) else []


@kit.command("light LAMP", "ignite", wordings=["turn on *", "turn * on", "light up *"])
def light(world: KitWorld, line: Line) -> None:
    """Lights a lamp, so that everyone in a dark room can see. It burns down while it is lit."""
    _operate(world, line, line.require_words("Light what?"), is_on=True)


@kit.command(
    "extinguish LAMP",
    "douse snuff",
    wordings=["put out *", "put * out", "blow out *", "turn off *", "turn * off"],
)
def extinguish(world: KitWorld, line: Line) -> None:
    """Puts out a lamp, which saves what is left of it."""
    _operate(world, line, line.require_words("Put out what?"), is_on=False)


def _assign_lit(world: KitWorld, thing: Entity, value: object) -> None:
    assert isinstance(thing, Thing)
    if value and (lamp := Lamp.of(thing)) and lamp.burns and not _fuel(world, thing):
        world.set(thing, _FUEL, -1.0)  # a script can refill it
    if room := world.room_of(thing):
        _telling_of_the_light(world, room, lambda: _switch(world, thing, bool(value)))
    else:
        _switch(world, thing, bool(value))


@kit.figure(assign=_assign_lit)
def lit(world: KitWorld, owner: Entity) -> bool | None:
    return _is_lit(world, owner) if isinstance(owner, Thing) and Lamp.of(owner) else None


def _assign_dark(world: KitWorld, room: Entity, value: object) -> None:
    assert isinstance(room, Room)
    _telling_of_the_light(world, room, lambda: world.set(room, _DARK, "yes" if value else "no"))


@kit.figure(assign=_assign_dark)
def dark(world: KitWorld, owner: Entity) -> bool | None:
    return _needs_light(world, owner) if isinstance(owner, Room) else None
