"""A gateway and nodes on NATS and PostgreSQL: mixed play, messages for a command, crossings and takeovers."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import quantiles
from tempfile import TemporaryDirectory
from urllib.request import ProxyHandler, build_opener

from bench.cluster_servers import Cluster, nats_server
from bench.load_generator import Client, cpu_seconds, drive
from bench.postgres_server import postgres_server
from bench.rounds import MIXED_PLAY, compare, create_players, report_all, spread
from bench.servers import Server, interspace, write_world

_FAR_ZONES = ("far1", "far2", "far3")
_SECONDS_FOR_CPU = 8.0
_COUNTED_COMMANDS = 600
_CROSSINGS = 1000
_TAKEOVERS = 9


def main() -> None:
    with _cluster() as cluster:
        _mixed_play(cluster)
    with _cluster() as cluster:
        lobby, gateway = cluster.node("hall"), cluster.gateway()
        server = Server(gateway.port, lobby.pids, cluster.folder)
        _messages(cluster, create_players(server, players=1)[0])
        _crossings(server.new_player("Walker"))
        _takeovers(cluster, server.new_player("Waiter"))


@contextmanager
def _cluster() -> Iterator[Cluster]:
    """The usual world, with three more zones of one room each."""
    with TemporaryDirectory() as name:
        folder, rooms = Path(name), Path(name, "rooms")
        write_world(rooms, 0, "")
        with (rooms / "hall/hub.toml").open("a") as hub:
            hub.write('away = "far1/room"\n')
        for zone in _FAR_ZONES:
            (rooms / zone).mkdir()
            (rooms / zone / "room.toml").write_text(
                'name = "Far"\ndescription = "FAREND"\n[exits]\nhub = "hall/hub"\n'
            )
        with (
            nats_server(folder, "--http_port", "-1") as nats,
            postgres_server(flushes=True) as postgres,
            Cluster(folder, nats, postgres.url(), rooms, "--no-rate-limits") as cluster,
        ):
            cluster.postgres = postgres
            yield cluster


def _mixed_play(cluster: Cluster) -> None:
    node, gateway = cluster.node(), cluster.gateway()
    parts = {
        "gateway": gateway.pids,
        "node": node.pids,
        "NATS": cluster.nats.pids,
        "PostgreSQL": cluster.postgres.pids,
    }
    together = Server(gateway.port, tuple(pid for pids in parts.values() for pid in pids), cluster.folder)
    with interspace() as alone:
        games = {"gateway and node": together, "one process": alone}
        players = {name: (server, create_players(server)) for name, server in games.items()}
        report_all(compare(players))
    before = {name: cpu_seconds(pids) for name, pids in parts.items()}
    result = drive(players["gateway and node"][1], _SECONDS_FOR_CPU, together.pids)
    used = {name: cpu_seconds(pids) - before[name] for name, pids in parts.items()}
    shares = [
        f"{name} {result.cpu_us * seconds / sum(used.values()):.0f} us" for name, seconds in used.items()
    ]
    print(f"  CPU a command, in one more round: {', '.join(shares)}")


def _messages(cluster: Cluster, player: Client) -> None:
    """One player waits for each answer, so no two commands share a message."""
    port = cluster.nats.wait_for(r"http monitor on [\d.]+:(\d+)\n")[1]

    def delivered() -> int:
        with build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/varz", timeout=5) as answer:
            return int(json.load(answer)["out_msgs"])

    for nodes, zone in enumerate(("", *_FAR_ZONES), 1):
        if zone:
            cluster.node(zone)
        time.sleep(1.5)  # for the news of a new node to settle
        before = delivered()
        time.sleep(3)
        idle_rate = (delivered() - before) / 3
        before, began = delivered(), time.perf_counter()
        for number in range(_COUNTED_COMMANDS):
            line, end = MIXED_PLAY[number % len(MIXED_PLAY)]
            player.ask(line.decode().strip(), end.decode())
        each = (delivered() - before - idle_rate * (time.perf_counter() - began)) / _COUNTED_COMMANDS
        print(
            f"  with {nodes} of the nodes: {each:.2f} messages a command, {idle_rate:.0f} a second when idle"
        )


def _crossings(player: Client) -> None:
    waits = []
    for number in range(_CROSSINGS):
        time.sleep(0.005)
        began = time.perf_counter()
        player.ask(*(("hub", "HUBEND") if number % 2 else ("away", "FAREND")))
        waits.append((time.perf_counter() - began) * 1000)
    p99 = quantiles(waits, n=100, method="inclusive")[98]
    print(f"  {_CROSSINGS:,} crossings: {spread(waits, '.1f', ' ms')}, p99 {p99:.1f} ms")


def _takeovers(cluster: Cluster, player: Client) -> None:
    """From `kill -9` until a line that is typed just after it is answered by the standby."""
    holder, waits = cluster.nodes[0], []
    for _ in range(_TAKEOVERS):
        standby = cluster.node("hall")
        began = time.perf_counter()
        holder.kill()
        player.ask("say Still here.", "You say")
        waits.append(time.perf_counter() - began)
        holder = standby
    print(f"  {_TAKEOVERS} takeovers: {spread(waits, '.2f', ' s')}")
