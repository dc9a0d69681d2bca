"""The one way to change the world: a typed line, a timer, a slice of AP and an NPC's turn all run here."""

import logging
from collections.abc import Callable

from server.world.refusal import Runaway
from server.world.world import World

log = logging.getLogger(__name__)


def transact(
    world: World,
    what: str,
    work: Callable[..., object],
    *args: object,
    expected: tuple[type[Exception], ...] = (),
    on_failure: Callable[[Exception], None] | None = None,
) -> bool:
    """Call `work(*args)` and answer the events that it raises, or else undo all of it and report why.

    After an exception, `on_failure` gets to tell whoever should know. One that is not `expected` is a fault
    in the server, and is logged with `what` as its subject. Returns False if the work failed, or if the
    handlers of its events ran out of budget. Transactions do not nest: `Journal.attempt` guards a part.
    """
    journal, observer = world.journal, world.hooks.observer
    mark = len(journal.entries)
    try:
        work(*args)
        is_complete = observer.settle().is_complete
        if world.departures:
            finish_departures(world)
        return is_complete
    except Exception as error:
        journal.roll_back(mark)
        if isinstance(error, Runaway):
            log.warning("%s: %s", what, error)
        elif not isinstance(error, expected):
            log.exception("%s met a fault in the server", what)
        if on_failure:
            on_failure(error)
        observer.settle()
        finish_departures(world)  # which a veto may have asked for, after it blocked the action
        return False
    finally:
        journal.entries.clear()


def finish_departures(world: World) -> None:
    """Finish the moves into remote rooms. They wait until now, since no script can reach a player there."""
    while world.departures:
        player, depart = next(iter(world.departures.items()))
        world.journal.remove(world.departures, player)
        depart()
        world.hooks.observer.settle()
