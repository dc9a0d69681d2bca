"""Mixed play as shipped, and with `sync = true`, under which every commit waits for the disk."""

from bench.rounds import compare, create_players
from bench.servers import interspace


def main() -> None:
    with interspace() as usual, interspace(settings="sync = true\n") as careful:
        servers = {"as shipped": usual, "sync = true": careful}
        before, after = compare(
            {name: (server, create_players(server)) for name, server in servers.items()}
        ).values()
    print(f"  Rate with it, over the rate without: {after.rate / before.rate:.2f}")
