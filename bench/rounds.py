"""Measures mixed play on several servers in turn, so that a busy moment of the machine affects them all."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple
from statistics import median

from bench.load_generator import Client, Result, drive
from bench.servers import PAIRS, Server

ROUNDS = 9
SECONDS = 2.0
PLAYERS = 50

LOOK_SOUTH, LOOK_NORTH = (b"look\r\n", b"SOUTHEND"), (b"look\r\n", b"NORTHEND")
NORTH, SOUTH = (b"north\r\n", b"NORTHEND"), (b"south\r\n", b"SOUTHEND")
SAY = (b"say Fine weather for it.\r\n", b"You say")
MIXED_PLAY = (LOOK_SOUTH, SAY, NORTH, LOOK_NORTH, SAY, SOUTH)


def create_players(
    server: Server, script: Sequence[tuple[bytes, bytes]] = MIXED_PLAY, players: int = PLAYERS
) -> list[Client]:
    """Creates the players, spreads them over the pairs of rooms, and gives each the script to repeat."""
    clients = []
    for number in range(players):
        client = server.new_player(f"Player{number}")
        client.ask(f"g{number % PAIRS}", "SOUTHEND")
        client.script = script
        clients.append(client)
    return clients


def compare(games: Mapping[str, tuple[Server, list[Client]]]) -> dict[str, Result]:
    """Measures the games in alternating rounds, prints a row for each, and returns the medians of each."""
    runs: dict[str, list[Result]] = {name: [] for name in games}
    for server, clients in games.values():
        drive(clients, SECONDS / 3, server.pids)  # to warm up
    for _ in range(ROUNDS):
        for name, (server, clients) in games.items():
            runs[name].append(drive(clients, SECONDS, server.pids))
    return {name: report(name, results) for name, results in runs.items()}


def report(name: str, results: list[Result]) -> Result:
    """Prints one row for a game's rounds, and returns their medians."""
    rates = [result.rate for result in results]
    middle = Result(*(median(values) for values in zip(*map(astuple, results), strict=True)))
    print(
        f"  {name:<22} {middle.rate:7,.0f} commands/s ({min(rates):,.0f} to {max(rates):,.0f}),"
        f" p99 {middle.p99_ms:.1f} ms, worst {max(result.worst_ms for result in results):.0f} ms,"
        f" {middle.cpu_us:.0f} us of CPU a command,"
        f" generator {middle.generator_busy:.0%} busy"
    )
    return middle
