"""Collects the lines that a player types after `@edit` or `do edit`, which are a text and not commands."""

from collections.abc import Callable
from dataclasses import dataclass, field

from server.commands.ap_parsing import StillParsing
from server.world.entities import Player

END, CANCEL = ".", "@cancel"


@dataclass(slots=True)
class TypedText:
    """The lines that a player has typed. There are none if they gave up."""

    longest: int  # characters
    lines: list[str] = field(default_factory=list)
    size: int = 0

    @property
    def is_too_long(self) -> bool:
        return self.size > self.longest


class LineCollector:
    def __init__(self) -> None:
        self.open_for: dict[Player, tuple[TypedText, Callable[[TypedText], None]]] = {}

    def start(self, player: Player, longest: int, finish: Callable[[TypedText], None]) -> None:
        """Take the player's next lines. `finish` gets them, as a part of the command that ends them."""
        self.open_for[player] = TypedText(longest), finish

    def take(self, player: Player, line: str) -> None:
        text, finish = self.open_for[player]
        if line.strip() not in (END, CANCEL):
            # The rest of a paste that is too long is swallowed too, or it would be done as commands.
            text.size += len(line) + 1
            if not text.is_too_long:
                text.lines.append(line)
            return
        self.forget(player)
        try:
            finish(text if line.strip() == END else TypedText(text.longest))
        except StillParsing:  # so this line will come again
            self.open_for[player] = text, finish
            raise

    def forget(self, player: Player) -> None:
        self.open_for.pop(player, None)
