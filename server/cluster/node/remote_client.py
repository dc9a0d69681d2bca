"""Stands in for the connection of a player whom another node has."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from server.accounts.clients import Result
from server.protocol import DEFAULT_WIDTH
from server.world.entities import Player


@dataclass
class RemoteClient:
    """A `Client` for the commands that remote_commands.py lists. All others run beside the real one."""

    player: Player
    address: str
    send_quit: Callable[[Player, str], None]
    width: int = DEFAULT_WIDTH
    unfinished: tuple[Callable[[], Any], Callable[[Any], None]] | None = None  # for whoever ran the command

    def quit(self, farewell: str) -> None:
        self.send_quit(self.player, farewell)

    def finish_later(self, prepare: Callable[[], Result], finish: Callable[[Result], None]) -> None:
        self.unfinished = prepare, finish

    def change_password(self, words: str) -> None:
        raise TypeError("a dialogue runs on the node that has the session")

    def delete_character(self) -> None:
        raise TypeError("a dialogue runs on the node that has the session")

    def show_more(self) -> bool:
        return False
