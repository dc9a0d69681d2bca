"""Mixed play on SQLite, as shipped and with `sync = true`, and on a PostgreSQL on the same machine."""

from bench.postgres_server import postgres_server
from bench.rounds import compare, create_players, report_all
from bench.servers import interspace


def main() -> None:
    with (
        postgres_server(flushes=True) as postgres,
        interspace() as usual,
        interspace(settings="sync = true\n") as careful,
        interspace(settings=f'db = "{postgres.url()}"\n') as remote,
    ):
        servers = {"PostgreSQL": remote, "SQLite": usual, "SQLite, sync = true": careful}
        report_all(compare({name: (server, create_players(server)) for name, server in servers.items()}))
    print("  The CPU time leaves out PostgreSQL's own processes.")
