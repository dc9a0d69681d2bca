"""Kills and freezes the real processes of a busy cluster, and holds it to all that it tells its players.

Players walk round a ring whose rooms are on two nodes, moving stones and counting. In the long version each
node has a standby.
"""

import json
import random
import re
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from bench.child_process import NotReady
from bench.cluster_servers import cluster_servers
from server.cluster.bus import LOST_SECONDS
from server.cluster.node.session import OUTPUT_LOST
from tests.support.databases import psql
from tests.support.live import PASSWORD
from tests.support.proofs import IS_LONG
from tests.support.real_cluster import Player, until
from tests.support.worlds import room, thing, write

PATIENCE = 90
INTERRUPTED = OUTPUT_LOST.partition(",")[0]  # the whole of it is wrapped
ZONES = ("port", "isle")  # the first is the lobby
RING = ("port/r0", "isle/r1", "isle/r2", "port/r3")
STONES = 8

FILES = {
    "world.toml": """name = "Ring"
start = "port/r0"
[commands]
step = 'player.n = (player.n || 0) + 1; player.tell("step " + args + " is " + player.n + ".");'
report = '''
player.tell("report " + args + ": " + (player.n || 0) + " " + (player.moves || 0) + " " + room.name + ".");
'''
""",
    "lib/counting.moge": """
join *who.leave where who.kind == "player" { who.moves = (who.moves || 0) + 1; }
join *who.enter where who.kind == "player" { who.arrivals = (who.arrivals || 0) + 1; }
join *who.take(item) { item.takes = (item.takes || 0) + 1; who.takes = (who.takes || 0) + 1; }
""",
}
for n, address in enumerate(RING):
    zone, stones = address.partition("/")[0], range(n, STONES, len(RING))
    FILES[f"{zone}/zone.toml"] = 'script = "../lib/counting.moge"'
    FILES[f"{address}.toml"] = room(
        f"Room{n}", f"items = {[f's{s}' for s in stones]}", east=RING[(n + 1) % len(RING)]
    )
    FILES |= {f"{zone}/items/s{s}.toml": thing(f"stone {s}") for s in stones}


class Visitor:
    """Plays on a thread of its own, and connects again if its own gateway drops it."""

    def __init__(self, name, gateway, faults):
        self.name, self.gateway, self.faults = name, gateway, faults
        self.rng = random.Random(name)
        self.turns = self.interruptions = self.drops = self._reports = 0
        self.is_wanted = threading.Event()
        self.is_wanted.set()
        self._connected_in = faults.life_of(gateway)
        self.client = Player(gateway.port, PATIENCE).log_in("create", name)

    def play(self):
        while self.is_wanted.is_set():
            try:
                self.take_turn()
                self.turns += 1
            except ConnectionError:
                assert self._connected_in in self.faults.ended, f"{self.name} was dropped"
                self.drops += 1
                self._connect_again()
            time.sleep(self.rng.uniform(0, 0.1 if IS_LONG else 0.3))

    def _connect_again(self):
        while True:
            self.client.socket.close()
            self._connected_in = self.faults.life_of(self.gateway)
            with suppress(ConnectionError, NotReady):  # the second, while the gateway is not running
                self.client = Player(self.gateway.port, PATIENCE)
                self.client.send(f"connect {self.name} {PASSWORD}")
                return self.after_a_drop()
            assert self.is_wanted.is_set()
            time.sleep(0.1)

    def do(self, *lines):
        """Type lines and then ask for a report, again if that is lost. Returns all that was shown."""
        heard = ""
        while True:
            self._reports += 1
            self.client.send(*lines, "inventory", f"report {self._reports}")
            new = self.client.expect(rf"report {self._reports}: .*?\.|{INTERRUPTED}")
            heard, lines = heard + new, ()
            if not new.endswith(INTERRUPTED):
                break
            self.interruptions += 1
        self.client.raw = self.client.raw[-5000:]
        return heard

    @staticmethod
    def state_in(heard):
        """The count, the number of moves and the stones that the last report shows."""
        count, moves, room = map(int, re.findall(r"report \d+: (\d+) (\d+) Room(\d)", heard)[-1])
        assert room == moves % len(RING), heard
        carried = re.findall(r"(?s)You (?:are|aren't) carrying(.*?)\.", heard)[-1]
        return count, moves, set(re.findall(r"stone\s+(\d+)", carried))


