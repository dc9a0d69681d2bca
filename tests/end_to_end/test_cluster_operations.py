"""An operator's work with a cluster's real processes. Each test tries many things, since a start is costly."""

import asyncio
import os
import re
import shlex
import shutil
import signal
import socket
import sys
import tomllib
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import aiohttp
import pytest

from bench.child_process import ChildProcess
from bench.cluster_servers import Cluster, Gateway, Node, nats_server
from bench.postgres_server import postgres_server
from db.migrating import known_revisions
from server.cluster.messages import VERSION
from server.cluster.nats_bus import NatsBus
from server.cluster.settings import NatsSettings
from tests.support.databases import psql
from tests.support.live import PASSWORD, PATIENCE, ROOT
from tests.support.manual import blocks
from tests.support.real_cluster import SOUND, Player, until, write_certificates
from tests.support.worlds import write

TOKEN = "sixteen-letters-long"
WAIT = "not answering just now"


def get(gateway, path):
    """Return the status and the text of a page."""
    request = Request(
        f"http://127.0.0.1:{gateway.port_of('http')}{path}", headers={"Authorization": f"Bearer {TOKEN}"}
    )
    try:
        page = build_opener(ProxyHandler({})).open(request, timeout=PATIENCE)
    except HTTPError as refusal:
        page = refusal
    with page:
        return page.status, page.read().decode()


def mssp(gateway):
    with Player(gateway.port) as crawler:
        crawler.socket.sendall(b"\xff\xfd\x46")  # DO MSSP
        crawler.expect("OBJECTS")
        return {
            name.decode(): value.decode()
            for name, value in re.findall(rb"\x01([^\x02]+)\x02([^\x01\xff]*)", crawler.raw)
        }


def claim(player, node):
    player.ask(node.wait_for(r"claim \w+")[0], "admin")


async def until_frame(browser, text):
    async with asyncio.timeout(PATIENCE):
        while text not in (frame := await browser.receive_str()):
            pass
    return frame


async def test_a_lone_node_on_sqlite_behind_a_gateway(tmp_path):
    rooms = write(tmp_path / "rooms", SOUND)
    write(tmp_path, {"settings.toml": f'[web]\nmetrics_token = "{TOKEN}"'})
    with (
        nats_server(tmp_path) as nats,
        Cluster(tmp_path, nats, "game.db", rooms, "--config", "settings.toml") as cluster,
    ):
        gateway = cluster.gateway()
        assert "no node serves the start room yet" in gateway.log
        assert get(gateway, "/healthz")[0] == 503 and get(gateway, "/")[0] == 200
        assert "interspace_paused 1" in get(gateway, "/metrics")[1] and mssp(gateway)["PLAYERS"] == "0"

        url = f"http://127.0.0.1:{gateway.port_of('http')}/play"
        async with aiohttp.ClientSession() as http, http.ws_connect(url, protocols=["interspace"]) as browser:
            await browser.send_str(f"create Web {PASSWORD}")
            await until_frame(browser, WAIT)
            node = cluster.node()
            await until_frame(browser, "About Quay")
            with Player(gateway.port).log_in("create", "Ann") as ann:
                until(lambda: mssp(gateway)["PLAYERS"] == "2")
                assert get(gateway, "/healthz") == (200, "ok\n") and "<title>Sound" in get(gateway, "/")[1]
                assert "interspace_players 2" in get(gateway, "/metrics")[1]

                claim(ann, node)
                ann.send("mark", "@shutdown now")
                ann.expect(r"n=1\.")
                assert node.wait() == 0
                ann.ask("mark", WAIT)
                assert get(gateway, "/healthz")[0] == 503 and mssp(gateway)["NAME"] == "Sound"
                node.start()
                ann.expect(r"n=2\.")
                await browser.send_str("east")
                assert "Room.Info" in await until_frame(browser, "About Shore")

                async with NatsBus(NatsSettings(url=nats.url)) as bus:
                    for _ in range(3):
                        bus.publish("interspace.beat", (VERSION + 1).to_bytes(2))
                for process in (node, gateway):
                    process.wait_for(f"speaks version {VERSION + 1} of the cluster's protocol")

                assert gateway.stop() == 0
                ann.expect("This gateway is shutting down")
                await until_frame(browser, "This gateway is shutting down")
                assert (
                    await browser.receive()
                ).data == aiohttp.WSCloseCode.SERVICE_RESTART  # so it reconnects
        node.wait_for("logged out", times=2)
        assert node.stop() == 0
        for process in (node, gateway):
            assert (
                process.log.count("speaks version") == 1 and "Traceback" not in process.log_file.read_text()
            )


