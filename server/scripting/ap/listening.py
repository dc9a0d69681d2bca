"""Passes what an avatar perceives on to the handlers of its event program."""

from collections.abc import Callable, Collection

from scripts.ap import limits
from scripts.ap.values import Value
from server.text.colours import without_colour
from server.world.entities import Entity, Player
from server.world.events import Event
from server.world.hooks import Hooks

# AP's name for each of the world's events that an avatar can listen for.
EVENTS = {
    "say": "says",
    "enter": "arrives",
    "leave": "leaves",
    "tell": "told",
    "whisper": "told",
    "give": "given",
    "hurt": "hurt",
}


def listen(hooks: Hooks, player: Player, wanted: Collection[str], hear: Callable[[Event], None]) -> None:
    """Have `hear` called for the events with these names in AP, and for no others."""
    for name, ap_name in EVENTS.items():
        if ap_name in wanted:
            hooks.listeners.setdefault(name, {})[player] = hear
        elif hooks.listeners.get(name, {}).pop(player, None) and not hooks.listeners[name]:
            del hooks.listeners[name]  # so an action for which nobody listens costs nothing


def variables_of(event: Event, listener: Player) -> dict[str, Value]:
    """Return the local names that a handler of the event has."""
    variables: dict[str, Value] = {"who": "" if event.doer is listener else event.doer.label}
    name, subject = EVENTS[event.name], event.args[0] if event.args else None
    if name in ("says", "told") and isinstance(subject, str):
        variables["heard"] = without_colour(subject)[: limits.TEXT_LENGTH]
    elif name == "given" and isinstance(subject, Entity):
        variables["gift"] = subject.label
    return variables
