"""All that the game knows of a player's connection."""

from collections.abc import Callable
from typing import Protocol, TypeVar

from server.world.entities import Player

Result = TypeVar("Result")


class Client(Protocol):
    """A player's connection, which is a session, a transcript or a test."""

    @property
    def width(self) -> int:
        """The number of columns on the player's screen."""

    @property
    def address(self) -> str: ...

    def quit(self, farewell: str) -> None:
        """Log the player out and hang up, once the command in hand is over."""

    def change_password(self, words: str) -> None:
        """Start asking for the old and the new password, once the command in hand is over."""

    def delete_character(self) -> None:
        """Start asking for the password with which to delete the player, once the command in hand is over."""

    def finish_later(self, prepare: Callable[[], Result], finish: Callable[[Result], None]) -> None:
        """Do the rest of a command after it is over, and after anyone whom it made quit has logged out.

        `prepare` runs in a thread, and then `finish` in a transaction. The player's next lines wait for both.
        """

    def show_more(self) -> bool:
        """Show the next page of a long answer. False if there is none."""


class Clients(dict[Player, Client]):
    """The client of each player who is logged in."""
