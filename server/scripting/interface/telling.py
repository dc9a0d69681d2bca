"""The methods that tell players something."""

from collections.abc import Callable

from scripts.mogemoge import List, Value
from server.actions import speech
from server.scripting.interface.arguments import paid_text, room_in_play
from server.scripting.interface.finding import players
from server.scripting.interface.table import ACTORS, OWNERS, method
from server.scripting.mogemoge.proxies import EntityProxy
from server.scripting.repeated_words import hearers_of, repeating
from server.scripting.runtime import Runtime
from server.world.entities import Actor, Entity, Player, Room, Zone


@method(OWNERS, for_visitors=True)
def tell(runtime: Runtime, owner: Entity, text: Value, but: Value) -> None:
    audience = players(runtime, owner) if isinstance(owner, Room | Zone) else [owner]
    left_out = [
        each.owner
        for each in (but.items if isinstance(but, List) else [but])
        if isinstance(each, EntityProxy)
    ]
    line = paid_text(runtime, text, len(audience) * (1 + len(left_out) // 16))
    meant = [
        each for each in audience if isinstance(each, Player) and each.is_online and each not in left_out
    ]
    if told := hearers_of(runtime, line, meant):
        runtime.world.journal.tell([each.key for each in told], ((line, "plain"),))


@method(ACTORS)
def say(runtime: Runtime, actor: Actor, text: Value) -> None:
    _speak(runtime, speech.say, actor, text)


@method(ACTORS)
def emote(runtime: Runtime, actor: Actor, text: Value) -> None:
    _speak(runtime, speech.emote, actor, text)


def _speak(runtime: Runtime, action: Callable[..., None], actor: Actor, text: Value) -> None:
    line = paid_text(runtime, text, len(room_in_play(runtime, actor).players))
    with repeating(runtime, line):
        action(runtime.world, actor, line, is_forced=True)