class Walker(Visitor):
    """Types several lines ahead. Each must be done once and in order, and shown unless it is told otherwise."""

    count = moves = 0
    held, handling = frozenset(), None

    def take_turn(self):
        self.handling = self.rng.choice(["take stone", "drop stone"])
        lines = [f"step {self.count + 1}", self.handling, "east", f"step {self.count + 2}"]
        heard = self.do(*lines, *[f"chat {self._reports}"] * (self.turns % 5 == 0))
        count, moves, held = self.state_in(heard)
        steps = [(int(sent), int(done)) for sent, done in re.findall(r"step (\d+) is (\d+)\.", heard)]
        handled = set(re.findall(r"You (?:take|drop) the stone (\d+)\.", heard))
        expected = [(n, n) for n in (self.count + 1, self.count + 2)]
        assert count == self.count + 2 and steps == [each for each in expected if each in steps], heard
        assert handled <= held ^ self.held, heard
        if INTERRUPTED not in heard:
            assert steps == expected and handled == held ^ self.held, heard
            assert moves - self.moves == heard.count("Exits:"), heard
        self._go_on_from(count, moves, held, heard)

    def after_a_drop(self):
        """The lines of the last turn may have been done or not, but all that went before is kept."""
        heard = self.do()
        self._go_on_from(*self.state_in(heard), heard)

    def _go_on_from(self, count, moves, held, heard):
        assert 0 <= count - self.count <= 2 and 0 <= moves - self.moves <= 1, heard
        assert len(held - self.held) <= (self.handling == "take stone"), heard
        assert len(self.held - held) <= (self.handling == "drop stone"), heard
        self.count, self.moves, self.held = count, moves, held


class Robot(Visitor):
    """Its program walks the ring and counts, so the program itself crosses from node to node."""

    PROGRAM = 'do repeat for ever: east, add 1 to laps, show "lap {laps}.", wait 100 ms'
    lap, may_skip = 0, False

    def take_turn(self):
        heard = self.client.expect(r"lap \d+\.")
        lap = int(re.findall(r"\d+", heard)[-1])
        assert lap == self.lap + 1 or (lap > self.lap and (self.may_skip or INTERRUPTED in heard)), heard
        self.lap, self.may_skip = lap, False
        self.interruptions += INTERRUPTED in heard

    def after_a_drop(self):
        self.may_skip = True


