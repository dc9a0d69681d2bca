"""What a command is given when it runs."""

from collections.abc import Iterable, Sequence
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
    """The actor, the world and the words of one run of a command.

    A command that an NPC can be made to do takes a `Context[Actor]`, and any other a `Context[Player]`.
    """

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

    def tell_quoted(self, lines: Iterable[str], ending: str = "") -> None:
        """Tell lines that players wrote, and then the game's own `ending`, as one answer.

        Each line is a message of its own, so that only its first row starts at the margin.
        """
        quoted: list[Message] = [(line, "quoted") for line in lines]
        self.tell_together([*quoted, (ending, "plain")] if ending else quoted)

    def require_args(self, question: str) -> str:
        """Return the rest of the line, or refuse with `question` if there is none."""
        if not self.args:
            raise self.ask_again(question)
        return self.args

    def ask_again(self, question: str) -> Refusal:
        """Make the refusal for a line that lacks something, which shows how the command is typed."""
        return Refusal(f"{question} Type: {self.usage}")
