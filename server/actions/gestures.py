"""Socials, sitting and standing: what an actor does only to be seen doing it.

Scripts hear of none of these, since a world may have tokens of its own with such names.
"""

from server.actions.action import perform
from server.content.socials import SLOT, AimedLines, Lines
from server.text.english import sentence
from server.world.entities import Actor, Player
from server.world.events import Event
from server.world.journal import Gesture, Speech
from server.world.refusal import Refusal
from server.world.world import World


def socialise(world: World, actor: Actor, lines: Lines | AimedLines, target: Actor | None = None) -> None:
    """Show the lines of a social. It counts as an emote, so mutes and ignoring hold for it."""
    names = {"actor": actor.name, "target": target.name if target else ""}

    def filled(line: str | None) -> str | Speech:
        text = SLOT.sub(lambda slot: names[slot[1]], line or "")
        return text and Gesture(sentence(text), "plain", "emote", actor.name)

    perform(
        world,
        Event("emote", actor, actor.room, (lines.others or "",)),
        to_actor=filled(lines.you),
        to_others=filled(lines.others),
        target=target,
        to_target=filled(lines.target or lines.others) if isinstance(lines, AimedLines) else "",
        is_private=True,
    )


def sit(world: World, actor: Actor, place: str = "") -> None:
    """`place` is a phrase such as "on the chest". An NPC's posture is shown, and not kept."""
    if isinstance(actor, Player) and actor.is_sitting and not place:
        raise Refusal("You are sitting already.")
    _change_posture(world, actor, "sit", f"down {place}".rstrip())


def stand(world: World, actor: Actor) -> None:
    if isinstance(actor, Player) and not actor.is_sitting:
        raise Refusal("You are standing already.")
    _change_posture(world, actor, "stand", "up")


def _change_posture(world: World, actor: Actor, verb: str, how: str) -> None:
    def change() -> None:
        if isinstance(actor, Player):
            world.journal.assign(actor, "is_sitting", verb == "sit")

    seen = sentence(f"{actor.name} {verb}s {how}.")
    perform(world, Event(verb, actor, actor.room), change, f"You {verb} {how}.", seen, is_private=True)
