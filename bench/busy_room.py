"""50 and then 500 players in one room, who each say something every second."""

from bench.load_generator import drive_paced
from bench.rounds import SAY, report
from bench.servers import account_rows, interspace

ROUNDS = 5
SECONDS = 3.0


def main() -> None:
    costs = []
    for players in (50, 500):
        names = [f"Player{number}" for number in range(players)]
        with interspace(rows=account_rows(dict.fromkeys(names, "hall/hub"))) as server:
            clients = [server.log_in(name) for name in names]
            for client in clients:
                client.script = (SAY,)
            results = [drive_paced(clients, 1.0, SECONDS, server.pids) for _ in range(ROUNDS)]
        costs.append(report(f"{players} players", results).cpu_us / players)
    print(f"  CPU for a message delivered: {costs[0]:.2f} us among 50, {costs[1]:.2f} us among 500")
