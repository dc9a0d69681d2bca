"""What a command is given when it runs."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from server.protocol import Style
from server.world.entities import Actor
from server.world.refusal import Refusal
from server.world.world import World

Who = TypeVar("Who", bound=Actor, covariant=True)


@dataclass(slots=True)
class Context(Generic[Who]):
    """A command that an NPC can be made to do takes a `Context[Actor]`, and any other a `Context[Player]`."""

    world: World
    actor: Who
    args: str  # the line, less the command's own word
    usage: str

    def tell(self, text: str, style: Style = "plain") -> None:
        self.world.tell(self.actor, text, style)

    def ask_again(self, question: str) -> Refusal:
        """Make the refusal for a line that lacks something, which shows how the command is typed."""
        return Refusal(f"{question} Type: {self.usage}")
