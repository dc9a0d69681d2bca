"""From a folder of files to a WorldPlan, or to a list of all its faults.

files.py finds and reads the files against schema.py, and folder.py sorts them. linker.py then checks
what they say of each other and makes the plans, with exits.py for exits and doors and code.py for
scripts. editions.py does it again while the game runs.
"""

from pathlib import Path

from server.world.loader.editions import Editions
from server.world.plans import WorldPlan


def load_world(root: Path) -> WorldPlan:
    """Raises FileFaults."""
    return Editions(root).plan