def test_nodes_warn_of_a_bad_split_and_keep_no_files_or_threads_over_restarts(
    tmp_path, postgres, postgres_url
):
    def files_and_threads():
        return len([*Path(f"/proc/{lobby.pid}/fd").iterdir()]), len(
            [*Path(f"/proc/{lobby.pid}/task").iterdir()]
        )

    rooms, other_rooms = (
        write(tmp_path / "rooms", SOUND),
        write(tmp_path / "other", SOUND | {"isle/x.moge": ""}),
    )
    with nats_server(tmp_path) as nats, Cluster(tmp_path, nats, postgres_url, rooms) as cluster:
        lobby = cluster.node("port")
        lobby.wait_for("no node serves isle, so the ways there are closed")
        far = cluster.node("isle", "--rooms", other_rooms)
        lobby.wait_for("the world's files here differ from those of the node that serves isle")
        far.kill()
        files, threads = files_and_threads()
        for times in range(2, 8):
            psql(
                postgres,
                postgres_url,
                "SELECT pg_terminate_backend(pid::int) FROM nodes WHERE 'port' = ANY(zones)",
            )
            lobby.wait_for("serving zones", times)
        until(
            lambda: (now := files_and_threads())[0] <= files and now[1] <= threads + 3
        )  # a pool grows a little
        assert lobby.stop() == 0 and "Traceback" not in lobby.log


class Machine:
    """Has the hosting page's folders inside a test's own, and does what systemd would with deploy/'s units."""

    def __init__(self, root, stack):
        self.root, self.services, self._stack = root, {}, stack
        self._sockets = Path(stack.enter_context(TemporaryDirectory()))  # a socket's path must be short

    def moved(self, text):
        return re.sub(r"(?<![\w/])(?=/(etc|opt|srv)/)", str(self.root), text)

    def install(self, name, migrations=()):
        """In place of a virtual environment, a copy of the source."""
        tree = self.root / "opt" / name
        for package in ("server", "scripts", "db"):
            shutil.copytree(ROOT / package, tree / package)
        program = (
            f"#!{sys.executable}\nimport sys\nsys.path.insert(0, {str(tree)!r})\nprint('this is {name}')\n"
        )
        write(tree, {"bin/interspace": program + (ROOT / "serve.py").read_text(), **dict(migrations)})
        (tree / "bin/interspace").chmod(0o755)

    def run(self, steps):
        for line in self.moved(steps).splitlines():
            match shlex.split(line, comments=True):
                case ["ln", "-sfn", target, link]:
                    assert Path(target).is_dir()
                    Path(link).unlink(missing_ok=True)
                    Path(link).symlink_to(target)
                case ["systemctl", "stop" | "restart" as action, *names]:
                    assert all(self.services[name].stop() == 0 for name in names)
                    self._start(names * (action == "restart"))
                case ["systemctl", "start", *names] | ["systemctl", "enable", "--now", *names]:
                    self._start(names)
                case _:
                    pytest.fail(f"the test cannot perform {line!r}")

    def _start(self, names):
        """Like systemctl, return when each has said that it is ready."""
        with ExitStack() as stack:
            listeners = []
            for name in names:
                template, at, instance = name.partition("@")
                unit = dict(
                    re.findall(r"(?m)^(\w+)=(.*)", (ROOT / f"deploy/{template}{at}.service").read_text())
                )
                assert unit["Type"] == "notify"
                listeners.append(stack.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)))
                listeners[-1].bind(address := str(self._sockets / name))
                stack.callback(Path(address).unlink)
                command = self.moved(unit["ExecStart"].replace("%i", instance)).split()
                self.services[name] = service = (Node if at else Gateway)(
                    command, self.root / f"{name}.log", "", env=os.environ | {"NOTIFY_SOCKET": address}
                )
                self._stack.callback(service.start(wait=False).kill)
            for listener in listeners:
                listener.settimeout(2 * PATIENCE)
                assert listener.recv(2000).startswith(b"READY=1\nSTATUS=")