class Faults:
    """Each method is one round. It returns once whatever it has hit is running again."""

    def __init__(self, cluster, rng):
        self.cluster, self.rng = cluster, rng
        self.pairs = {zone: [cluster.node(zone, wait=False) for _ in range(1 + IS_LONG)] for zone in ZONES}
        self.gateways = [cluster.gateway("--no-web", wait=False) for _ in range(2)]
        self.ended = set()  # the lives of gateways whose players may have been dropped
        self._times_lost = Counter()
        for process in (*cluster.nodes, *cluster.gateways):
            process.wait_until_ready()

    def life_of(self, gateway):
        """A gateway's life ends when it is killed, or when the nodes take it for lost."""
        return gateway.pid, self._times_lost[gateway]

    def serving(self, zone=None):
        pair = self.pairs[zone or self.rng.choice(ZONES)]
        return until(lambda: len(found := [n for n in pair if n.is_serving]) == 1 and found[0], PATIENCE)

    def kill_lobby(self):
        self._kill(self.serving("port"))

    def kill_far_node(self):
        self._kill(self.serving("isle"))

    def kill_a_node_and_its_standby(self):
        self._kill(*self.pairs[self.rng.choice(ZONES)])

    def kill_both_nodes(self):
        self._kill(*map(self.serving, ZONES))

    def kill_a_node_while_nats_is_frozen(self):
        """So that it dies with commits of which nobody has heard."""
        node = self.serving()
        self.cluster.nats.freeze()
        time.sleep(self.rng.uniform(0, 0.6))
        node.kill()
        self.cluster.nats.thaw()
        node.start(wait=False)

    def kill_a_node_while_postgres_is_frozen(self):
        """So that its last commit is made after its death."""
        node = self.serving()
        self.cluster.postgres.freeze()
        time.sleep(self.rng.uniform(0.1, 0.3))
        self._kill(node)
        self.cluster.postgres.thaw()

    def stop_a_node(self):
        node = self.serving()
        assert node.stop() == 0
        node.start(wait=False)

    def kill_a_gateway(self):
        gateway = self.rng.choice(self.gateways)
        self.ended.add(self.life_of(gateway))
        self._kill(gateway)

    def kill_nats(self):
        self._kill_engine(self.cluster.nats)

    def kill_postgres(self):
        self._kill_engine(self.cluster.postgres)

    def freeze_a_node(self):
        self._freeze(self.serving())

    def freeze_a_gateway(self):
        self._freeze(self.rng.choice(self.gateways))

    def freeze_nats(self):
        self._freeze(self.cluster.nats)

    def freeze_postgres(self):
        self._freeze(self.cluster.postgres)

    def freeze_a_node_until_it_is_evicted(self):
        zone = self.rng.choice(ZONES)
        node = self.serving(zone)
        (standby,) = set(self.pairs[zone]) - {node}
        standby.wait_until_ready()
        node.freeze()
        until(lambda: standby.is_serving, 15 + 5)  # what is promised, and some for a busy machine
        node.thaw()
        until(lambda: not node.is_serving)

    def freeze_a_gateway_until_it_is_lost(self):
        gateway = self.rng.choice(self.gateways)
        self.ended.add(self.life_of(gateway))
        self._times_lost[gateway] += 1
        self._freeze(gateway, LOST_SECONDS + 2)

    def freeze_nats_for_long(self):
        """For longer than the nodes wait for a gateway, and than a standby waits for a node."""
        before = [*map(self.serving, ZONES)]
        self._freeze(self.cluster.nats, LOST_SECONDS + 2)
        time.sleep(2)
        assert [*map(self.serving, ZONES)] == before

    def freeze_postgres_for_long(self):
        self._freeze(self.cluster.postgres, 12)

    def _kill(self, *processes):
        for process in processes:
            process.kill()
        for process in processes:
            process.start(wait=False)

    def _kill_engine(self, engine):
        for process in (*self.cluster.nodes, *self.gateways):
            process.wait_until_ready()  # one that is starting would rightly give up
        engine.kill()
        time.sleep(self.rng.uniform(0, 1))
        engine.start()

    def _freeze(self, process, seconds=None):
        if seconds or process is self.cluster.nats:
            for each in (*self.cluster.nodes, *self.gateways):
                each.wait_until_ready()
        process.freeze()
        time.sleep(seconds or self.rng.choice([0.2, 0.5, 1, 2.5] if IS_LONG else [0.5]))
        process.thaw()


LONG = {
    Faults.kill_lobby: 20,
    Faults.kill_far_node: 20,
    Faults.kill_a_node_and_its_standby: 6,
    Faults.kill_both_nodes: 6,
    Faults.kill_a_node_while_nats_is_frozen: 8,
    Faults.kill_a_node_while_postgres_is_frozen: 10,
    Faults.stop_a_node: 8,
    Faults.kill_a_gateway: 14,
    Faults.kill_nats: 20,
    Faults.kill_postgres: 20,
    Faults.freeze_a_node: 20,
    Faults.freeze_a_gateway: 12,
    Faults.freeze_nats: 14,
    Faults.freeze_postgres: 14,
    Faults.freeze_a_node_until_it_is_evicted: 4,
    Faults.freeze_a_gateway_until_it_is_lost: 1,
    Faults.freeze_nats_for_long: 1,
    Faults.freeze_postgres_for_long: 2,
}
SHORT = [
    Faults.kill_a_node_while_postgres_is_frozen,
    Faults.kill_a_gateway,
    Faults.kill_nats,
    Faults.kill_postgres,
    Faults.freeze_a_node,
]


