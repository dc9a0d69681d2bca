"""Plays many telnet clients at once, and times the server's answers.

It uses plain epoll and small reads, so that it measures the server and not itself.
"""

import os
import re
import select
import socket
import statistics
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

Exchange = tuple[bytes, bytes]  # a line to send, and the text that ends its answer

_TIMEOUT_SECONDS = 20
_SPEAKER = re.compile(rb'(\w+) says, "')


class Client:
    """One player's connection, and the script of lines that it repeats."""

    def __init__(self, port: int) -> None:
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=_TIMEOUT_SECONDS)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.script: Sequence[Exchange] = ()
        self.at = 0
        self.sent_at = 0.0
        self.heard = b""
        self.has_program = False  # one that walks, so that each room that it is shown is a move

    def ask(self, line: str, answer: str) -> bytes:
        self.socket.sendall(line.encode() + b"\r\n")
        heard = b""
        while answer.encode() not in heard:
            heard += self.read()
        return heard

    def read(self) -> bytes:
        data = self.socket.recv(4096)
        if not data:
            raise ConnectionError("the server hung up")
        # Or a server that leaves Nagle's algorithm on would wait for our delayed acknowledgements.
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
        return data


@dataclass(frozen=True)
class Result:
    """The measurements of one round."""

    rate: float  # commands a second
    p99_ms: float
    worst_ms: float
    generator_busy: float
    cpu_us: float  # the server's, for one command
    bystanders_p99_ms: float = 0.0  # until the others in a room hear what was said, if that was measured
    program_moves: float = 0.0  # a second. A server that falls behind makes fewer


def drive(clients: Sequence[Client], seconds: float, server_pids: Sequence[int]) -> Result:
    """Measures a server at full load: each client sends its next line as soon as the last is answered."""
    by_fd = {client.socket.fileno(): client for client in clients}
    waits: list[float] = []
    clock = time.perf_counter
    with select.epoll() as poller:
        for fd, client in by_fd.items():
            client.socket.setblocking(False)
            poller.register(fd, select.EPOLLIN)
        own_cpu, server_cpu, start = time.process_time(), cpu_seconds(server_pids), clock()
        for client in clients:
            client.sent_at = clock()
            client.socket.send(client.script[client.at][0])
        waiting = len(clients)
        while waiting:
            ready = poller.poll(_TIMEOUT_SECONDS)
            if not ready or clock() > start + seconds + _TIMEOUT_SECONDS:
                last = min(clients, key=lambda client: client.sent_at)
                raise TimeoutError(f"the server did not answer {last.script[last.at][0]!r}: {last.heard!r}")
            for fd, _ in ready:
                client = by_fd[fd]
                heard = client.heard + client.read()
                if client.script[client.at][1] not in heard:
                    client.heard = heard[-64:]
                    continue
                now = clock()
                waits.append(now - client.sent_at)
                client.heard, client.sent_at = b"", now
                client.at = (client.at + 1) % len(client.script)
                if now < start + seconds:
                    client.socket.send(client.script[client.at][0])
                else:
                    poller.unregister(fd)
                    waiting -= 1
        return _result(waits, clock() - start, own_cpu, cpu_seconds(server_pids) - server_cpu)


def cpu_seconds(pids: Sequence[int]) -> float:
    times = (Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13] for pid in pids)
    return sum(int(user) + int(system) for user, system in times) / os.sysconf("SC_CLK_TCK")


def share_of_a_core(pids: Sequence[int], seconds: float) -> float:
    before = cpu_seconds(pids)
    time.sleep(seconds)
    return (cpu_seconds(pids) - before) / seconds


def drive_paced(
    clients: Sequence[Client],
    period: float,
    seconds: float,
    server_pids: Sequence[int],
    names: Mapping[Client, bytes] = {},
) -> Result:
    """Measures a server at a steady load: each client sends a line every `period` seconds.

    Clients read whatever else they are shown. A wait counts from when the line was due, so a slow server
    cannot hide by holding the next lines back. With the players' `names`, it also times how long after that
    each bystander hears what they say.
    """
    by_fd = {client.socket.fileno(): client for client in clients}
    waits: list[float] = []
    bystanders: list[float] = []
    said_at: dict[bytes, float] = {}  # when each player's last `say` was due, by name
    moves = 0
    clock, waiting = time.perf_counter, set[Client]()
    with select.epoll() as poller:
        for fd, client in by_fd.items():
            client.socket.setblocking(False)
            poller.register(fd, select.EPOLLIN)
        for _ in range(20):  # what came before this began
            for fd, _ in poller.poll(0, len(clients)):
                by_fd[fd].read()
        own_cpu, server_cpu, start, turn = time.process_time(), cpu_seconds(server_pids), clock(), 0
        while (now := clock()) < start + seconds or waiting:
            if now > start + seconds + _TIMEOUT_SECONDS:
                raise TimeoutError("the server stopped answering")
            while (due := start + turn * period / len(clients)) <= min(now, start + seconds):
                client, turn = clients[turn % len(clients)], turn + 1
                if client not in waiting:
                    waiting.add(client)
                    client.heard, client.sent_at = b"", due
                    if names and client.script[client.at][0].startswith(b"say "):
                        said_at[names[client]] = due
                    client.socket.send(client.script[client.at][0])
            for fd, _ in poller.poll(0.001):
                client = by_fd[fd]
                heard = client.heard + (new := client.read())
                client.heard = heard[-64:]
                if said_at and b" says, " in new:
                    bystanders += [
                        clock() - said_at[name] for name in _SPEAKER.findall(new) if name in said_at
                    ]
                if client.has_program:
                    moves += new.count(b"Exits:")
                if client in waiting and client.script[client.at][1] in heard:
                    waiting.remove(client)
                    waits.append(clock() - client.sent_at)
                    client.at = (client.at + 1) % len(client.script)
        result = _result(waits, clock() - start, own_cpu, cpu_seconds(server_pids) - server_cpu)
    return replace(
        result, bystanders_p99_ms=_p99_ms(bystanders) if names else 0.0, program_moves=moves / seconds
    )


def _p99_ms(waits: list[float]) -> float:
    return statistics.quantiles(waits, n=100, method="inclusive")[98] * 1000


def _result(waits: list[float], elapsed: float, own_cpu_before: float, server_cpu: float) -> Result:
    return Result(
        rate=len(waits) / elapsed,
        p99_ms=_p99_ms(waits),
        worst_ms=max(waits) * 1000,
        generator_busy=(time.process_time() - own_cpu_before) / elapsed,
        cpu_us=server_cpu / len(waits) * 1e6,
    )
