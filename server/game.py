"""The game as one object: lines go in, and the world's journal collects what comes of them."""

import logging
import secrets

from db.rows import Saved
from server.actions import movement
from server.actions.descriptions import show_room
from server.commands.dispatch import Dispatcher
from server.commands.mail import announce_mail
from server.commands.paging import page
from server.commands.syntax import StillParsing
from server.content.definitions import WorldDefinition
from server.limits import Bucket, Limits
from server.reloading.reloader import Editing
from server.scripting.ap.runner import SavedProgram
from server.scripting.ap.scheduler import Pilots
from server.scripting.isl.runner import Scene
from server.scripting.pdl.runner import Device
from server.scripting.runtime import Rules
from server.scripting.val.runner import Pursuer
from server.text.english import listed
from server.world.clock import Clock
from server.world.entities import Account, Player
from server.world.messages import Link, Refusal
from server.world.world import World

log = logging.getLogger(__name__)


class Game:
    def __init__(
        self,
        plan: WorldDefinition,
        saved: Saved,
        clock: Clock,
        limits: Limits | None,
        seed: int | None = None,
    ) -> None:
        """With no `limits`, nothing has a rate and programs have no pace. `seed` is for scripts' chance."""
        self.world = World(plan, saved, clock)
        self.limits = limits
        self.dispatcher = Dispatcher(self)
        self.rules = Rules(
            self.world,
            saved,
            seed,
            (Device, Pursuer, Scene),
            self.dispatcher.perform,
            lambda player: self.pilots[player],
        )
        self.pilots: Pilots = Pilots(self.world, self.dispatcher, self.rules)
        self.world.observer = self.rules
        self.rules.start()
        self.editing = Editing(self.rules)
        has_admin = any(player.account.role == "admin" for player in self.world.players.values())
        self.claim_code = None if has_admin else secrets.token_hex(8)

    def create_player(self, name: str, password_hash: str) -> Player:
        """The name must be free."""
        player = Player(Account(name, password_hash), self.world.start)
        self.world.players[player.key] = player
        self.world.journal.touch(player.account)
        self.world.journal.touch(player)
        return player

    def set_password(self, player: Player, password_hash: str) -> None:
        self.world.journal.assign(player.account, "password_hash", password_hash)
        self.world.journal.touch(player.account)

    def log_in(self, player: Player, link: Link, saved: SavedProgram | None = None) -> None:
        """If the player is in the game already, `link` takes the body over. `saved` saves parsing it here."""
        if self.limits and player.rate is None:
            player.rate = Bucket(1 / self.limits.commands_per_second, self.limits.command_burst)
            player.noise = Bucket(1 / self.limits.noise_per_second, self.limits.noise_burst)
        old_link = player.link
        self.world.journal.attempt(self._arrive, player, link, saved)
        if old_link is None:
            self.rules.act(self.rules.happened, "login", player, player.room)
        else:
            old_link.quit("Someone has logged in as you from elsewhere, so this connection ends.")
        self.pilots.after_command()

    def _arrive(self, player: Player, link: Link, saved: SavedProgram | None) -> None:
        if player.link is None:
            movement.appear(self.world, player, link)
        else:
            self.world.journal.assign(player, "link", link)
            self.world.journal.put(player.room.players, player, link)
        show_room(self.world, player)
        if missing := self.world.things.missing_from(player):
            news = f"Something of yours no longer exists: {listed(missing)}. It returns if it is rebuilt."
            self.world.tell(player, news)
        announce_mail(self.world, player)
        self.editing.greet(player)
        self.pilots.attach(player, saved)

    def log_out(self, player: Player, link: Link) -> None:
        """Does nothing if another link has taken the body over."""
        if player.link is link:
            self.rules.act(self.rules.happened, "logout", player, player.room)
            self.pilots.detach(player)
            self.rules.troupe.stop_watching(player)
            self.rules.act(movement.vanish, self.world, player)

    def shut_down(self) -> None:
        """Before the last commit."""
        self.rules.troupe.store_all()

    def execute(self, player: Player, line: str) -> None:
        """Do a typed line, all of it or none."""
        while not self.try_to_execute(player, line):
            pass

    def try_to_execute(self, player: Player, line: str) -> bool:
        """Likewise, but False if it has only got some way with parsing, and must be called again."""
        journal = self.world.journal
        self.rules.reports.typist = player
        try:
            journal.attempt(self._do, player, line)
        except StillParsing:
            self.rules.reports.typist = None
            return False
        except Refusal as refusal:
            self.world.tell(player, str(refusal), "problem")
            self.rules.settle()
        except Exception:
            # The line stays out of the log: it could hold a password.
            log.exception("a command of %s met a fault in the server", player.name)
            self.world.tell(player, "Something went wrong in the server, so nothing was done.", "problem")
            self.rules.settle()
        journal.forget()
        self.pilots.after_command()
        self.rules.reports.typist = None
        return True

    def _do(self, player: Player, line: str) -> None:
        height, told = player.link.height if player.link else 0, self.world.journal.times_told
        self.dispatcher.dispatch(player, line)
        if height:
            page(self.world, player, told, height)
        self.rules.settle()
