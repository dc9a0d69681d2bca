"""The one way in which an actor does something."""

from collections.abc import Callable

from server.actions import perception
from server.world.entities import Actor
from server.world.events import Event
from server.world.journal import Speech
from server.world.world import World


def perform(
    world: World,
    event: Event,
    change: Callable[[], object] | None = None,
    to_actor: str | Speech = "",
    to_others: str | Speech = "",
    target: Actor | None = None,
    to_target: str | Speech = "",
    is_forced: bool = False,
    is_private: bool = False,
) -> None:
    """Ask whether anything objects, change the world, tell each audience, and raise the event.

    `to_others` is for the room, less the actor and the target. A forced action is one that a script makes
    an actor do, and nothing is asked about it. Scripts do not hear of a private one. Raises Refusal, from
    an objection or from `change`, and the caller's transaction then undoes whatever was done.
    """
    actor: Actor = event.doer  # type: ignore[assignment]  # only an actor is the doer of an action
    hooks = world.hooks
    if not is_forced:
        for objection in hooks.before_action:
            objection(event)
    if change:
        change()
    if to_actor:
        perception.show_self(world, actor, to_actor)
    if target and to_target:
        perception.show(world, actor, (target,), to_target)
    if to_others:
        perception.show_others(world, actor, to_others, target)
    if event.name in hooks.listeners:
        is_speech = isinstance(to_target or to_others or to_actor, Speech)  # a shout has only `to_actor`
        perception.notify(world, event, target, is_speech)
    if not is_private:
        hooks.observer.happened(event)
