"""The share of a core that a real server spends on 1,000 fights at once, each of a player and an NPC."""

import time

from bench.load_generator import share_of_a_core
from bench.servers import account_rows, interspace

FIGHTS = 1000
SECONDS = 10.0

_DESCRIBED = 'name = "{}"\ndescription = "Bare."\n'
_FILES = {
    "world.toml": 'name = "Bench"\nstart = "hall/hub"\nkits = ["money", "gear", "light", "combat", "food", '
    '"wandering"]\n[combat]\nhealth = 100000\n',
    "pits/items/club.toml": _DESCRIBED.format("club") + '[gear]\ndamage = "2d4+1"\n',
    "pits/npcs/brute.toml": _DESCRIBED.format("brute")
    + '[combat]\nhealth = 100000\naggressive = true\n[gear]\nwears = ["club"]\n',
    **{f"pits/p{number}.toml": _DESCRIBED.format("Pit") + 'npcs = ["brute"]\n' for number in range(FIGHTS)},
}


def main() -> None:
    rooms = {f"Player{number}": f"pits/p{number}" for number in range(FIGHTS)}
    with interspace(files=_FILES, rows=account_rows(rooms)) as server:
        clients = [server.log_in(name) for name in rooms]
        time.sleep(3)
        for client in clients:
            client.socket.recv(1 << 20)
        share = share_of_a_core(server.pids, SECONDS)
        blows = sum(client.socket.recv(1 << 20).count(b" for ") for client in clients)
    print(f"  {FIGHTS:,} fights: {share:.1%} of a core, for {blows / SECONDS:,.0f} blows a second")
