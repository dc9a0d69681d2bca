"""Answers HTTP requests: the files of the web client and /build, its WebSocket, /healthz and /metrics."""

import asyncio
import hashlib
import html
import logging
import secrets
import socket
from importlib.resources import files
from pathlib import PurePath

from aiohttp import hdrs, web
from prometheus_client import CONTENT_TYPE_LATEST

from server.gateway.proxies import is_among, visitor_address
from server.gateway.router import Router
from server.gateway.settings import WebSettings
from server.gateway.tls import Certificate
from server.gateway.web.connection import play
from server.gateway.web.metrics import metrics_text
from server.protocol import Refused, ServerStatus
from server.text.addresses import parse_address

log = logging.getLogger(__name__)

IDLE_SECONDS = 15  # for a whole request to arrive

_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_FILES = {
    f"/{file.name}": file.read_bytes() for file in files("server.gateway.web").joinpath("static").iterdir()
}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
    "Server": "Interspace",
}

# It logs each malformed request with a traceback, which would let anyone fill our log.
logging.getLogger("aiohttp").setLevel(logging.CRITICAL)


class _SocketHandler(web.RequestHandler):
    """Handles all the requests of one socket, and says when it has closed."""

    def __init__(self, server: web.Server) -> None:
        loop = asyncio.get_running_loop()
        super().__init__(server, loop=loop, keepalive_timeout=IDLE_SECONDS, auto_decompress=False)
        self.over = asyncio.Event()

    def connection_lost(self, exc: BaseException | None) -> None:
        self.over.set()
        super().connection_lost(exc)


class Site:
    def __init__(self, router: Router, settings: WebSettings, host: str) -> None:
        self._router = router
        self._settings = settings
        self._proxies = settings.proxy_networks()
        self._is_private = bool((address := parse_address(host)) and address.is_loopback)
        self._server = web.Server(self._handle)

    async def serve(self, client: socket.socket, certificate: Certificate | None) -> None:
        """Answer a socket's requests until it is closed."""
        handler = _SocketHandler(self._server)
        if certificate:
            await certificate.connect(client, lambda: handler)
        else:
            await asyncio.get_running_loop().connect_accepted_socket(lambda: handler, client)
        await handler.over.wait()

    async def _handle(self, request: web.BaseRequest) -> web.StreamResponse:
        await asyncio.sleep(0)  # a queue of requests must not keep players from their turns
        try:
            response = await self._answer(request)
        except ConnectionError:
            raise
        except Exception:
            log.exception("a web request met a fault in the server")
            raise
        if not response.prepared:
            response.headers.update(_HEADERS)
        return response

    async def _answer(self, request: web.BaseRequest) -> web.StreamResponse:
        if request.method not in (hdrs.METH_GET, hdrs.METH_HEAD):
            return web.Response(status=405, text="Only GET is served here.\n", headers={"Allow": "GET, HEAD"})
        match request.path:
            case "/play":
                return await self._play(request)
            case "/healthz":
                return await self._health()
            case "/metrics" if self._settings.metrics_token:
                return await self._metrics(request)
            case "/":
                return await self._file(request, "/index.html")
            case "/build":
                return await self._file(request, "/build.html")
            case "/build/":  # the page's own addresses are relative, so that a proxy can put it under a path
                return web.Response(status=308, headers={hdrs.LOCATION: "../build"})
            case path if path in _FILES:
                return await self._file(request, path)
        return web.Response(status=404, text="There is no such page.\n")

    async def _status(self) -> ServerStatus:
        answers: asyncio.Queue[ServerStatus] = asyncio.Queue()
        self._router.ask_status(answers.put_nowait)
        return await answers.get()

    async def _file(self, request: web.BaseRequest, path: str) -> web.Response:
        name = html.escape((await self._status()).name)
        body = _FILES[path].replace(b"{{world}}", name.encode())
        tag = {"ETag": f'"{hashlib.sha256(body).hexdigest()[:20]}"'}
        if tag["ETag"] in request.headers.get(hdrs.IF_NONE_MATCH, ""):
            return web.Response(status=304, headers=tag)
        return web.Response(
            body=body, content_type=_TYPES[PurePath(path).suffix], charset="utf-8", headers=tag
        )

    async def _health(self) -> web.Response:
        status = await self._status()
        if status.shutting_down:
            return web.Response(status=503, text="shutting down\n")
        if status.paused:
            return web.Response(status=503, text="cannot save\n")
        return web.Response(text="ok\n")

    async def _metrics(self, request: web.BaseRequest) -> web.Response:
        given = request.headers.get(hdrs.AUTHORIZATION, "").encode(errors="replace")
        if not secrets.compare_digest(given, f"Bearer {self._settings.metrics_token}".encode()):
            return web.Response(
                status=401, text="The token is needed.\n", headers={"WWW-Authenticate": "Bearer"}
            )
        return web.Response(
            body=metrics_text(await self._status()), headers={"Content-Type": CONTENT_TYPE_LATEST}
        )

    async def _play(self, request: web.BaseRequest) -> web.StreamResponse:
        peer = request.remote or "unknown"
        address = visitor_address(peer, request.headers.getall(hdrs.X_FORWARDED_FOR, []), self._proxies)
        origin = request.headers.get(hdrs.ORIGIN)
        # Every browser sends an Origin. Any other client could as well use telnet.
        if origin is not None and not self._is_ours(origin.lower(), request.host.lower(), peer):
            hint = f"{origin[:100]!r} is not this site; see web.proxies and web.origins"
            self._router.send(Refused("origin", address, hint))
            return web.Response(status=403, text="Pages of other sites may not connect here.\n")
        return await play(request, self._router, address)

    def _is_ours(self, origin: str, host: str, peer: str) -> bool:
        if origin in self._settings.origins:
            return True
        if origin not in (f"http://{host}", f"https://{host}"):
            return False
        if not self._is_private or is_among(peer, self._proxies):
            return True
        # Any site can point its own name at 127.0.0.1, and would then match.
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        return name == "localhost" or parse_address(name) is not None
