"""Mixed play in a zone with no script, and in one with 100 handlers that name other tokens."""

from bench.rounds import compare, create_players, report_all
from bench.servers import interspace

SCRIPT = "\n".join(f"join *p.lever{n}(x) *q.plate{n}(y) where x == y {{ p.tell(x); }}" for n in range(100))


def main() -> None:
    with interspace() as plain, interspace(zone_script=SCRIPT) as scripted:
        servers = {"100 handlers": scripted, "no script": plain}
        report_all(compare({name: (server, create_players(server)) for name, server in servers.items()}))
