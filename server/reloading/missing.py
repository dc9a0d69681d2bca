"""Tells players and the operator of what play has stored and the files no longer have."""

import logging
from collections.abc import Mapping

from server.text.english import counted, listed
from server.world.entities import Player
from server.world.world import World

log = logging.getLogger(__name__)


def tell_of_missing_things(world: World, player: Player, names: Mapping[str, str] | None = None) -> None:
    """Tell a player of each absent thing of theirs, once.

    `names` has the names of those that have only just gone, by id. The others go by the names of their files.
    """
    missing = {row.id: row.definition.partition("/")[2] for row in world.things.missing_from(player)}
    told = world.missed_things
    for id in [id for id in told.of(player.key) if id not in missing]:
        told.remove(player.key, id)
    news = {id: (names or {}).get(id, file) for id, file in missing.items() if id not in told.of(player.key)}
    for id in news:
        told.set(player.key, id, None)
    if news:
        what = listed(list(dict.fromkeys(news.values())))
        world.tell(player, f"Something of yours no longer exists: {what}. It returns if it is rebuilt.")


def warn_of_missing_rooms(world: World) -> None:
    """Log a warning if most players are in rooms that do not exist, as after a start on the wrong folder."""
    lost = [each.last_address for each in world.players.values() if each.last_address not in world.rooms]
    if len(lost) * 2 > len(world.players):
        log.warning(
            "%s has no room for %s of the database's %s (%s, for one). Is it the right world? "
            "Players keep their places and things, and get them back with the right files",
            world.definition.root,
            f"{len(lost):,}",
            counted(len(world.players), "player"),
            lost[0],
        )