def test_the_hosting_page_sets_a_cluster_up_and_upgrades_it_with_nobody_dropped(tmp_path, guarded_url):
    def block(kind):
        (text,) = blocks("hosting.md", kind)
        return text

    with ExitStack() as stack:
        machine = Machine(tmp_path, stack)
        write(tmp_path / "srv/interspace/rooms", SOUND)
        nats_settings = machine.moved((ROOT / "deploy/nats-server.conf").read_text())
        write(tmp_path, {"etc/nats/nats-server.conf": nats_settings.replace("PASSWORD", "sesame")})
        write_certificates(tmp_path / "etc/nats")
        nats = stack.enter_context(nats_server(tmp_path, "--config", "etc/nats/nats-server.conf"))
        for name, kind in (("gateway", "gateway"), ("node-a", "node"), ("node-b", "node")):
            text = (
                machine.moved(block(f"toml {kind}"))
                .replace("PASSWORD", "sesame")
                .replace("4222", str(nats.port))
            )
            text = text.replace('host = "::"', 'port = 0\nhost = "127.0.0.1"').replace(
                tomllib.loads(text).get("db", "\0"), guarded_url
            )
            write(tmp_path, {f"etc/interspace/{name}.toml": text})
        newest = known_revisions()[-1]
        migration = f'revision = "9000"\ndown_revision = "{newest}"\n\n\ndef upgrade():\n    pass\n'
        machine.install("interspace-1"), machine.install("interspace-2")
        machine.install("interspace-3", {"db/migrations/versions/9000_nothing.py": migration})

        machine.run(block("sh starting"))
        ann = stack.enter_context(Player(machine.services["interspace-gateway"].port)).log_in("create", "Ann")
        ann.ask("take cup", "You take")
        ann.send("do repeat for ever: mark, wait 200 ms")
        for kind, version in (("rolling", 2), ("migration", 3)):
            machine.run(block(f"sh {kind}"))
            nodes = [service for service in machine.services.values() if isinstance(service, Node)]
            assert all(node.log.startswith(f"this is interspace-{version}") for node in nodes)
            ann.ask("inventory", "a cup")
            ann.expect(r"n=\d+\.")
            assert sorted(node.is_serving for node in nodes) == [False, True]

    counts = [int(each) for each in re.findall(r"n=(\d+)\.", ann.text)]
    assert counts == list(range(1, len(counts) + 1)) and "interrupted" not in ann.text
    logs = "".join(service.log_file.read_text() for service in machine.services.values())
    assert "ERROR" not in logs and "sesame" not in logs and "logged out" not in logs


def test_make_cluster(tmp_path):
    assert "-m bench.local_cluster" in (ROOT / "Makefile").read_text()
    command = [sys.executable, "-m", "bench.local_cluster", "--port", 0]
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(ROOT)}}
    make = ChildProcess(
        command, tmp_path / "make.log", r"telnet 127.0.0.1 (\d+)\n(?s:.*)started again: (.*)\n", **options
    )
    try:
        ready = make.start().wait_until_ready()
        pids = dict(re.findall(r"(\w+(?: \d)?) is (\d+)", ready[2]))
        assert len(pids) == 5 and make.log.count("serving zones") == 2
        with Player(int(ready[1])).log_in("create", "Ann") as ann:
            os.kill(int(pids["NATS"]), signal.SIGKILL)
            pids["NATS"] = make.wait_for(r"NATS was killed, and is now (\d+)")[1]
            ann.send("skip", "north", "north", "east")
            ann.expect("The Pleasure Gardens")
            assert make.stop(signal.SIGINT) == 0
            ann.expect("shutting down")
    finally:
        make.kill()
    assert "Traceback" not in make.log and not any(Path(f"/proc/{pid}").exists() for pid in pids.values())
    with postgres_server(flushes=False, data=tmp_path / ".cluster/postgres") as postgres:
        assert psql(postgres, postgres.url(), "SELECT room FROM avatars") == "fair/gate"


def test_a_single_server_needs_none_of_the_clusters_packages(tmp_path):
    extra = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"][
        "cluster"
    ]
    assert [re.match(r"[\w-]+", each)[0] for each in extra] == ["asyncpg", "msgspec", "nats-py", "sqlalchemy"]
    hide = "import sys; sys.modules.update(dict.fromkeys(['asyncpg', 'msgspec', 'nats', 'greenlet']))\n"
    rooms = write(tmp_path / "rooms", SOUND)
    command = [sys.executable, "-c", hide + (ROOT / "serve.py").read_text(), "--port", 0, "--rooms", rooms]
    server = Gateway(
        command, tmp_path / "log", "telnet://", cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(ROOT)}
    )
    try:
        with Player(server.start().port).log_in("create", "Ann") as ann:
            ann.ask("east", "About Shore")
        assert get(server, "/healthz")[0] == 200 and server.stop() == 0
    finally:
        server.kill()
    assert "ERROR" not in server.log
