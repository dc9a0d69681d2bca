"""What the build page needs from the analysis, which is in a higher layer: tools/analysis_process."""

from typing import Protocol

from server.content.linked_files import LinkedFiles
from server.editing.permissions import Author

Answer = dict[str, object]  # plain data for the page


class Analyst(Protocol):
    """An answer is made only from files that the author may read. Each method may raise EditRefused."""

    async def check(self, linked: LinkedFiles, author: Author, name: str, text: str) -> Answer:
        """Return the `tokens` and the `faults` of a file's unsaved text."""

    async def map(self, linked: LinkedFiles, author: Author, zone: str) -> Answer:
        """Return a zone's rooms, laid out in `levels`."""
