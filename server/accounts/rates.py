"""How fast each player may act."""

from typing import NamedTuple

from server.limits import Bucket, Limits
from server.world.entities import Player


class PlayerRates(NamedTuple):
    commands: Bucket  # shared by what they type and what their programs do
    noise: Bucket  # what their programs make others see


class Rates:
    """Each player's rates. They outlast a logout, so that logging in again refills nothing."""

    def __init__(self, limits: Limits | None) -> None:
        self._limits = limits
        self._by_player: dict[Player, PlayerRates] = {}

    def of(self, player: Player) -> PlayerRates | None:
        """Return a player's rates, or None if this game has no limits."""
        if (limits := self._limits) and player not in self._by_player:
            self._by_player[player] = PlayerRates(
                Bucket(1 / limits.commands_per_second, limits.command_burst),
                Bucket(1 / limits.noise_per_second, limits.noise_burst),
            )
        return self._by_player.get(player)
