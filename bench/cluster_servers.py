"""Starts the real processes of a cluster on loopback: NATS, PostgreSQL, gateways and nodes.

with cluster_servers(folder, rooms, "--no-rate-limits") as cluster:
    east, west, gateway = cluster.node("east"), cluster.node("west"), cluster.gateway()
"""

import re
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Self

from bench.child_process import ChildProcess
from bench.postgres_server import PostgresServer, postgres_server

_SERVE = [sys.executable, Path(__file__).parents[1] / "serve.py"]
_FREE_PORT = "-1"


class NatsServer(ChildProcess):
    """It picks a free port, and has the same one after a restart."""

    def __init__(self, folder: Path, *flags: object) -> None:
        program = Path(sysconfig.get_path("scripts"), "nats-server")
        command = [program, *flags, "--addr", "127.0.0.1", "--port", _FREE_PORT]
        super().__init__(command, folder / "nats.log", "Server is ready", cwd=folder)

    def start(self, wait: bool = True) -> Self:
        super().start(wait)
        self.command[-1] = self.wait_for(r"client connections on [\d.]+:(\d+)\n")[1]
        return self

    @property
    def port(self) -> int:
        return int(self.command[-1])

    @property
    def url(self) -> str:
        return f"nats://127.0.0.1:{self.port}"


class Gateway(ChildProcess):
    @property
    def port(self) -> int:
        return self.port_of("telnet")

    def port_of(self, scheme: str) -> int:
        """It waits until the gateway listens. A restart changes the ports, unless flags have chosen them."""
        return int(self.wait_for(rf"listening on {scheme}://\S+:(\d+)\n")[1])


class Node(ChildProcess):
    """It is ready when it serves or stands by."""

    @property
    def is_serving(self) -> bool:
        """Going by its log, so also true of one that was evicted while frozen and has not noticed yet."""
        news = re.findall("serving zones|stands by|standing by", self.log)
        return self.is_running and news[-1:] == ["serving zones"]


class Cluster:
    """Starts gateways and nodes, each with its log in `folder`, and kills them as its `with` block ends."""

    postgres: PostgresServer  # if `cluster_servers` has started one

    def __init__(self, folder: Path, nats: NatsServer, database: str, rooms: Path, *flags: object) -> None:
        """`flags`, such as --config, go to every gateway and node."""
        self.folder, self.nats, self.database, self.rooms = folder, nats, database, rooms
        self.gateways: list[Gateway] = []
        self.nodes: list[Node] = []
        self.nats_flags = ["--nats", nats.url]
        self._flags = flags

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in (*self.gateways, *self.nodes):
            process.kill()

    def gateway(self, *flags: object, wait: bool = True) -> Gateway:
        command = [*_SERVE, "gateway", *self.nats_flags, "--port", 0, *self._flags, *flags]
        log = self.folder / f"gateway-{len(self.gateways) + 1}.log"
        self.gateways.append(Gateway(command, log, r"listening on telnet://.*\n", cwd=self.folder))
        return self.gateways[-1].start(wait)

    def node(self, zones: str = "", *flags: object, wait: bool = True) -> Node:
        """`zones` has commas between them. With none, the node runs all."""
        command = [*_SERVE, "node", *self.nats_flags, "--db", self.database, "--rooms", self.rooms]
        command += [*["--zones", zones] * bool(zones), *self._flags, *flags]
        log = self.folder / f"node-{len(self.nodes) + 1}.log"
        self.nodes.append(Node(command, log, "serving zones|standing by", cwd=self.folder))
        return self.nodes[-1].start(wait)


@contextmanager
def nats_server(folder: Path, *flags: object) -> Iterator[NatsServer]:
    server = NatsServer(folder, *flags)
    try:
        yield server.start()
    finally:
        server.kill()


@contextmanager
def cluster_servers(folder: Path, rooms: Path, *flags: object, flushes: bool = True) -> Iterator[Cluster]:
    """Yields a cluster whose NATS and empty PostgreSQL are running, and which has no gateway or node yet."""
    with ExitStack() as stack:
        nats, postgres = (
            stack.enter_context(nats_server(folder)),
            stack.enter_context(postgres_server(flushes)),
        )
        cluster = stack.enter_context(Cluster(folder, nats, postgres.url(), rooms, *flags))
        cluster.postgres = postgres
        yield cluster
