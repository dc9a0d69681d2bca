"""Loads a world once, for callers that do not follow later edits."""

from pathlib import Path

from server.content.definitions import WorldDefinition
from server.content.live_folder import LiveFolder


def load_world(root: Path) -> WorldDefinition:
    """Reads, checks and links the world in a folder. Raises FileFaults, with every fault found."""
    return LiveFolder(root).definition
