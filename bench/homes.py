"""How long a bystander waits while 50 homes run their worst scripts, and what stored homes cost a start."""

import json
import time
from statistics import quantiles

from bench.load_generator import Client
from bench.servers import Server, account_rows, interspace
from db.rows import Change, HomeFilesRow, HomeRow

BUSY_HOMES, STORED_HOMES, SECONDS = 50, 5000, 10
WORLD = {"world.toml": 'name = "Bench"\nstart = "hall/hub"\nhomes = true\n'}
RUNAWAYS = [
    "while (true) { }",
    'my s = "x"; while (true) { s = s + s; }',
    'while (true) { room.spawn("stone").destroy(); }',
    'for (n in range(40)) { room.spawn("stone").destroy(); }',
    'for (n in range(100)) { room.tell("Noise, " + n); }',
    "for (n in range(80)) { room.n = n + now(); }",
    'while (true) { room.find("cat").do("xyzzy"); }',
    "while (true) { zone.reset(); }",
    'for (n in range(15)) { room.players()[0].move("entrance"); }',
]
PLANNER = """agent cat { abilities {
  grow(X) { preconditions { n(X) } effects { + n(s(X)), + m(X) } } } knowledge { n(z). } goals { m(q). } }"""


def files_of_home(number: int) -> dict[str, str]:
    code = RUNAWAYS[number % len(RUNAWAYS)]
    timers = "".join(f'every(0.1, "t{n}"); join x.t{n} {{ {code} }}\n' for n in range(8))
    stones = ", ".join(['"stone"'] * 100)
    room = f'name = "Den"\ndescription = "DENEND"\nscript = "den.moge"\nitems = [{stones}]\nnpcs = ["cat"]\n'
    return {
        "entrance.toml": room,
        "den.moge": timers,
        "cat.val": PLANNER,
        "items/stone.toml": 'name = "stone"\ndescription = "Grey."\n',
        "npcs/cat.toml": 'name = "cat"\ndescription = "Sly."\nval = "cat.val"\n',
    }


def rows_for(homes: int, players: int) -> list[Change]:
    rows = account_rows({f"Owner{number}": "hall/hub" for number in range(players)})
    for number in range(homes):
        rows.append(HomeRow(f"~{number}", f"owner{number}", "open"))
        rows.append(HomeFilesRow(f"~{number}", json.dumps(files_of_home(number))))
    return rows


def p99_of_a_look(bystander: Client) -> float:
    waits, end = [], time.perf_counter() + SECONDS
    while (start := time.perf_counter()) < end:
        bystander.ask("look", "SOUTHEND")
        waits.append((time.perf_counter() - start) * 1000)
        time.sleep(0.01)
    return quantiles(waits, n=100)[-1]


def go_home(server: Server, number: int) -> Client:
    owner = server.log_in(f"Owner{number}")
    owner.ask("home", "DENEND")
    return owner


def main() -> None:
    with interspace(files=WORLD, rows=rows_for(BUSY_HOMES, BUSY_HOMES)) as server:
        bystander = server.new_player("Bystander")
        bystander.ask("g0", "SOUTHEND")
        quiet = p99_of_a_look(bystander)
        owners = [go_home(server, number) for number in range(BUSY_HOMES)]
        busy = p99_of_a_look(bystander)
        print(f"  p99 of a look: {quiet:.1f} ms alone, {busy:.1f} ms beside {len(owners)} busy homes")
    seconds = []
    for homes in (0, STORED_HOMES):
        with interspace(files=WORLD, rows=rows_for(homes, STORED_HOMES)) as server:
            seconds.append(server.seconds_to_start)
    print(f"  a start with {STORED_HOMES:,} stored homes takes {seconds[1] / seconds[0]:.2f} times as long")
