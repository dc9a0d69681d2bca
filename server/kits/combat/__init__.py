"""Health, fights, death and levels. docs/builders/kits.md has the rules."""

from server.kits.combat import commands
from server.kits.combat.declaration import kit

__all__ = ["commands", "kit"]
