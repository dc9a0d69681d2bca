"""Takes players into and out of homes, keeps a home in play while anyone is in it, and lets owners edit.

A player in a home has a *stay*, which says where they came from. However they leave, the stay ends and the
home's things stay behind. A logout or a crash counts as leaving, so nobody ever logs in inside a home.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from db.rows import HomeStayRow, Saved
from server.accounts.roles import Roles
from server.actions import inventory, movement
from server.content.definitions import WorldDefinition
from server.editing.editor import Editor
from server.editing.intents import FIRST_ROOM
from server.editing.permissions import Author
from server.homes import play_state
from server.homes.download import as_zip
from server.homes.files import HomeFiles, first_files
from server.homes.records import Access, Records
from server.limits import Bucket
from server.reloading.reloader import Reloader
from server.scripting.runtime import Runtime
from server.text.home_ids import home_in
from server.world.entities import Actor, Player, Room
from server.world.name_change import NameChange
from server.world.refusal import Refusal
from server.world.transaction import transact

_MOST_KEPT = 100  # empty homes whose linked files, and with them the history for `@undo`, stay in memory
_RATE_SECONDS, _RATE_BURST = 1.0, 60  # of one player's entries and writes


class LoadedHome(NamedTuple):
    """A home's linked files, and the editor that writes them."""

    files: HomeFiles
    editor: Editor


