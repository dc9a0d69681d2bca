"""Mixed play on SQLite, as shipped and with `sync = true`, and on a PostgreSQL on the same machine."""

from bench.postgres_server import postgres_server
from bench.rounds import compare, create_players
from bench.servers import interspace


def main() -> None:
    with (
        postgres_server(flushes=True) as postgres,
        interspace() as usual,
        interspace(settings="sync = true\n") as careful,
        interspace(settings=f'db = "{postgres.url()}"\n') as remote,
    ):
        servers = {"SQLite": usual, "SQLite, sync = true": careful, "PostgreSQL": remote}
        results = compare({name: (server, create_players(server)) for name, server in servers.items()})
    own = results.pop("PostgreSQL")
    for name, other in results.items():
        print(
            f"  PostgreSQL over {name}: rate {own.rate / other.rate:.2f}, p99 {own.p99_ms / other.p99_ms:.2f}"
        )
    print("  The CPU time leaves out PostgreSQL's own processes.")
