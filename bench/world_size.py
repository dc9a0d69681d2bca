"""Fifty players do nothing but walk, in a small world and in a large one."""

from bench.rounds import NORTH, SOUTH, compare, create_players
from bench.servers import PAIRS, interspace

_WALKED_ROOMS = 1 + 2 * PAIRS


def main() -> None:
    with interspace(100 - _WALKED_ROOMS) as small, interspace(10_000 - _WALKED_ROOMS) as large:
        servers = {"100 rooms": small, "10,000 rooms": large}
        games = {name: (server, create_players(server, (NORTH, SOUTH))) for name, server in servers.items()}
        few, many = compare(games).values()
    print(f"  CPU for a move, large over small: {many.cpu_us / few.cpu_us:.2f}")
