"""Listens on the web port. aiohttp is imported at the first request, to keep start-up quick.

That import takes a fifth of a second, so it is done in a thread.
"""

import asyncio
import socket
from collections.abc import Awaitable, Callable

from server.gateway.accepting import Acceptor
from server.gateway.router import Router
from server.gateway.settings import WebSettings
from server.gateway.tls import Certificate
from server.limits import Limits

_TOO_MANY = (
    b"HTTP/1.1 429 Too Many Requests\r\nContent-Type: text/plain\r\nConnection: close\r\n\r\n"
    b"There are too many connections just now. Close some, and try again.\n"
)

_Serve = Callable[[socket.socket, Certificate | None], Awaitable[None]]


async def serve_web(
    listener: socket.socket,
    router: Router,
    limits: Limits | None,
    settings: WebSettings,
    certificate: Certificate | None,
) -> None:
    """Serve the web client until this is cancelled. With no `limits`, any number of sockets may be open."""
    serve_site: _Serve | None = None
    loading = asyncio.Lock()

    async def serve(client: socket.socket, _address: str) -> None:
        nonlocal serve_site
        async with loading:
            if serve_site is None:
                make_site = await asyncio.to_thread(_import_site)
                serve_site = make_site(router, settings, listener.getsockname()[0])
        await serve_site(client, certificate)

    refusal = b"" if certificate else _TOO_MANY
    await Acceptor(router, limits, serve, settings.proxy_networks(), refusal).accept(listener)


def _import_site() -> Callable[[Router, WebSettings, str], _Serve]:
    from server.gateway.web.site import Site

    return lambda router, settings, host: Site(router, settings, host).serve
