"""Listens on the telnet port, or on the port for telnet over TLS."""

import asyncio
import socket
from functools import partial

from server.gateway.accepting import Acceptor
from server.gateway.router import Router
from server.gateway.settings import TelnetSettings
from server.gateway.telnet.connection import TelnetConnection
from server.gateway.telnet.mssp import Mssp
from server.gateway.tls import Certificate
from server.limits import Limits

_TOO_MANY = b"There are too many connections just now. Please try again later.\r\n"


async def serve_telnet(
    listener: socket.socket,
    router: Router,
    limits: Limits | None,
    settings: TelnetSettings,
    mssp: Mssp,
    certificate: Certificate | None,
) -> None:
    """Serve telnet until this is cancelled. With no `limits`, any number of sockets may be open."""

    async def serve(client: socket.socket, address: str) -> None:
        connection = partial(TelnetConnection, router, mssp, address)
        if certificate:
            await certificate.connect(client, connection)
        else:
            await asyncio.get_running_loop().connect_accepted_socket(connection, client)

    refusal = b"" if certificate else _TOO_MANY
    acceptor = Acceptor(router, limits, serve, settings.proxy_networks(), refusal, proxy_protocol=True)
    await acceptor.accept(listener)
