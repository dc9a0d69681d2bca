"""Accepts the sockets that take a while to become sessions, and limits how many may be open meanwhile.

The game counts a connection only after its TLS handshake or its WebSocket request. Without this limit, one
address could hold any number of sockets that never get so far.
"""

import asyncio
import socket
from collections import Counter
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress

from server.gateway.proxies import Network, is_among
from server.gateway.router import Router
from server.limits import Limits
from server.protocol import Refused
from server.text.addresses import address_group

SPARE_SOCKETS = 30  # for each address, above its connections: a browser opens several to load a page

_REST_AFTER_AN_ERROR = 0.1


class Acceptor:
    def __init__(
        self,
        router: Router,
        limits: Limits | None,
        serve: Callable[[socket.socket], Awaitable[object]],
        proxies: Sequence[Network] = (),
        refusal: bytes = b"",
    ) -> None:
        """`serve` gets each socket, which counts until it returns. One over `limits` is sent `refusal`."""
        self._router = router
        self._limits = limits
        self._serve = serve
        self._proxies = proxies
        self._refusal = refusal
        self._counts: Counter[str] = Counter()
        self._tasks: set[asyncio.Task[None]] = set()

    async def accept(self, listener: socket.socket) -> None:
        """Accept sockets until this is cancelled."""
        listener.setblocking(False)
        while True:
            try:
                client, (address, *_) = await asyncio.get_running_loop().sock_accept(listener)
            except OSError:  # such as having no file descriptor left
                await asyncio.sleep(_REST_AFTER_AN_ERROR)
                continue
            if self._has_room_for(address):
                self._counts[address_group(address)] += 1
                task = asyncio.create_task(self._serve_and_uncount(client, address_group(address)))
                self._tasks.add(task)
                task.add_done_callback(self._tasks.discard)
            else:
                self._router.send(Refused("sockets", address))
                with client, suppress(OSError):
                    client.send(self._refusal)
            await asyncio.sleep(0)

    def _has_room_for(self, address: str) -> bool:
        limits = self._limits
        return limits is None or (
            len(self._tasks) < limits.connections + SPARE_SOCKETS
            and (
                self._counts[address_group(address)] < limits.connections_per_address + SPARE_SOCKETS
                or is_among(address, self._proxies)
            )
        )

    async def _serve_and_uncount(self, client: socket.socket, key: str) -> None:
        try:
            with suppress(OSError):  # a handshake that failed or took too long, which closes the socket
                await self._serve(client)
        finally:
            self._counts[key] -= 1
            if not self._counts[key]:
                del self._counts[key]
