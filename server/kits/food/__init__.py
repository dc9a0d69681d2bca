"""Food and drink, which heal if there is health to restore. docs/builders/kits.md has the rules."""

from pydantic import Field

from server.kits.api import Keys, Kit, KitWorld, Line, Player, Refusal, Thing, a


class Food(Keys):
    """How an item is eaten or drunk. One that is not portable, such as a well, is never used up."""

    heals: int = Field(default=0, ge=0, le=1_000_000_000, description="The health that it restores.")
    drink: bool = Field(default=False, description="Whether it is drunk, and not eaten.")


kit = Kit("food", item=Food, events=["eat"])

_IS_GONE = kit.state("is_gone", False)  # for the moment in which scripts hear of it


def _consume(world: KitWorld, line: Line, phrase: str, is_drink: bool) -> None:
    actor, verb = line.actor, "drink" if is_drink else "eat"

    def consume(thing: Thing) -> None:
        if (food := Food.of(thing)) is None or world.get(thing, _IS_GONE):
            raise Refusal(f"You can't {verb} {thing.name}.")
        if food.drink != is_drink:
            raise Refusal(f"You would have to {'drink' if food.drink else 'eat'} {thing.name}.")
        if thing.is_portable and thing.holder is not actor:
            world.do(actor, f"take {' '.join(thing.name_words)}")
            if thing.holder is not actor:
                raise Refusal(f"Pick {thing.name} up first.")
        if thing.is_portable and thing.things:
            raise Refusal(f"Empty {thing.name} first.")
        source = "" if thing.is_portable else "from "
        world.act(
            actor,
            "eat",
            thing,
            to_actor=f"You {verb} {source}{thing.name}.",
            to_others=f"{actor.name} {verb}s {source}{a(thing.label)}.",
        )
        health, most = world.get_figure(actor, "health"), world.get_figure(actor, "max_health")
        if isinstance(health, int) and isinstance(most, int) and (gain := min(food.heals, most - health)) > 0:
            world.set_figure(actor, "health", health + gain)
            world.tell(actor, f"You feel better, by {gain:,} health.")
        if thing.is_portable:
            world.set(thing, _IS_GONE, True)
            world.later(world.remove, thing)

    near = [*world.things_in(actor, actor), *world.things_in(actor, actor.room)]
    near += [inner for each in near if each.is_container for inner in world.things_in(actor, each)]
    fit = [
        each
        for each in near
        if (food := Food.of(each)) and food.drink == is_drink and not world.get(each, _IS_GONE)
    ]
    line.for_each(phrase, fit if line.matches(phrase, fit) else near, consume, "You don't see {} here.")


@kit.menu
def _verbs(world: KitWorld, player: Player, thing: Thing) -> list[str]:
    return ["drink" if food.drink else "eat"] if (food := Food.of(thing)) else []


@kit.command("eat FOOD")
def eat(world: KitWorld, line: Line) -> None:
    """Eats something. Good food heals."""
    _consume(world, line, line.require_words("Eat what?"), is_drink=False)


@kit.command("drink DRINK", "quaff sip", wordings=["drink from *"])
def drink(world: KitWorld, line: Line) -> None:
    """Drinks something, or drinks from a well or a fountain."""
    _consume(world, line, line.require_words("Drink what?"), is_drink=True)
