"""Makes the build page's tokens, faults and maps from the files that one author may read."""

import re
from collections.abc import Mapping
from pathlib import Path

from server.content.definitions import RoomDefinition
from server.sessions.build_page.analyst import Answer
from server.tools.analysis import Problem, WorldAnalysis, highlights, is_read, problems, problems_alone
from server.tools.map.zone_map import zone_maps

MOST_TOKENS, MOST_FAULTS = 20_000, 50
MOST_FILES_FOR_SLOW_CHECKS = 1000
MOST_ROOMS_MAPPED = 2000

_ROOT = Path("<world>")  # no folder is read
_BLANK = 'name = "elsewhere"\ndescription = "Elsewhere."\n'
_NO_SUCH = re.compile(r"there is no [\w ]+ '([^'/]+)/")
_UNDEFINED = re.compile(r"'\w+' is not defined")


class View:
    """A whole world, or some of its zones.

    In the second case, each other file that these name is replaced by a blank one. So the ties to other zones
    are no faults, and yet no fault or hint can tell of what is in those zones.
    """

    def __init__(self) -> None:
        self._analysis = WorldAnalysis(_ROOT)
        self._is_whole = False
        self._blanks: set[str] = set()
        self._zones: set[str] = set()  # of which it has real files
        self._maps: dict[str, Answer] = {}  # by zone, until a file is saved

    def update(self, saved: Mapping[str, str | None], is_whole: bool) -> None:
        """Take the files that have been saved, or with None deleted."""
        self._is_whole = is_whole
        if not saved:
            return
        self._maps.clear()
        self._analysis.set_saved({**dict.fromkeys(self._blanks), **saved})
        index = self._analysis.check().index
        self._blanks = set() if is_whole else set(index.missing)
        self._zones = {name.partition("/")[0] for name in index.files if name.endswith(".toml")}
        self._analysis.set_saved({name: _BLANK * name.endswith(".toml") for name in self._blanks})

    def check(self, name: str, text: str) -> Answer:
        found = self._problems(name, text) if is_read(name) else problems_alone(name, text)
        found.sort(key=lambda each: (each.is_warning, each.location.line))
        tokens = [(each.kind, each.start, each.end) for each in highlights(name, text)[:MOST_TOKENS]]
        return {"tokens": tokens, "faults": [_fault(each) for each in found[:MOST_FAULTS]]}

    def map(self, zone: str) -> Answer:
        if zone not in self._maps:
            self._maps[zone] = self._lay_out(zone)
        return self._maps[zone]

    def _problems(self, name: str, text: str) -> list[Problem]:
        self._analysis.set_draft(name, text)
        snapshot = self._analysis.check()
        self._analysis.set_draft(name, None)  # the next question may be another author's
        # The slow checks follow exits and run scripts, so they need every zone.
        if self._is_whole and len(snapshot.index.files) <= MOST_FILES_FOR_SLOW_CHECKS:
            snapshot.finish()
        shorten = snapshot.definition.with_short_paths
        found = problems(snapshot, [name]).get(name, [])
        return [self._softened_if_unsure(each._replace(message=shorten(each.message))) for each in found]

    def _softened_if_unsure(self, problem: Problem) -> Problem:
        """Make a warning of a fault that may arise only because this view lacks a file."""
        lacks_code = any(not name.endswith(".toml") for name in self._blanks)
        address = _NO_SUCH.match(problem.message)
        is_elsewhere = address and address[1] not in self._zones and not self._is_whole
        if is_elsewhere or (lacks_code and _UNDEFINED.match(problem.message)):
            claim = problem.message.partition(". ")[0]
            return problem._replace(
                message=f"{claim} in your zones, but it may be in another", is_warning=True
            )
        return problem

    def _lay_out(self, zone: str) -> Answer:
        world = self._analysis.check().definition
        if sum(room.zone == zone for room in world.rooms.values()) > MOST_ROOMS_MAPPED:
            return {"problem": f"The map shows zones of up to {MOST_ROOMS_MAPPED:,} rooms."}
        levels = [
            {
                "name": drawn.heading(level),
                "rooms": [_room(drawn.rooms[address], *cell) for address, cell in grid.cells.items()],
                "links": [link._asdict() for link in grid.links],
            }
            for drawn in zone_maps(world, [zone] if zone in world.zones else [])
            for level, grid in drawn.grids.items()
        ]
        return {"levels": levels}


def _fault(problem: Problem) -> Answer:
    place = problem.location
    return {
        "line": place.line + 1,
        "column": place.start + 1,
        "length": place.end - place.start,
        "message": problem.message.removesuffix("."),
        "warning": problem.is_warning,
    }


def _room(room: RoomDefinition, x: int, y: int) -> Answer:
    exits = {name: exit.to for name, exit in room.exits.items()}
    return {"address": room.address, "name": room.name, "x": x, "y": y, "exits": exits}
