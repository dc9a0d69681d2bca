"""The share of a core that 4,000 wanderers cost in 12,000 rooms, with nobody playing and with one player."""

import time

from bench.load_generator import share_of_a_core
from bench.servers import account_rows, interspace

ZONES, ROOMS = 120, 100  # in each zone
SECONDS = 10.0


def _files() -> dict[str, str]:
    files = {
        "world.toml": 'name = "Bench"\nstart = "hall/hub"\nkits = ["combat", "wandering"]\n',
        "hall/npcs/hen.toml": 'name = "hen"\ndescription = "Brown."\n[combat]\n[wandering]\nevery = 10\n',
    }
    for zone in range(ZONES):
        for room in range(ROOMS):
            npcs = 'npcs = ["hall/hen"]\n' if room % 3 == 1 else ""
            exits = f'[exits]\neast = "r{(room + 1) % ROOMS}"\nwest = "r{(room - 1) % ROOMS}"\n'
            files[f"z{zone}/r{room}.toml"] = f'name = "Field"\ndescription = "Grass."\n{npcs}{exits}'
    return files


def main() -> None:
    with interspace(files=_files(), rows=account_rows({"Walker": "z0/r0"})) as server:
        time.sleep(5)
        print(f"  nobody playing: {share_of_a_core(server.pids, SECONDS):.1%}")
        client = server.log_in("Walker")
        time.sleep(8)  # until the first of them are due
        print(f"  one player: {share_of_a_core(server.pids, SECONDS):.1%}")
        client.socket.close()
