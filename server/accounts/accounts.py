"""Each player's account, which holds their password and their role."""

from collections.abc import Iterable
from typing import Literal

from db.rows import AccountRow, Deletion
from server.world.entities import Player
from server.world.journal import Journal
from server.world.refusal import Refusal
from server.world.renaming import change_name
from server.world.stored import Stored, stored
from server.world.world import World

Role = Literal["player", "builder", "admin"]
ROLES: tuple[Role, ...] = ("player", "builder", "admin")  # each may do all that those before it may


class Account(Stored, row=AccountRow, columns={"player": "player.key", "name": "player.name"}):
    password_hash: str = stored("")
    role: Role = stored("player")

    def __init__(self, journal: Journal, player: Player) -> None:
        super().__init__(journal)
        self.player = player


class Accounts:
    def __init__(self, world: World, rows: Iterable[AccountRow]) -> None:
        self._world = world
        self._by_player: dict[Player, Account] = {}
        for row in rows:
            self.load(row)

    def load(self, row: AccountRow) -> None:
        """Take in the stored account of a player who is in the world."""
        player = self._world.players[row.name.lower()]
        account = self._by_player[player] = Account(self._world.journal, player)
        account.restore(row if row.role in ROLES else row._replace(role=account.role))

    def of(self, player: Player) -> Account:
        return self._by_player[player]

    def create(self, name: str, password_hash: str) -> Player:
        """Make an account and its avatar. The name must be free."""
        journal, player = self._world.journal, self._world.add_player(name)
        account = Account(journal, player)
        account.password_hash = password_hash
        journal.put(self._by_player, player, account)
        journal.mark_dirty(account)
        return player

    def rename(self, player: Player, name: str) -> None:
        """Give a logged-out character another name, which must be free."""
        self._change_name(player, name)
        self._world.journal.mark_dirty(self.of(player))

    def delete(self, player: Player) -> None:
        """Delete a logged-out character, with all that is stored about them."""
        self._change_name(player, None)
        # The object stays, with no rights, for a login that is under way and for code that they once typed.
        account = self.of(player)
        account.password_hash, account.role = "", "player"
        self._world.journal.unmark_dirty(account)

    def require_existing(self, player: Player) -> None:
        """Raise Refusal if a character has been deleted since it was looked up."""
        if self._world.players.get(player.key) is not player:
            raise Refusal("That character has just been deleted.")

    def _change_name(self, player: Player, name: str | None) -> None:
        self.require_existing(player)
        if player.is_online:
            raise Refusal(f"{player.name} is playing, so nothing was changed.")
        self._world.journal.write(Deletion(self.of(player).row()))
        change_name(self._world, player, name)
