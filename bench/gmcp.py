"""Mixed play with clients that ask for nothing, and with all the usual GMCP for every player."""

from bench.rounds import compare, create_players, report_all
from bench.servers import interspace

DO_GMCP = b"\xff\xfd\xc9"


def main() -> None:
    with interspace() as plain, interspace() as rich:
        mappers = create_players(rich)
        for client in mappers:
            client.socket.sendall(DO_GMCP)
            client.ask("", "Room.Info")
        report_all(compare({"GMCP": (rich, mappers), "no GMCP": (plain, create_players(plain))}))
