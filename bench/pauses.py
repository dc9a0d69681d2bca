"""A player's longest wait while a large zone is reset, and while a crowd's logins set off collections."""

import time
from collections.abc import Callable
from functools import partial

from bench.rounds import spread
from bench.servers import account_rows, interspace

ROUNDS = 3
ROOMS, THINGS_A_ROOM = 500, 100
SECONDS_BETWEEN_RESETS = 2
PLAYERS = 5000

_DESCRIBED = 'name = "{}"\ndescription = "Plain."\n'
_STORES = {
    "stores/zone.toml": f"reset = {SECONDS_BETWEEN_RESETS}\n",
    "stores/items/crate.toml": _DESCRIBED.format("crate"),
    **{
        f"stores/s{number}.toml": _DESCRIBED.format("Store") + f"items = {['crate'] * THINGS_A_ROOM}\n"
        for number in range(ROOMS)
    },
}


def _milliseconds(step: Callable[[], object]) -> float:
    start = time.perf_counter()
    step()
    return (time.perf_counter() - start) * 1000


def _during_resets() -> float:
    with interspace(files=_STORES) as server:
        look, waits = partial(server.new_player("Bystander").ask, "look", "HUBEND"), []
        end = time.perf_counter() + 3 * SECONDS_BETWEEN_RESETS
        while time.perf_counter() < end:
            waits.append(_milliseconds(look))
            time.sleep(0.001)
    return max(waits)


def _during_logins() -> float:
    """Each login is timed as well as a `look` after it, so no pause of the server can fall between two."""
    places = {f"Player{number}": f"hall/x{number // 10}" for number in range(PLAYERS)}
    with interspace(spare_rooms=PLAYERS // 10, rows=account_rows(places)) as server:
        bystander, clients = server.new_player("Bystander"), []

        def log_in_and_look(name: str) -> None:
            clients.append(server.log_in(name))
            bystander.ask("look", "HUBEND")

        return max(_milliseconds(partial(log_in_and_look, name)) for name in places)


def main() -> None:
    for title, longest_wait in (
        (f"resets of {ROOMS * THINGS_A_ROOM:,} things", _during_resets),
        (f"{PLAYERS:,} logins", _during_logins),
    ):
        print(f"  {title:<24} {spread([longest_wait() for _ in range(ROUNDS)], '.0f', ' ms')}")
