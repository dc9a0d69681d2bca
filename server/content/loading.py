"""From a folder of files to a WorldDefinition, or to a list of all its faults.

files.py finds and reads the files against schema.py, and folder.py sorts them. linker.py then checks
what they say of each other and makes the plans, with exits.py for exits and doors and code.py for
scripts. live_folder.py does it again while the game runs.
"""

from pathlib import Path

from server.content.definitions import WorldDefinition
from server.content.live_folder import LiveFolder


def load_world(root: Path) -> WorldDefinition:
    """Raises FileFaults."""
    return LiveFolder(root).definition
