"""The commands for sitting and standing. Neither changes what anyone can do."""

from server.actions import gestures, perception
from server.commands.context import Context
from server.commands.finding import one_here
from server.commands.table import command
from server.content.definitions import Detail
from server.text.matching import words_of
from server.text.words import first_word
from server.world.entities import Actor, Player, Thing

_PLACES = ("on", "in", "at", "by", "beside", "near", "under", "with")


@command("Extras", "sit [on THING]", takes="names", wordings=["take a seat"])
def sit(ctx: Context[Actor]) -> None:
    """Sits you down. You get up by yourself when you walk."""
    word, rest = first_word(ctx.args)
    gestures.sit(ctx.world, ctx.actor, _place(ctx, rest if word.lower() == "down" else ctx.args))


@command("Extras", "stand", takes="names", wordings=["get up"])
def stand(ctx: Context[Actor]) -> None:
    """Gets you back on your feet."""
    if ctx.args.lower() not in ("", "up"):
        raise ctx.ask_again("You can only stand up.")
    gestures.stand(ctx.world, ctx.actor)


def _place(ctx: Context[Actor], words: str) -> str:
    """Word where the actor sits, from the world's own names and none of the player's text."""
    world, actor = ctx.world, ctx.actor
    word, rest = first_word(words)
    how, phrase = (word.lower(), rest) if word.lower() in _PLACES and rest else ("on", words)
    if words_of(phrase) in ((), ("here",), ("floor",), ("ground",)):
        return ""
    seats: list[Thing | Player | Detail] = [*perception.things_in(world, actor, actor.room)]
    seats += perception.details(world, actor)
    seats += (each for each in perception.players_here(world, actor) if each is not actor)
    seat = one_here(ctx, phrase, seats)
    if isinstance(seat, Detail):
        noun = next((each for each in seat.keywords if each.startswith(words_of(phrase)[-1])), None)
        return f"{how} the {noun or seat.keywords[-1]}"
    is_person = isinstance(seat, Player) or seat.definition.is_npc
    return f"{'beside' if is_person else how} {seat.name}"
