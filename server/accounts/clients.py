"""All that the game knows of a player's connection."""

from typing import Protocol

from server.world.entities import Player


class Client(Protocol):
    """Whatever a player is logged in through: a session, a transcript or a test."""

    @property
    def width(self) -> int:
        """The number of columns on the player's screen."""

    @property
    def address(self) -> str: ...

    def quit(self, farewell: str) -> None:
        """Log the player out and hang up, once the command in hand is over."""

    def change_password(self, words: str) -> None:
        """Start asking for the old and the new password, once the command in hand is over."""

    def show_more(self) -> bool:
        """Show the next page of a long answer. False if there is none."""


class Clients(dict[Player, Client]):
    """The client of each player who is logged in."""
