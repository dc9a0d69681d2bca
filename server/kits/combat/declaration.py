"""The keys of the kit `combat`."""

from pydantic import Field

from server.kits.api import Dice, Keys, Kit, RoomId

MOST_HEALTH = 1_000_000_000
HIGHEST_LEVEL = 1000


class CombatRules(Keys):
    """The world's rules for fights."""

    health: int = Field(default=20, ge=1, le=1_000_000, description="A new player's health.")
    damage: Dice = Field(default="1d2", description='What bare hands do, as dice such as "1d6+1".')
    round: float = Field(default=2, ge=0.1, le=3600, description="Seconds between one fighter's blows.")
    pvp: bool = Field(default=False, description="Whether players can attack each other.")
    revive: RoomId = Field(
        default="", description="The room in which dead players wake. By default, the start."
    )


class Fighter(Keys):
    """How an NPC fights. One that has no such table cannot be attacked."""

    health: int | None = Field(default=None, ge=1, le=MOST_HEALTH, description="By default, the world's.")
    damage: Dice | None = Field(default=None, description="What it does unarmed. By default, the world's.")
    armour: int = Field(default=0, ge=-1_000_000, le=1_000_000, description="What it takes off each blow.")
    level: int = Field(
        default=1, ge=1, le=HIGHEST_LEVEL, description="It sets the experience for killing it."
    )
    aggressive: bool = Field(default=False, description="Whether it attacks players who come in.")
    respawn: float | None = Field(
        default=None,
        ge=1,
        le=31_536_000,
        description="Seconds until it is back. By default, it is at a reset.",
    )


class Sanctuary(Keys):
    """What a room does to fights."""

    safe: bool = Field(default=False, description="Whether fighting is impossible here.")


kit = Kit("combat", world=CombatRules, npc=Fighter, room=Sanctuary, events=["hit", "die"])
