"""Finds the problems in a world that loading it does not. docs/builders/checking.md lists what is looked for.

The loader reports only the first fault in a script, and syntax_recovery.py finds the later ones. With the
names that scripting/script_index.py gathers from scripts, script_references.py finds names that refer to
nothing, script_mistakes.py finds code that cannot do its job, and world_layout.py warns of rooms, keys and
files that nothing reaches. misread_files.py warns of files and keys in the wrong place.
language_mistakes.py passes on what VAL, ISL and PDL find wrong in scripts that load.
script_calls.py finds waits that cannot work, and arguments that would be dropped.
"""

from server.tools.check.language_mistakes import language_warnings
from server.tools.check.misread_files import file_warnings
from server.tools.check.script_references import script_faults
from server.tools.check.socials import social_and_help_warnings
from server.tools.check.syntax_recovery import later_faults
from server.tools.check.world_layout import layout_warnings

__all__ = [
    "file_warnings",
    "language_warnings",
    "later_faults",
    "layout_warnings",
    "script_faults",
    "social_and_help_warnings",
]
