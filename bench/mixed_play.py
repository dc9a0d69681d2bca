"""Fifty players look, talk and walk, and then five, on Interspace, TinyMUX and Evennia."""

from contextlib import ExitStack

from bench.peer_servers import EVENNIA, TINYMUX_INSTALLER, evennia, tinymux
from bench.rounds import PLAYERS, compare, create_players, report_all
from bench.servers import interspace


def main() -> None:
    with ExitStack() as stack:
        servers = {"Interspace": stack.enter_context(interspace())}
        for name, program, start in ("TinyMUX", TINYMUX_INSTALLER, tinymux), ("Evennia", EVENNIA, evennia):
            if program.exists():
                servers[name] = stack.enter_context(start())
            else:
                print(f"  {name} is left out, because there is no {program}")
        clients = {name: create_players(server) for name, server in servers.items()}
        for players in (PLAYERS, PLAYERS // 10):
            print(f" {players} players")
            report_all(compare({name: (server, clients[name][:players]) for name, server in servers.items()}))
