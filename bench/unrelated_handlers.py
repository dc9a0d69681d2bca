"""Mixed play in a zone with no script, and in one with 100 handlers that name other tokens."""

from bench.rounds import compare, create_players
from bench.servers import interspace

SCRIPT = "\n".join(f"join *p.lever{n}(x) *q.plate{n}(y) where x == y {{ p.tell(x); }}" for n in range(100))


def main() -> None:
    with interspace() as plain, interspace(zone_script=SCRIPT) as scripted:
        servers = {"no script": plain, "100 handlers": scripted}
        without, with_them = compare(
            {name: (each, create_players(each)) for name, each in servers.items()}
        ).values()
    print(f"  Rate with them, over the rate without: {with_them.rate / without.rate:.2f}")
