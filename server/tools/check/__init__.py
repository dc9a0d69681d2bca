"""Finds the problems in a world that loading it does not. docs/builders/checking.md lists what is looked for.

The loader reports only the first fault in a script, and syntax_recovery.py finds the later ones. With the
names that scripting/script_index.py gathers from scripts, script_references.py finds names that refer to
nothing, script_mistakes.py finds code that cannot do its job, and world_layout.py warns of rooms, keys and
files that nothing reaches. misread_files.py warns of files and keys in the wrong place.
language_mistakes.py passes on what VAL, ISL and PDL find wrong in scripts that load.
script_calls.py finds waits that cannot work, and arguments that would be dropped.
findings.py runs them all, for the command line and for editors.
"""

from server.tools.check.findings import Findings, quick_findings, slow_findings
from server.tools.check.misread_files import file_warnings
from server.tools.check.script_references import script_faults

__all__ = ["Findings", "file_warnings", "quick_findings", "script_faults", "slow_findings"]
