"""Mixed play, alone and beside twenty players whose AP programs want the whole processor."""

from bench.load import Result, drive
from bench.rounds import ROUNDS, SECONDS, report, seat_players
from bench.servers import interspace

HOGS = 20
PROGRAMS = {
    "alone": "",
    "endless loops": "*(*(i))",
    "large sets": "s()c500(CS(n)G(set)A(#n)S(set)i)*(G(set)A(x)D(x))",
    "endless parsing": "s(G(p)X)S(p)1000(G(p)Z(2i)S(p))X",
}


def main() -> None:
    with interspace() as server:
        players = seat_players(server)
        hogs = [server.new_player(f"Hog{number}") for number in range(HOGS)]
        runs: dict[str, list[Result]] = {name: [] for name in PROGRAMS}
        for _ in range(ROUNDS):
            for name, program in PROGRAMS.items():
                for hog in hogs:
                    hog.ask(f"ap t(started){program}", "started")
                runs[name].append(drive(players, SECONDS, server.pid))
    results = {name: report(name, each) for name, each in runs.items()}
    slowest = min(result.rate for result in results.values())
    print(f"  Rate beside the worst, over the rate alone: {slowest / results['alone'].rate:.2f}")
