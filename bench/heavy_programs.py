"""Mixed play beside players whose AP programs want the whole processor, and while a crowd logs in."""

from bench.load_generator import Client, Result, drive
from bench.rounds import SECONDS, create_players, report, report_ratios
from bench.servers import PASSWORD, Server, interspace

ROUNDS = 5
PROGRAMS = {
    "endless loops": "*(*(i))",
    "large sets": "s()c500(CS(n)G(set)A(#n)S(set)i)*(G(set)A(x)D(x))",
    "endless parsing": "s(G(p)X)S(p)1000(G(p)Z(2i)S(p))X",
    "the longest, typed": ("\r\nap " + "(i)" * 1360) * 3,
}
WORDS = {
    "endless words": "repeat for ever: for each way in here.exits: try: set n to n * 2 / 2 + 1",
    "endless calls": (
        "to dive with n: if n is less than 99: run dive with n + 1 end end, repeat for ever: run dive with 0"
    ),
    "the longest in words": "\r\ndo ".join([("if a is 1: stop end, " * 190)] * 3),
}
PROGRAMS |= {name: f"\r\ndo {words}" for name, words in WORDS.items()}
LOGINS_PER_PROGRAM = 10


def _start_logins(server: Server, names: list[str]) -> list[Client]:
    clients = [Client(server.port) for _ in names]
    for name, client in zip(names, clients, strict=True):
        client.socket.sendall(f"connect {name} {PASSWORD}\r\n".encode())
    return clients


def _measure(count: int) -> None:
    with interspace() as server:
        players, names = (
            create_players(server),
            [f"Guest{number}" for number in range(LOGINS_PER_PROGRAM * count)],
        )
        for name in names:  # each with a real hash, which is what makes a login slow
            server.new_player(name).socket.close()
        programmers = [server.new_player(f"Hog{number}") for number in range(count)]
        runs: dict[str, list[Result]] = {name: [] for name in ("alone", *PROGRAMS)}
        for _ in range(ROUNDS):
            for name, results in runs.items():
                for programmer in programmers:
                    programmer.ask(f"ap t(started){PROGRAMS.get(name, '')}", "started")
                guests = _start_logins(server, names) if name in PROGRAMS else []
                results.append(drive(players, SECONDS, server.pids))
                for guest in guests:
                    guest.ask("", "HUBEND")
                    guest.socket.close()
    print(f" {count} programs and {len(names)} logins")
    rates = {name: report(name, results).rate for name, results in runs.items()}
    worst = min(PROGRAMS, key=rates.__getitem__)
    report_ratios(f"The worst, {worst}, over alone", runs[worst], runs["alone"])


def main() -> None:
    _measure(20)
    _measure(2)