class Homes:
    """All players' homes.

    To write for a player: take `author_of` them, call `loader`'s result and then its editor in a thread,
    and then `put_into_play`. They need not be at home.
    """

    def __init__(
        self, runtime: Runtime, roles: Roles, reloader: Reloader, saved: Saved, has_rates: bool
    ) -> None:
        self._runtime, self._roles, self._reloader, self._has_rates = runtime, roles, reloader, has_rates
        self._world = world = runtime.world
        self._records = Records(world.journal, saved)
        self._loaded: dict[str, LoadedHome] = {}  # the least lately used first
        self._rates: dict[Player, Bucket] = {}
        runtime.execution.meters.is_overfull = self._is_overfull
        world.hooks.at_border.append(self._cross)
        world.hooks.on_name_change.append(self._on_name_change)
        reloader.after_update.append(lambda _: self._on_world_edit())
        for key in list(self._records.stays):
            self._recover(key)

    # Editing

    def has_home(self, player: Player) -> bool:
        """Whether a player has a home that they may edit."""
        home = self._records.home_of(player.key)
        return bool(self._world.definition.has_homes and home and self._records.access_to(home) != "barred")

    def author_of(self, player: Player) -> Author:
        """Return a player's authority over their home. Its one zone is the home's. Raises Refusal."""
        return Author(player.name, frozenset({self._own(player)}))

    def loader(self, owner: Player) -> Callable[[], LoadedHome]:
        """Return a function for a thread, which returns a home and links its files if need be."""
        home, kits = self._existing(owner), self._kits()
        for old in list(self._loaded)[:-_MOST_KEPT]:
            if old not in self._world.zones:
                del self._loaded[old]
        if kept := self._loaded.pop(home, None):
            self._loaded[home] = kept
            return lambda: kept
        texts, quotas = self._records.files_of(home), self._world.home_quotas

        def load() -> LoadedHome:
            files = HomeFiles(home, texts, kits, quotas)
            return self._loaded.setdefault(home, LoadedHome(files, Editor(files, files)))

        return load

    def spend_rate(self, player: Player) -> None:
        """Count an entry or a write against a player's rate, or raise Refusal if it is used up."""
        if self._has_rates:
            now = self._world.clock.now()
            rate = self._rates.setdefault(player, Bucket(_RATE_SECONDS, _RATE_BURST))
            if rate.wait(now):
                raise Refusal("That is too much at once for a home. Try again in a second.")
            rate.spend(now)

    def put_into_play(self, loaded: LoadedHome) -> None:
        """Store all that has been written, and catch up with it. Call this under `Game.finish_command`."""
        home, definition = self._current(loaded), loaded.files.definition
        loaded.editor.unlogged.clear()
        self._records.set_files(home, loaded.files.texts)
        if home in self._world.zones:
            for player in self._guests(home):
                if player.room.address not in definition.rooms:
                    movement.jump(self._world, player, self._entrance(home), is_forced=True)
            self._update(home, definition)

    def download(self, owner: Player) -> bytes:
        """Return a home as a zip of a world's folder, also if it is barred. Raises Refusal."""
        return as_zip(self._records.files_of(self._existing(owner)), self._kits())

    # Coming and going

    def make_for(self, player: Player) -> bool:
        """Give a player a home. False if they have one."""
        if is_new := self._records.home_of(player.key) is None:
            self._records.set_files(self._records.add(player.key), first_files(player.name))
        return is_new

    def require_access(self, player: Player, owner: Player) -> None:
        if player is owner:
            self._own(player)
        elif self.access_of(owner) != "open" and not self._roles.has(player, "admin"):
            raise Refusal(f"{owner.name} has no home that is open to visitors.")

    def enter(self, player: Player, loaded: LoadedHome) -> None:
        """Take a player to a home's entrance. Whatever would keep them from walking away stops this too."""
        world, home = self._world, self._current(loaded)
        owner = world.players[self._records.owner_of(home) or ""]
        self.require_access(player, owner)
        if player.room.home == home:
            if player.room is self._entrance(home):
                raise Refusal("You are there already. 'home leave' takes you back.")
        else:
            stay = self._records.stays.get(player.key) or HomeStayRow(
                player.key, home, player.last_address, player.x, player.y
            )
            self._records.stays[player.key] = stay._replace(zone=home)
        if home not in world.zones:
            self._records.set_files(home, loaded.files.texts)  # its owner may have hung up during a write
            self._update(home, loaded.files.definition)
            world.zones[home].owner = owner
        movement.jump(world, player, self._entrance(home))

    def leave(self, player: Player) -> None:
        """Put a player back where they came from. Nothing is asked."""
        if (stay := self._records.stays.get(player.key)) is None:
            raise Refusal("You are not in a home.")
        room = self._world.rooms.get(stay.room, self._world.start)
        movement.jump(self._world, player, room, is_forced=True)
        if player.room is room and room.contains(stay.x, stay.y):
            player.x, player.y = stay.x, stay.y

    def log_out(self, player: Player) -> None:
        """End the stay of a player who has just vanished."""
        if stay := self._records.stays.get(player.key):
            self._depart(player, player.room)
            self._end_stay(player, stay)

    # Opening, closing and clearing

    def access_of(self, owner: Player) -> str | None:
        home = self._records.home_of(owner.key)
        return home and self._records.access_to(home)

    def set_access(self, owner: Player, access: Access) -> None:
        """Open, close or bar a home, and send out those who may no longer be in it."""
        home = self._existing(owner)
        self._records.set_access(home, access)
        if access != "open":
            self._send_out(home, "This home has been closed.", but=owner if access == "closed" else None)

    def reset(self, owner: Player) -> None:
        """Send everyone out of a home, and delete all that play has stored of it. Its files stay."""
        self._wipe(self._existing(owner), "This home is being reset.")

    def clear(self, owner: Player) -> None:
        """Replace a home with a bare one, which is barred if the old one was."""
        is_barred = self.access_of(owner) == "barred"
        self._delete(self._existing(owner))
        self.make_for(owner)
        if is_barred:
            self.set_access(owner, "barred")

    def _delete(self, home: str) -> None:
        self._wipe(home, "This home has been cleared.")
        self._records.set_owner(home, None)

    def _wipe(self, home: str, why: str) -> None:
        self._send_out(home, why)
        withdrawn = play_state.entities_of(self._world, home)
        self._update(home, None)
        play_state.forget(self._runtime, withdrawn, lambda id: home_in(id) == home)

    def _send_out(self, home: str, why: str, but: Player | None = None) -> None:
        for player in self._guests(home):
            if player is not but:
                self._world.tell(player, why)
                self.leave(player)

    # The border

    def _cross(self, actor: Actor, origin: Room, room: Room) -> None:
        stay = self._records.stays.get(actor.key) if isinstance(actor, Player) else None
        if not isinstance(actor, Player) or (room.home and not (stay and stay.zone == room.home)):
            raise Refusal("Only a player's own 'home' and 'visit' lead into a home, and no NPC leaves one.")
        journal = self._world.journal
        if origin.home:
            self._depart(actor, origin)
        if room.home:
            journal.put(journal.in_homes, actor.key, None)
        else:
            del self._records.stays[actor.key]

    def _depart(self, player: Player, room: Room) -> None:
        world = self._world
        for thing in [each for each in player.things if each.home]:  # no other container can hold one
            inventory.leave_behind(world, thing, room)
        self._forget_rooms(player)
        world.journal.remove(world.journal.in_homes, player.key)
        world.clock.at(
            world.clock.now(), partial(transact, world, "a home", self._withdraw_if_empty, room.home)
        )

    def _recover(self, key: str) -> None:
        """End a stay that a crash has cut short."""
        stay, things = self._records.stays[key], self._world.things
        if (player := self._world.players.get(key)) is None:
            del self._records.stays[key]
            return
        for row in things.missing_from(player):
            if home := home_in(row.id):
                things.move_absent(row, f"room:{home}/{FIRST_ROOM}")
        self._forget_rooms(player)
        self._end_stay(player, stay)

    def _end_stay(self, player: Player, stay: HomeStayRow) -> None:
        world = self._world
        player.last_address, player.x, player.y = stay.room, stay.x, stay.y
        world.journal.assign(player, "room", world.rooms.get(stay.room, world.start))
        del self._records.stays[player.key]

    def _forget_rooms(self, player: Player) -> None:
        """Take a home off a player's map, where its rooms' names would get in the way of the world's."""
        for address in list(filter(home_in, self._world.visits.of(player.key))):
            self._world.visits.remove(player.key, address)

    # In and out of play

    def _withdraw_if_empty(self, home: str) -> None:
        if not self._guests(home):
            self._update(home, None)

    def _update(self, home: str, definition: WorldDefinition | None) -> None:
        world, meter = self._world, self._runtime.execution.meters[home]
        if definition is world.definition.homes.get(home):
            return
        changed = self._reloader.update_home(home, definition, self._guests(home))
        if definition is None:
            meter.stop()
            return
        # What an edit takes away leaves nothing behind, or editing would be a way round the quota.
        if gone := [each for each in changed if world.find(each.id) is None]:
            play_state.forget(self._runtime, gone, {each.id for each in gone}.__contains__)
        meter.measure()

    def _is_overfull(self, home: str) -> bool:
        return play_state.stored_bytes(self._runtime, home) > self._world.home_quotas.stored_bytes

    def _on_world_edit(self) -> None:
        """Empty the homes that an edit of world.toml has turned off, or whose kits it has changed."""
        for home, loaded in list(self._loaded.items()):
            if not self._world.definition.has_homes or loaded.files.kits != self._kits():
                del self._loaded[home]
                transact(
                    self._world, "a home", self._send_out, home, "The world's rules for homes have changed."
                )

    def _on_name_change(self, change: NameChange) -> None:
        if home := self._records.home_of(change.old_key):
            if change.new_key:
                self._records.set_owner(home, change.new_key)
            else:
                self._delete(home)

    # Finding

    def _existing(self, owner: Player) -> str:
        if not self._world.definition.has_homes:
            raise Refusal("This world has no homes.")
        if (home := self._records.home_of(owner.key)) is None:
            raise Refusal(f"{owner.name} has no home yet.")
        return home

    def _own(self, player: Player) -> str:
        if self._records.access_to(home := self._existing(player)) == "barred":
            raise Refusal("An admin has closed your home.")
        return home

    def _current(self, loaded: LoadedHome) -> str:
        """Return a loaded home's id, or raise Refusal if it has been replaced while a thread was at work."""
        home = loaded.files.home
        is_kept = self._loaded.get(home) is loaded and self._world.definition.has_homes
        if not (is_kept and self._records.owner_of(home) in self._world.players):
            raise Refusal("That home has changed meanwhile, so nothing was done.")
        return home

    def _kits(self) -> list[str]:
        return [name for name, kit in self._world.definition.kits.items() if kit.works_in_homes]

    def _entrance(self, home: str) -> Room:
        return self._world.rooms[f"{home}/{FIRST_ROOM}"]

    def _guests(self, home: str) -> list[Player]:
        zone = self._world.zones.get(home)
        return [player for room in zone.rooms.values() for player in room.players] if zone else []
