"""From a folder of files to a WorldPlan, or to a list of all its faults.

folder.py finds and reads the files against schema.py. linker.py then checks what they say of each
other and makes the plans, with exits.py for exits and doors and code.py for scripts.
"""

from pathlib import Path

from server.world.loader.folder import read_folder
from server.world.loader.linker import link
from server.world.plans import WorldPlan


def load_world(root: Path) -> WorldPlan:
    """Raises FileFaults."""
    return link(read_folder(root))
