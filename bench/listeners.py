"""200 players in one room whose programs listen for speech, and the wait of players who do not take part."""

from bench.load_generator import Result, drive_paced
from bench.rounds import SAY, report
from bench.servers import account_rows, interspace

ROUNDS = 3
SECONDS = 3.0
LISTENERS = 200
SPEAKERS = 10  # each says something every second, in the listeners' room, and waits for the answer
EVENTS = {
    "no events": "off",
    "listening for a word": 'when someone says "xyzzy": say "Yes?"',
    "counting all speech": "when someone says anything: add 1 to lines",
}


def main() -> None:
    names = [f"Player{number}" for number in range(LISTENERS + SPEAKERS)]
    with interspace(rows=account_rows(dict.fromkeys(names, "hall/hub"))) as server:
        clients = [server.log_in(name) for name in names]
        listeners, speakers = clients[:LISTENERS], clients[LISTENERS:]
        for speaker in speakers:
            speaker.script = (SAY,)
        runs: dict[str, list[Result]] = {name: [] for name in EVENTS}
        for _ in range(ROUNDS):
            for name, results in runs.items():
                for listener in listeners:
                    listener.ask(f"do off\r\ndo {EVENTS[name]}\r\nap t(ready)", "Program finished")
                results.append(drive_paced(speakers, 1.0, SECONDS, server.pids))
    for name, results in runs.items():
        report(name, results)
