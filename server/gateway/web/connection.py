"""One WebSocket: sends typed lines to the game, and pages to the browser as JSON.

The manual's page on clients has the format.
"""

import asyncio
import json
from collections import deque
from contextlib import suppress

from aiohttp import WSCloseCode, WSMsgType, hdrs, web

from server.gateway.line_reader import LineReader
from server.gateway.router import LARGEST_BACKLOG, SECONDS_TO_HANG_UP, Router
from server.protocol import HANGING_STYLES, GmcpReceived, GmcpSwitched, LinesTyped, Message, Page, Refused
from server.text.colours import coloured, has_colour, recoloured, spans
from server.text.controls import without_controls, without_padding

LARGEST_FRAME = 2 * 1024 * 1024

_PROTOCOL = "interspace"
_TICKET = "ticket."  # it comes as a second subprotocol, because proxies write addresses to their logs
_PIECE = 4096
_LONGEST_GMCP = 640 * 1024  # bytes, which is enough for the longest file that /build edits, as JSON
_REST_AFTER_OTHER_FRAMES = 0.01
# The page hangs up if nothing follows its ping. The game is silent while it cannot save, so we answer.
_PING = "Core.Ping"
_SECONDS_BETWEEN_UNASKED_PINGS = 10.0

_as_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


async def play(request: web.BaseRequest, router: Router, address: str) -> web.StreamResponse:
    """Answer a request for /play: make it a WebSocket, and serve that until it closes."""
    socket = web.WebSocketResponse(
        protocols=[_PROTOCOL],
        compress=False,
        autoping=False,
        max_msg_size=LARGEST_FRAME,
        timeout=SECONDS_TO_HANG_UP,
    )
    transport = request.transport
    if transport is None or not socket.can_prepare(request):
        return web.Response(status=400, text="This address is for the web client's WebSocket.\n")
    await socket.prepare(request)
    offers = (offer.strip() for offer in request.headers.get(hdrs.SEC_WEBSOCKET_PROTOCOL, "").split(","))
    ticket = next((offer.removeprefix(_TICKET) for offer in offers if offer.startswith(_TICKET)), "")
    await WebConnection(socket, transport, router, address).run(ticket)
    return socket


class WebConnection:
    """A browser's connection. It reports no terminal, because the browser wraps, colours and scrolls."""

    def __init__(
        self, socket: web.WebSocketResponse, transport: asyncio.Transport, router: Router, address: str
    ) -> None:
        self._socket = socket
        self._transport = transport
        self._router = router
        self._address = address
        self._lines = LineReader(always_utf8=True)
        self._may_read = asyncio.Event()
        self._may_read.set()
        self._unsent: deque[bytes] = deque()
        self._backlog = 0
        self._writing: asyncio.Task[None] | None = None
        self._is_over = False

    async def run(self, ticket: str) -> None:
        session = self._router.connect(self, self._address, ticket)
        try:
            self._router.send(GmcpSwitched(session, on=True, all_packages=True))
            await self._read(session)
        finally:
            self._router.disconnect(session)
            self._end()
        if self._writing:
            await self._writing

    def hold_input(self, held: bool) -> None:
        if held:
            self._may_read.clear()
        else:
            self._may_read.set()

    def show(self, page: Page) -> None:
        frame: dict[str, object] = {"gmcp": page.gmcp}
        if page.prompt is not None:
            # A browser cannot know whether it is seen or heard, so it gets both "art" and "alt".
            frame["lines"] = [_printable(message) for message in page.messages]
            frame |= {"prompt": page.prompt, "secret": bool(page.secret)}
        self._send(frame)
        if page.last:
            self._end()

    def show_notice(self, text: str) -> None:
        self._send({"lines": [(text, "problem")]})

    async def _read(self, session: int) -> None:
        async for frame in self._socket:
            if frame.type is WSMsgType.TEXT:
                typed = frame.data.encode() + b"\n"
                for at in range(0, len(typed), _PIECE):
                    self._router.send(LinesTyped(session, self._lines.read(typed[at : at + _PIECE])))
                    await asyncio.sleep(0)
                    await self._wait_while_held()
                continue
            if frame.data == _PING.encode() and frame.type is WSMsgType.BINARY:
                self._send({"gmcp": [_PING]})
            elif frame.type is WSMsgType.BINARY:
                self._router.send(GmcpReceived(session, frame.data[:_LONGEST_GMCP].decode(errors="replace")))
            elif frame.type is WSMsgType.PING:
                await self._socket.pong(frame.data)
            await asyncio.sleep(_REST_AFTER_OTHER_FRAMES)

    async def _wait_while_held(self) -> None:
        while not self._may_read.is_set():
            try:
                await asyncio.wait_for(self._may_read.wait(), _SECONDS_BETWEEN_UNASKED_PINGS)
            except TimeoutError:  # the page's own ping is stuck behind the lines that it has sent
                self._send({"gmcp": [_PING]})

    def _send(self, frame: dict[str, object]) -> None:
        if self._is_over:
            return
        data = _as_json(frame).encode(errors="replace")
        self._unsent.append(data)
        self._backlog += len(data)
        if self._writing is None:
            self._writing = asyncio.create_task(self._write())
        elif self._backlog + self._transport.get_write_buffer_size() > LARGEST_BACKLOG:
            self._router.send(Refused("backlog", self._address))
            self._end()
            self._transport.abort()

    def _end(self) -> None:
        if not self._is_over:
            self._is_over = True
            self._may_read.set()
            asyncio.get_running_loop().call_later(SECONDS_TO_HANG_UP, self._transport.abort)

    async def _write(self) -> None:
        with suppress(ConnectionError):
            while self._unsent:
                data = self._unsent.popleft()
                self._backlog -= len(data)
                await self._socket.send_frame(data, WSMsgType.TEXT)
            if self._is_over:
                # The page connects again by itself after any end but a normal one.
                is_restart = self._router.is_shutting_down
                await self._socket.close(code=WSCloseCode.SERVICE_RESTART if is_restart else WSCloseCode.OK)
        self._writing = None


def _printable(message: Message) -> tuple[object, ...]:
    """Return a line's text and style, and if it has colour, the same text in pieces with their looks."""
    marked, style = message
    text = without_controls(marked.replace("\t", " "))
    text = without_padding(text) if style in HANGING_STYLES else text
    if not has_colour(marked):
        return text, style
    marked = "".join(coloured(without_controls(piece), look) for piece, look in spans(marked))
    return text, style, list(spans(recoloured([text], marked)[0]))
