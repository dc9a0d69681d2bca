"""Fifty players do nothing but walk, in a small world and in a large one."""

from bench.rounds import NORTH, SOUTH, compare, create_players, report_all
from bench.servers import PAIRS, interspace

_WALKED_ROOMS = 1 + 2 * PAIRS


def main() -> None:
    with interspace(100 - _WALKED_ROOMS) as small, interspace(10_000 - _WALKED_ROOMS) as large:
        servers = {"10,000 rooms": large, "100 rooms": small}
        games = {name: (server, create_players(server, (NORTH, SOUTH))) for name, server in servers.items()}
        report_all(compare(games))
