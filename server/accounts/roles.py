"""Who may do what: roles, the zones to which a builder is confined, and claiming a new game."""

import secrets
from collections.abc import Collection, Iterable

from server.accounts.accounts import ROLES, Accounts, Role
from server.accounts.preferences import Preferences
from server.world.entities import Actor, Player, Zone
from server.world.refusal import Refusal
from server.world.world import World


class Roles:
    def __init__(self, world: World, accounts: Accounts, preferences: Preferences) -> None:
        self._world, self._accounts, self._preferences = world, accounts, preferences
        has_admin = any(self.of(player) == "admin" for player in world.players.values())
        # The console shows it, and whoever types it becomes the first admin.
        self.claim_code = None if has_admin else secrets.token_hex(8)

    def of(self, player: Player) -> Role:
        return self._accounts.of(player).role

    def has(self, actor: Actor, role: Role) -> bool:
        """Whether an actor has that role or a higher one. An NPC counts as a player."""
        own = self.of(actor) if isinstance(actor, Player) else "player"
        return ROLES.index(own) >= ROLES.index(role)

    def zones_of(self, builder: Player) -> Collection[str]:
        """Return the ids of the zones to which a builder is confined. With none, they may build anywhere."""
        return self._preferences.of(builder, "zone")

    def may_build_in(self, player: Player, zone: Zone | None) -> bool:
        zones = self.zones_of(player)
        return self.has(player, "builder") and (
            not zones or (zone is not None and zone.definition.id in zones)
        )

    def is_at_home(self, actor: Actor) -> bool:
        """Whether an actor is in their own home, where they build with no role."""
        return actor.room.zone.owner is actor

    def builders_online(self) -> list[Player]:
        """Return the builders and admins who are logged in."""
        return [player for player in self._world.online.values() if self.of(player) != "player"]

    def grant(self, player: Player, role: Role, zones: Iterable[str] = ()) -> None:
        self._accounts.of(player).role = role
        for zone in list(self.zones_of(player)):
            self._preferences.unset(player, "zone", zone)
        for zone in zones:
            self._preferences.set(player, "zone", zone)

    def redeem_claim(self, code: str) -> None:
        """Use up the claim code, or raise Refusal if `code` is not it."""
        if self.claim_code is None:
            raise Refusal("This game has an admin already.")
        if not secrets.compare_digest(code.lower().encode(), self.claim_code.encode()):
            raise Refusal("That is not the code on the server's console.")
        self._world.journal.assign(self, "claim_code", None)
