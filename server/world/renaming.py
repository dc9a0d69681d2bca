"""Renames or deletes an avatar, and has every part of the game follow."""

from functools import partial

from db.rows import Deletion
from server.world.entities import Player
from server.world.name_change import NameChange
from server.world.world import World


def change_name(world: World, player: Player, name: str | None) -> None:
    """Give a logged-out player a free name, or with None delete them and all that they carry.

    The avatar stays the same object, so scripts that hold it follow a renaming.
    """
    journal, things = world.journal, world.things
    change = NameChange(player.name, name, partial(things.is_inside, player.id))
    if name is None:
        for thing in player.things.copy():
            things.withdraw(thing)
    for hook in world.hooks.on_name_change:
        hook(change)
    world.variables.on_name_change(change)
    for owner in change.affected(world.names):
        del world.names[owner]
    world.visits.move(change.old_key, change.new_key)
    world.missed_things.move(change.old_key, change.new_key)
    world.lost_places.move(
        change.old_key, change.new_key, lambda row: row._replace(player=change.new_key or "")
    )
    things.on_name_change(change)  # last, because the others ask what the player carries

    journal.write(Deletion(player.row()))
    journal.remove(world.players, player.key)
    # A script may still hold a deleted avatar, which must never pass for a later one of the same name.
    journal.assign(player, "id", change.new_id or "player:")
    if name is None:
        journal.unmark_dirty(player)
        return
    for attribute, value in (("name", name), ("key", name.lower()), ("keywords", (name.lower(),))):
        journal.assign(player, attribute, value)
    journal.put(world.players, player.key, player)
    journal.mark_dirty(player)
    for thing in player.things:
        journal.mark_dirty(thing)
