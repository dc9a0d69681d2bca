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


def compare(
    games: Mapping[str, tuple[Server, list[Client]]], rounds: int = ROUNDS, seconds: float = SECONDS
) -> dict[str, list[Result]]:
    """Measures each game for the same number of rounds. The order of the games is reversed after each."""
    runs: dict[str, list[Result]] = {name: [] for name in games}
    for server, clients in games.values():
        drive(clients, seconds / 3, server.pids)  # to warm up
    order = list(games.items())
    for _ in range(rounds):
        for name, (server, clients) in order:
            runs[name].append(drive(clients, seconds, server.pids))
        order.reverse()
    return runs


def report(name: str, results: list[Result]) -> Result:
    """Prints one row for a game's rounds, and returns their medians."""
    middle = Result(*(median(values) for values in zip(*map(astuple, results), strict=True)))
    print(
        f"  {name:<22} {spread([result.rate for result in results], ',.0f', ' commands/s')},"
        f" p99 {spread([result.p99_ms for result in results], '.1f', ' ms')},"
        f" worst {max(result.worst_ms for result in results):.0f} ms,"
        f" {middle.cpu_us:.0f} us of CPU a command,"
        f" generator {middle.generator_busy:.0%} busy"
    )
    return middle


def report_all(runs: Mapping[str, list[Result]]) -> None:
    """Prints a row for each game, and then how the first compares with each of the others."""
    for name, results in runs.items():
        report(name, results)
    first, *others = runs
    for other in others:
        report_ratios(f"{first} over {other}", runs[first], runs[other])


def report_ratios(title: str, results: list[Result], others: list[Result]) -> None:
    """Prints the median and range of ratios, each of which compares two games in the same round."""
    pairs = list(zip(results, others, strict=True))
    print(
        f"  {title}, in {len(pairs)} rounds:"
        f" rate {spread([own.rate / other.rate for own, other in pairs])},"
        f" p99 {spread([own.p99_ms / other.p99_ms for own, other in pairs])},"
        f" CPU a command {spread([own.cpu_us / other.cpu_us for own, other in pairs])}"
    )


def spread(values: Sequence[float], style: str = ".2f", unit: str = "") -> str:
    """Words the median of some values, and their range."""
    return f"{median(values):{style}}{unit} ({min(values):{style}} to {max(values):{style}})"


def spread_of_ratios(above: Sequence[float], below: Sequence[float]) -> str:
    """Words the spread of the ratios between runs that were made side by side."""
    return spread([one / other for one, other in zip(above, below, strict=True)], ".1f")
