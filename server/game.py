"""The game as one object: lines go in, and the world's journal collects what comes of them."""

import logging
import secrets
from collections.abc import Callable

from db.rows import Saved
from server.bindings.ap.pilots import Pilots
from server.commands.dispatch import Dispatcher
from server.limits import Bucket, Limits
from server.world import movement
from server.world.clock import Clock
from server.world.english import listed
from server.world.messages import Link, Refusal
from server.world.model import Account, Player
from server.world.plans import WorldPlan
from server.world.views import show_room
from server.world.world import World

log = logging.getLogger(__name__)


class Game:
    def __init__(self, plan: WorldPlan, saved: Saved, clock: Clock, limits: Limits | None) -> None:
        """With no `limits`, nothing has a rate and programs have no pace."""
        self.world = World(plan, saved, clock)
        self.limits = limits
        self.dispatcher = Dispatcher(self)
        self.pilots = Pilots(self.world, self.dispatcher)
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
        player.account.password_hash = password_hash
        self.world.journal.touch(player.account)

    def log_in(self, player: Player, link: Link) -> None:
        """If the player is in the game already, `link` takes the body over."""
        if self.limits and player.rate is None:
            player.rate = Bucket(1 / self.limits.commands_per_second, self.limits.command_burst)
        old_link = player.link
        if old_link is None:
            movement.appear(self.world, player, link)
        else:
            player.link = player.room.players[player] = link
            old_link.quit("Someone has logged in as you from elsewhere, so this connection ends.")
        show_room(self.world, player)
        if missing := self.world.things.missing_from(player):
            news = f"Something of yours no longer exists: {listed(missing)}. It returns if it is rebuilt."
            self.world.tell(player, news)
        self.pilots.attach(player)
        self._settle()

    def log_out(self, player: Player, link: Link) -> None:
        """Does nothing if another link has taken the body over."""
        if player.link is link:
            self.pilots.detach(player)
            movement.vanish(self.world, player)
            self._settle()

    def execute(self, player: Player, line: str) -> None:
        """Do a typed line, all of it or none."""
        self._transact(player, self.dispatcher.dispatch, player, line)

    def _transact(self, player: Player, action: Callable[..., None], *args: object) -> None:
        try:
            self.world.journal.attempt(action, *args)
        except Refusal as refusal:
            self.world.tell(player, str(refusal), "problem")
        except Exception:
            # The line stays out of the log: it could hold a password.
            log.exception("a command of %s met a fault in the server", player.name)
            self.world.tell(player, "Something went wrong in the server, so nothing was done.", "problem")
        self._settle()

    def _settle(self) -> None:
        self.world.journal.forget()
        self.pilots.after_command()
