"""What the parser remembers of a player's lines, so that later ones can refer to them. It is not stored."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from server.commands.parser.questions import Question
from server.text.matching import Named
from server.world.entities import Player, Room, Thing
from server.world.refusal import Refusal

PRONOUNS = {"it": "it", "that": "it", "this": "it", "him": "him", "her": "him"}
PRONOUNS |= dict.fromkeys(("them", "those", "these", "them all", "all of them", "both of them"), "them")


class Part(NamedTuple):
    """What is left to do of a line."""

    text: str
    typed: int  # how many characters at its end the player typed. The others came from an alias


@dataclass(slots=True)
class Memory:
    room: Room  # where the last line was typed
    previous_room: Room | None = None

    line: str = ""  # the last line, for `again`
    previous_line: str = ""
    command: str = ""  # the last command, in its plain form
    previous_command: str = ""

    waiting: list[Part] = field(default_factory=list)  # the rest of the line in hand
    parts_done: int = 0

    question: Question | None = None  # which the next line may answer
    answers: dict[str, Sequence[Named]] = field(default_factory=dict)  # by phrase, for the command in hand
    asks: bool = False  # whether the command in hand may ask which of several things is meant

    referents: dict[str, Sequence[Named]] = field(default_factory=dict)  # of it, him and them
    mentioned: dict[str, Sequence[Named]] = field(default_factory=dict)  # the same, for the next command

    def repeat(self) -> None:
        """Have the last line done next, or within a line the last command. Raises Refusal."""
        self.command = self.previous_command
        if self.parts_done or self.waiting:
            part = Part(self.command, 0)
        else:
            self.line = self.previous_line
            part = Part(self.line, len(self.line))
        if not part.text:
            raise Refusal("There is nothing to repeat.")
        self.waiting.insert(0, part)

    def meant_in(self, phrase: str) -> Sequence[Named]:
        """Return what the first pronoun in a phrase stands for."""
        pronouns = (PRONOUNS.get(word.strip(".,!?")) for word in phrase.lower().split())
        return self.referents.get(next(filter(None, pronouns), ""), ())

    def mention(self, found: Sequence[Named]) -> None:
        """Note what a command has named. Pronouns mean that from the next command on."""
        last = found[-1]
        self.mentioned["them"] = found
        if isinstance(last, Player) or (isinstance(last, Thing) and last.definition.is_npc):
            self.mentioned["him"] = [last]
        if not isinstance(last, Player):
            self.mentioned["it"] = [last]
