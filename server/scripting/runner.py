"""What the running scripts of all five languages have in common."""

from abc import ABC, abstractmethod
from typing import ClassVar

from server.world.entities import Entity


class Runner(ABC):
    """One entity's running copy of its script in one language."""

    language: ClassVar[str]

    def __init__(self, owner: Entity) -> None:
        self.owner = owner

    @abstractmethod
    def begin(self) -> None:
        """Start the script, or go on from its saved state. This is called inside a transaction."""

    @abstractmethod
    def describe(self, width: int) -> list[str]:
        """Say how the script stands, in lines for a screen of that width."""

    @abstractmethod
    def retire(self) -> None:
        """Let go of timers and the like, because the owner has left play or the script is replaced."""
