"""The names of the events that a world's scripts can handle."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

BEFORE = "before_"  # with an action's name, the event by which scripts may refuse that action


@dataclass(frozen=True)
class EventNames:
    actions: tuple[str, ...]  # done through `perform`, so each has a `before_` event as well
    others: tuple[str, ...]  # raised by `World.raise_event`

    @cached_property
    def vetoes(self) -> dict[str, str]:
        """The name of each action's `before_` event, by the name of the action."""
        return {action: BEFORE + action for action in self.actions}

    @cached_property
    def all(self) -> tuple[str, ...]:
        return (*self.actions, *self.others, *self.vetoes.values())

    def plus(self, actions: Iterable[str] = (), others: Iterable[str] = ()) -> "EventNames":
        """Return these names and some more, for the definition of a world that has further rules."""
        return EventNames((*self.actions, *actions), (*self.others, *others))


STANDARD_EVENTS = EventNames(
    actions=(
        *("enter", "leave", "say", "emote", "take", "drop", "put", "give", "use"),
        *("open", "close", "lock", "unlock"),
    ),
    others=(
        *("login", "logout", "reset", "ap_start", "ap_on", "ap_finish", "ap_fail"),
        *("interval", "reached", "gave_up", "actuator"),
    ),
)
