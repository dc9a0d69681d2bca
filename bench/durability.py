"""Mixed play as shipped, and with `sync = true`, under which every commit waits for the disk."""

from bench.rounds import compare, create_players, report_all
from bench.servers import interspace


def main() -> None:
    with interspace() as usual, interspace(settings="sync = true\n") as careful:
        servers = {"sync = true": careful, "as shipped": usual}
        report_all(compare({name: (server, create_players(server)) for name, server in servers.items()}))
