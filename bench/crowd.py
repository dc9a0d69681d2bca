"""5,000 players each type every five seconds, among 1,000 running AP programs and 1,000 scripted NPCs."""

from collections.abc import Iterator
from contextlib import contextmanager

from bench.load_generator import Client, drive_paced
from bench.npc_scripts import GREETER, PENDULUM
from bench.rounds import SAY, report, spread
from bench.servers import PROSE, Server, account_rows, interspace

PERIOD = 5.0
ROUNDS = 5
PLAYERS_A_PAIR = 10  # of rooms, with two programs and two NPCs

LOOK, INVENTORY = (b"look\r\n", b"Exits:"), (b"inventory\r\n", b"carrying")
PROGRAM = "*(F+(1)w(600)B+(1)w(600))"
SECONDS_A_MOVE = 0.6

_SCRIPTS = {
    "isl": GREETER,
    "pdl": PENDULUM.replace("CONNECTED", "chime"),
    "val": """agent it {
        abilities { go(B) { preconditions { at(A), connects(A, B) } effects { - at(A), + at(B) } } }
        goals { at(Room), var(Room, side, south). at(Room), var(Room, side, north). }
    }""",
    "script": 'join *who.say { self.heard = (self.heard || 0) + 1; emote("nods."); }',
}


def _town(pairs: int) -> dict[str, str]:
    """Makes the files of a town. A quarter of its NPCs run each language, and those with VAL walk about."""
    files, keys = {}, list(_SCRIPTS)
    for key, script in _SCRIPTS.items():
        name = f"it.{'moge' if key == 'script' else key}"
        files[f"town/{name}"] = script
        files[f"town/npcs/{key}.toml"] = (
            f'name = "neighbour"\ndescription = "Busy."\npace = 3000\n{key} = "{name}"\n'
        )
    for pair in range(pairs):
        for at, (side, way) in enumerate((("south", "north"), ("north", "south"))):
            files[f"town/{side}{pair}.toml"] = (
                f'name = "Room {pair}"\ndescription = "{PROSE}"\nnpcs = ["{keys[(2 * pair + at) % 4]}"]\n'
                f'[exits]\n{way} = "{way}{pair}"\n[vars]\nside = "{side}"\n'
            )
    return files


@contextmanager
def crowded(players: int) -> Iterator[tuple[Server, list[Client]]]:
    """Starts a server and logs the crowd in. The rate limits are on, as they ship."""
    places = {}
    for number in range(players):
        side = "north" if number % 2 and number % 5 else "south"
        places[f"Player{number}"] = f"town/{side}{number // PLAYERS_A_PAIR}"
    with interspace(
        files=_town(players // PLAYERS_A_PAIR), rows=account_rows(places), rate_limits=True
    ) as server:
        clients = [server.log_in(name) for name in places]
        for number, client in enumerate(clients):
            # A program shows rooms by itself, so its player's answers must be other than that.
            client.script = (SAY, INVENTORY) if number % 5 == 0 else (LOOK, SAY, INVENTORY)
            client.at = number % len(client.script)
            if number % 5 == 0:
                client.ask(f"ap t(started)w({number * 7 % 1200}){PROGRAM}", "started")
                client.has_program = True
        drive_paced(clients, PERIOD, PERIOD, server.pids)  # to warm up
        yield server, clients


def main() -> None:
    for players in (500, 5000):
        with crowded(players) as (server, clients):
            names = {client: b"Player%d" % number for number, client in enumerate(clients)}
            results = [drive_paced(clients, PERIOD, 2 * PERIOD, server.pids, names) for _ in range(ROUNDS)]
            middle = report(f"{players:,} players", results)
            heard = spread([result.bystanders_p99_ms for result in results], ".1f", " ms")
            core = middle.rate * middle.cpu_us / 1e6
            print(f"  {'':<22} bystanders' p99 {heard}, {server.megabytes():.0f} MB, {core:.0%} of a core")
            moves = spread([result.program_moves for result in results], ",.0f", " moves a second")
            due = sum(client.has_program for client in clients) / SECONDS_A_MOVE
            print(f"  {'':<22} programs made {moves}, of {due:,.0f} that were due")
