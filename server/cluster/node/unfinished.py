"""What a session is in the middle of. It is stored in the session's row, so that another node can go on."""

import json
import re
from typing import Self

import msgspec
from msgspec import Struct

from db.encoding import as_json
from server.cluster.messages import as_plain_text
from server.commands.line_collector import END
from server.commands.parser.memory import Part
from server.game import Game
from server.text.english import counted
from server.world.entities import Player

LONGEST_KEPT_TEXT = 64_000  # characters. The row is written again with each line that is typed

_OPENS_A_TEXT = re.compile(r"(@edit|do +edit) ", re.IGNORECASE)
_MAY_HOLD_A_SECRET = re.compile(r"\b(password|claim)\b", re.IGNORECASE)


class Text(Struct):
    """The lines typed since `@edit` or `do edit`. With no command, they could not be kept."""

    command: str = ""
    room: str = ""
    lines: list[str] = []

    @classmethod
    def of(cls, game: Game, player: Player) -> Self | None:
        if player not in game.collector.open_for:
            return None
        typed, memory = game.collector.open_for[player][0], game.dispatcher.memory_of(player)
        if typed.size > LONGEST_KEPT_TEXT or typed.is_too_long or not _OPENS_A_TEXT.match(memory.command):
            return cls()
        return cls(memory.command, memory.room.address, typed.lines)

    def go_on(self, game: Game, player: Player) -> None:
        """Open the text again, or else swallow the rest of it, which would be done as commands."""
        world = game.world
        if self.command and (self.room == player.room.address or not self.command.startswith("@")):
            game.execute(player, self.command)
        if player in game.collector.open_for:
            for line in self.lines:
                game.collector.take(player, line)
            world.tell(player, f"Your text has {counted(len(self.lines), 'line')} so far. Please go on.")
        else:
            world.tell(player, f"The text that you were typing is lost. Type '{END}' to go on.", "problem")
            game.collector.start(player, 0, lambda _: world.tell(player, "Nothing was saved."))


class Unfinished(Struct, omit_defaults=True):
    rest: list[Part] = []  # of the line in hand
    is_rest_dropped: bool = False
    text: Text | None = None
    is_asked: bool = False  # for a password
    is_in_doubt: bool = False  # whether a command is under way that it would not be safe to do again
    has_unseen_output: bool = False

    def encode(self) -> str:
        if any(_MAY_HOLD_A_SECRET.search(part.text.removeprefix("@password")) for part in self.rest):
            self.rest, self.is_rest_dropped = [], True
        fields = msgspec.to_builtins(self, enc_hook=as_plain_text)
        return as_json(fields) if fields else ""

    @classmethod
    def decode(cls, stored: str) -> Self:
        return msgspec.convert(json.loads(stored or "{}"), cls)
