"""`make cluster`: runs NATS, PostgreSQL, two nodes and a gateway on this machine, with the shipped world.

Its arguments, such as --port, go to the gateway. The game and the logs are kept in the folder .cluster.
"""

import secrets
import signal
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from bench.child_process import ChildProcess, NotReady
from bench.cluster_servers import Cluster, nats_server
from bench.postgres_server import postgres_server
from server.cli.settings import SHIPPED_WORLD

SECOND_NODE = ("arena", "fair", "hedge", "museum")  # no door leads out of these

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def main(gateway_flags: list[str]) -> int:
    folder = Path(".cluster").resolve()
    folder.mkdir(mode=0o700, exist_ok=True)
    for number in _STOP_SIGNALS:
        signal.signal(number, _interrupt)
    try:
        with FileLock(folder / "lock", timeout=0), ExitStack() as stack:
            return _watch(_start(folder, gateway_flags, stack))
    except KeyboardInterrupt:
        print(f"\nThe cluster has stopped. Its game is kept in {folder}")
        return 0
    except Timeout:
        sys.exit(f"a cluster is already running in {folder}")
    except NotReady as error:
        sys.exit(str(error))


def _interrupt(*_: object) -> None:
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)  # so that a second one does not cut the stopping short
    raise KeyboardInterrupt


def _start(folder: Path, gateway_flags: list[str], stack: ExitStack) -> dict[str, ChildProcess]:
    print("Starting NATS, PostgreSQL, two nodes and a gateway", flush=True)
    for log in folder.glob("*.log"):
        log.unlink()
    token = secrets.token_hex(16)  # in files, since other users of the machine can read a command line
    (folder / "nats.conf").write_text(f'authorization {{ token: "{token}" }}\n')
    nats = stack.enter_context(nats_server(folder, "--config", "nats.conf"))
    (folder / "settings.toml").write_text(f'[nats]\nurl = "nats://{token}@127.0.0.1:{nats.port}"\n')
    postgres = stack.enter_context(postgres_server(flushes=True, data=folder / "postgres"))
    cluster = stack.enter_context(Cluster(folder, nats, postgres.url(), SHIPPED_WORLD))
    cluster.nats_flags = ["--config", "settings.toml"]
    stack.callback(_stop, cluster)
    zones = {room.parent.name for room in SHIPPED_WORLD.glob("*/*.toml")}
    first, second = (
        cluster.node(",".join(sorted(each)), wait=False) for each in (zones - {*SECOND_NODE}, SECOND_NODE)
    )
    first.wait_until_ready()
    second.wait_until_ready()
    gateway = cluster.gateway("--port", 4000, *gateway_flags)
    return {"NATS": nats, "PostgreSQL": postgres, "node 1": first, "node 2": second, "gateway": gateway}


def _stop(cluster: Cluster) -> None:
    """The gateway goes first, so that the nodes can log its players out."""
    for process in (*cluster.gateways, *cluster.nodes):
        process.stop()


def _watch(processes: dict[str, ChildProcess]) -> int:
    """Show what the nodes and the gateway print, and restart whatever is killed. Returns a status."""
    shown = {name: 0 for name in processes if name not in ("NATS", "PostgreSQL")}

    def show_news() -> None:
        for name in shown:
            with processes[name].log_file.open("rb") as log:
                log.seek(shown[name])
                while (line := log.readline()).endswith(b"\n"):
                    shown[name] += len(line)
                    print(f"{name:7} | {line.decode(errors='replace')}", end="", flush=True)

    show_news()
    address = processes["gateway"].wait_for(r"telnet://\[?(\S+?)\]?:(\d+)\n")
    pids = ", ".join(f"{name} is {process.pid}" for name, process in processes.items())
    print(f"\nConnect with: telnet {address[1]} {address[2]}\nCtrl-C stops everything.")
    print(f"A process that you kill -9 is started again: {pids}.\n", flush=True)
    while True:
        time.sleep(0.2)
        ended = {name: process for name, process in processes.items() if not process.is_running}
        show_news()
        for name, process in ended.items():
            if (status := process.wait()) >= 0:
                print(f"{name} has stopped, so the cluster does too", flush=True)
                return status
            with suppress(NotReady):  # it is seen to have stopped at the next look
                process.start()
            print(f"{name} was killed, and is now {process.pid}", flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
