"""What a command is given when it runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from server.commands.parser.handlers import Handlers
from server.commands.parser.memory import Memory
from server.protocol import Message, Style
from server.world.entities import Actor, Player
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
    word: str  # the word that was typed for the command
    memory: Memory | None  # None unless a player typed the line
    handlers: Handlers | None  # None unless the world has code of its own for the command here

    def tell(self, text: str, style: Style = "plain") -> None:
        self.world.tell(self.actor, text, style)

    def end_line(self) -> bool:
        """Drop any commands that follow this one in the typed line. Returns whether there were any."""
        if not (self.memory and self.memory.waiting):
            return False
        self.memory.waiting = []
        return True

    def tell_together(self, messages: Sequence[Message]) -> None:
        """Tell messages of several styles as one answer, which the pager then takes as a whole."""
        if isinstance(self.actor, Player):
            self.world.journal.tell((self.actor.key,), messages)

    def ask_again(self, question: str) -> Refusal:
        """Make the refusal for a line that lacks something, which shows how the command is typed."""
        return Refusal(f"{question} Type: {self.usage}")
