"""The share of a core that a real server spends on a hundred and on a thousand NPCs with ISL or PDL."""

import time

from bench.load_generator import share_of_a_core
from bench.servers import interspace

SECONDS = 8.0

GREETER = """
"visitor" = { STATE: set-state pnf-expression [> len(room.players()) > 0 ? _N_ : P_F <]. }.
"greeting" = { START: execute [> speak(["Good day.", ":bows."]); <]. }.
"sigh" = { START: execute [> emote("sighs."); <]. duration(1, 1). }.
better-if "greeting" only-during "visitor".
better-if "greeting" meet "sigh".
when "visitor" tryto start "greeting".
when "visitor" is PAST and not "sigh" tryto forget "visitor", "greeting", "sigh".
"""

# It swings for ever. `hand` changes in every loop, and `chime` about once in a hundred.
PENDULUM = """
function pdl_main() {
  add_sensor('company', 9, 0, 0); connect_sensor('company', 'room.players');
  add_sensor('wind', 1, -1, 0); connect_sensor('wind', 'room.wind');
  add_quantity('speed', 1, -1, 0);
  add_actuator('hand', 2, -2, 1); add_actuator('chime', 1, 0, 0);
  connect_actuator('CONNECTED', 'self.CONNECTED');
  add_process('pull'); add_process('swing');
}
function pull() { add_value('speed', value('wind') - 0.001 * value('hand') / (1 + value('company'))); }
function swing() {
  add_value('hand', value('speed'));
  add_value('chime', value('hand') > 0 ? 1 : -1);
}
"""

_CASES = {
    "ISL, nobody near": ("isl", GREETER),
    "PDL at pace 100, a var changes now and then": ("pdl", PENDULUM.replace("CONNECTED", "chime")),
    "PDL at pace 100, a var changes in every loop": ("pdl", PENDULUM.replace("CONNECTED", "hand")),
}


def zone_of_npcs(count: int, language: str, script: str) -> dict[str, str]:
    """Makes the files of a zone of NPCs that run the script, each in a room of its own."""
    described = 'name = "Cell"\ndescription = "Bare."\n'
    return {
        f"cells/it.{language}": script,
        "cells/npcs/it.toml": f'{described}{language} = "it.{language}"\npdl_pace = 100\n',
        **{f"cells/c{number}.toml": f'{described}npcs = ["it"]\n' for number in range(count)},
    }


def _cost(files: dict[str, str]) -> float:
    with interspace(files=files) as server:
        time.sleep(3)  # for every script's first turn
        return share_of_a_core(server.pids, SECONDS)


def main() -> None:
    for name, (language, script) in _CASES.items():
        few, many = (_cost(zone_of_npcs(count, language, script)) for count in (100, 1000))
        print(f"  {name:<46} 100: {few:5.1%}   1,000: {many:5.1%}")
