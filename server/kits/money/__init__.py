"""Coins and shops. docs/builders/kits.md has the rules."""

from server.kits.money import handling, shops
from server.kits.money.declaration import kit

__all__ = ["handling", "kit", "shops"]
