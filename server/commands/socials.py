"""Makes a command of each social, be it a standard one or the world's own."""

from collections.abc import Mapping

from server.actions import gestures
from server.commands.context import Context
from server.commands.finding import names, one_here, people_here, person_here, within_reach
from server.commands.phrases import is_oneself, without
from server.commands.table import Command, CommandTable, command
from server.content.definitions import WorldDefinition
from server.content.socials import Social, standard_socials
from server.text.words import first_word
from server.world.entities import Actor, Player
from server.world.refusal import Refusal

_EVERYONE = ("all", "everyone", "everybody", "you", "you all")


def social_commands(definition: WorldDefinition) -> list[Command]:
    return [_command(word, social) for word, social in _socials_of(definition).items()]


@command("Extras", "socials", reach="typed", takes="nothing")
def socials(ctx: Context[Player], table: CommandTable) -> None:
    """Lists the ready-made gestures, such as 'smile' and 'wave to Bob'."""
    words = ", ".join(sorted(each.name for each in table.available_to(ctx.actor) if each.group == "Socials"))
    ctx.tell(f"Socials: {words}.\nType one by itself, or aim it: 'wave', 'wave to Bob', 'wave at me'.")


def _socials_of(definition: WorldDefinition) -> Mapping[str, Social]:
    return {**standard_socials(), **definition.socials}


def _command(word: str, social: Social) -> Command:
    usage = word if not social.at else f"{word} [PERSON]" if social.alone else f"{word} PERSON"
    lines = social.alone or social.at
    assert lines is not None
    example = lines.you.replace("{target}", "someone").replace("{actor}", "your name")
    help = f"A social: \"{example}\" 'socials' lists the others."
    return Command(word, (), usage, help, "Socials", "world", "player", "names", _do_social, {})


def _do_social(ctx: Context[Actor]) -> None:
    world, actor, word = ctx.world, ctx.actor, first_word(ctx.usage)[0]
    social = world.definition.socials.get(word) or standard_socials()[word]
    phrase = without(ctx.args, "to", "at", "with", "for", "on", "before", "toward", "towards")
    target = _target(ctx, phrase) if phrase and phrase.lower() not in _EVERYONE else None
    if target and target is not actor:
        if social.at is None:
            raise Refusal(f"That is not done to anyone. Type: {word}")
        gestures.socialise(world, actor, social.at, target)
    elif lines := (target and social.self) or social.alone:
        gestures.socialise(world, actor, lines)
    else:
        raise ctx.ask_again("That needs someone else.")


def _target(ctx: Context[Actor], phrase: str) -> Actor:
    if is_oneself(phrase) or names(ctx, phrase, people_here(ctx)):
        return person_here(ctx, phrase)
    return one_here(ctx, phrase, within_reach(ctx))
