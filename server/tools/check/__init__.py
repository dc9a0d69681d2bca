"""Finds what is wrong with a world that would load. docs/checking.md lists what it looks for.

The loader finds the faults that keep a world out, and recovery.py those behind a script's first.
inventory.py then gathers what its scripts mention, scripts.py finds the names there that lead nowhere, and
layout.py warns of what nothing reaches.
"""

from server.tools.check.layout import layout_warnings
from server.tools.check.recovery import later_faults
from server.tools.check.scripts import script_faults

__all__ = ["later_faults", "layout_warnings", "script_faults"]