def test_nothing_that_was_told_is_lost_or_doubled(tmp_path):
    rng = random.Random(19)
    rounds = [*Counter(LONG).elements()] if IS_LONG else SHORT.copy()
    rng.shuffle(rounds)
    rooms = write(tmp_path / "rooms", FILES)
    with ThreadPoolExecutor(8) as threads, cluster_servers(tmp_path, rooms, "--no-rate-limits") as cluster:
        faults = Faults(cluster, rng)
        names = ("Ann", "Bob", "Cyd", "Dee", "Eve", "Fay")[: 6 if IS_LONG else 3]
        walkers = [Walker(name, faults.gateways[n % 2], faults) for n, name in enumerate(names)]
        robot = Robot("Robot", faults.gateways[1], faults)
        robot.client.send(Robot.PROGRAM)
        playing = {each: threads.submit(each.play) for each in (*walkers, robot)}
        try:
            wait_for_everyone(playing)
            for number, fault in enumerate(rounds, 1):
                began = time.monotonic()
                fault(faults)
                wait_for_everyone(playing)
                print(f"{number}: {fault.__name__}, {time.monotonic() - began:.1f} s", flush=True)
        finally:
            for each in playing:
                each.is_wanted.clear()
        for future in playing.values():
            future.result()
        check_the_end(cluster, walkers, robot)
        assert all(process.is_running for process in (*cluster.nodes, *cluster.gateways))
    for each in playing:
        each.client.socket.close()
        print(f"{each.name}: {each.turns} turns, {each.interruptions} interruptions, {each.drops} drops")
    for process in (*cluster.nodes, *cluster.gateways):
        assert "Traceback" not in (log := process.log_file.read_text()), log[log.find("Traceback") - 300 :][
            :5000
        ]
    assert any(each.drops for each in walkers) and all(each.moves > len(rounds) for each in walkers)


def wait_for_everyone(playing):
    """Wait until each has played a whole turn that began after now, and raise what any has found wrong."""
    wanted = {each: each.turns + 2 for each in playing}

    def have_played():
        for future in playing.values():
            if future.done():
                future.result()
        return all(each.turns >= turns for each, turns in wanted.items())

    until(have_played, PATIENCE + 5)


def check_the_end(cluster, walkers, robot):
    """Every stone is seen in one place, and the counts that were kept on different nodes agree."""
    robot.client.ask("stop", "(?i)stopped")
    seen = [stone for walker in walkers for stone in walker.held]
    for _ in RING:
        heard = walkers[0].do("east")
        seen += re.findall(r"stone\s+(\d+)", heard[heard.index("About Room") : heard.index("carrying")])
    assert sorted(map(int, seen)) == list(range(STONES))

    def stored(sql):
        return psql(cluster.postgres, cluster.database, sql)

    counts = {
        (owner, name): int(value)
        for owner, name, value in (
            line.split("|") for line in stored("SELECT owner, name, value FROM vars").split()
        )
    }
    takes = Counter()
    for (owner, name), value in counts.items():
        takes[owner.startswith("player:")] += value * (name == "takes")
    assert takes[True] == takes[False] > 0
    for each in (*walkers, robot):
        owner = f"player:{each.name.lower()}"
        assert counts[owner, "moves"] == counts[owner, "arrivals"]
    for walker in walkers:
        assert counts[f"player:{walker.name.lower()}", "n"] == walker.count
    laps = int(json.loads(stored("SELECT state FROM programs WHERE player = 'robot'"))["variables"]["laps"])
    assert robot.lap <= laps and counts["player:robot", "moves"] - laps in (0, 1)
    chats = stored("SELECT author, text FROM posts").splitlines()  # which the lobby ran for the other node
    assert chats and len(set(chats)) == len(chats)
    assert stored("SELECT count(*) FROM node_messages") == "0"
