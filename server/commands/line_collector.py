"""Collects the lines that a builder types after `@edit`, which are a file's text and not commands."""

from collections.abc import Callable
from dataclasses import dataclass, field

from server.content.text_files import LARGEST_FILE
from server.world.entities import Player
from server.world.refusal import Refusal
from server.world.world import World

END, CANCEL = ".", "@cancel"


@dataclass(slots=True)
class _Text:
    finish: Callable[[str], None]
    lines: list[str] = field(default_factory=list)
    size: int = 0


class FileTyping:
    def __init__(self, world: World) -> None:
        self._world = world
        self.texts: dict[Player, _Text] = {}  # of those who are typing one

    def start(self, player: Player, finish: Callable[[str], None]) -> None:
        """Take the player's next lines. `finish` gets their text, as a part of the command that ends it."""
        self.texts[player] = _Text(finish)

    def take(self, player: Player, line: str) -> None:
        text = self.texts[player]
        if line.strip() not in (END, CANCEL):
            text.size += len(line) + 1
            if text.size <= LARGEST_FILE:
                text.lines.append(f"{line}\n")
            return
        self.forget(player)
        if line.strip() == CANCEL or not text.size:
            self._world.tell(player, "Nothing was written.")
        elif text.size > LARGEST_FILE:
            raise Refusal(f"A file can have {LARGEST_FILE:,} bytes, so nothing was written.")
        else:
            text.finish("".join(text.lines))

    def forget(self, player: Player) -> None:
        self.texts.pop(player, None)
