"""Accepts sockets, and limits how many may be open before they have become sessions.

The game counts a connection only after its PROXY header, TLS handshake or WebSocket request. Without this
limit, one address could hold any number of sockets that never get so far.
"""

import asyncio
import errno
import logging
import socket
import time
from collections import Counter
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress

from server.gateway.proxies import Network, is_among
from server.gateway.proxy_protocol import BadHeader, read_visitor_address
from server.gateway.router import Router
from server.limits import Limits
from server.protocol import Refused
from server.text.addresses import address_group, normal_address

log = logging.getLogger(__name__)

SPARE_SOCKETS = 30  # for each address, above its connections: a browser opens several to load a page

_REST_AFTER_AN_ERROR = 0.1
_SECONDS_BETWEEN_COMPLAINTS = 60
_ACCEPTED_A_TURN = 10

# A peer that has vanished is noticed in three minutes. Each system has only some of these options.
_TCP_OPTIONS = {
    "TCP_NODELAY": 1,
    "TCP_KEEPIDLE": 60,
    "TCP_KEEPALIVE": 60,  # macOS's name for TCP_KEEPIDLE
    "TCP_KEEPINTVL": 20,
    "TCP_KEEPCNT": 6,
    "TCP_USER_TIMEOUT": 180_000,  # in milliseconds; no probes are sent while output is unacknowledged
}


class Acceptor:
    def __init__(
        self,
        router: Router,
        limits: Limits | None,
        serve: Callable[[socket.socket, str], Awaitable[object]],
        proxies: Sequence[Network] = (),
        refusal: bytes = b"",
        proxy_protocol: bool = False,
    ) -> None:
        """`serve` gets each socket and its address, which count until it returns.

        A socket over `limits` is sent `refusal`. With `proxy_protocol`, one from `proxies` must start with
        a header, and then has the address in that.
        """
        self._router = router
        self._limits = limits
        self._serve = serve
        self._proxies = proxies
        self._refusal = refusal
        self._proxy_protocol = proxy_protocol
        self._counts: Counter[str] = Counter()
        self._tasks: set[asyncio.Task[None]] = set()
        self._complained_at = float("-inf")

    async def accept(self, listener: socket.socket) -> None:
        """Accept sockets until this is cancelled."""
        listener.setblocking(False)
        while True:
            try:
                self._start(*await asyncio.get_running_loop().sock_accept(listener))
                for _ in range(_ACCEPTED_A_TURN - 1):
                    self._start(*listener.accept())
            except (BlockingIOError, ConnectionError):  # nobody else is waiting, or they have given up
                pass
            except OSError as error:
                self._complain(listener, error)
                await asyncio.sleep(_REST_AFTER_AN_ERROR)
            await asyncio.sleep(0)

    def _complain(self, listener: socket.socket, error: OSError) -> None:
        if (now := time.monotonic()) - self._complained_at > _SECONDS_BETWEEN_COMPLAINTS:
            self._complained_at, problem = now, error.strerror
            if error.errno in (errno.EMFILE, errno.ENFILE):
                problem = "no file descriptor is left; raise the limit on open files (ulimit -n, LimitNOFILE)"
            log.error("cannot accept connections on port %d: %s", listener.getsockname()[1], problem)

    def _start(self, client: socket.socket, peer: tuple[str, int]) -> None:
        if self._limits and len(self._tasks) >= self._limits.connections + SPARE_SOCKETS:
            self._refuse(client, peer[0])
            return
        task = asyncio.create_task(self._admit(client, peer[0]))
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _admit(self, client: socket.socket, address: str) -> None:
        try:
            _set_options(client)
            if self._proxy_protocol and is_among(address, self._proxies):
                address = await read_visitor_address(client) or address
        except (BadHeader, OSError) as error:
            client.close()
            if isinstance(error, BadHeader):  # and not a health check, which just hangs up
                self._router.send(Refused("proxy", normal_address(address), f"({error}; see telnet.proxies)"))
            return
        key, limits = address_group(address), self._limits
        is_full = limits and self._counts[key] >= limits.connections_per_address + SPARE_SOCKETS
        if is_full and not is_among(address, self._proxies):
            self._refuse(client, address)
            return
        self._counts[key] += 1
        try:
            with suppress(OSError):  # a handshake that failed or took too long, which closes the socket
                await self._serve(client, address)
        finally:
            self._counts[key] -= 1
            if not self._counts[key]:
                del self._counts[key]

    def _refuse(self, client: socket.socket, address: str) -> None:
        self._router.send(Refused("sockets", normal_address(address)))
        with client, suppress(OSError):
            client.send(self._refusal)


def _set_options(client: socket.socket) -> None:
    client.setblocking(False)
    client.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _TCP_OPTIONS.items():
        with suppress(AttributeError, OSError):
            client.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
