"""One telnet connection: sends the client's lines to the game, and writes the game's pages to the client."""

import asyncio
from collections.abc import Sequence
from typing import cast

from telnetlib3.telopt import GMCP, IAC, MSSP, SB, SE

from server.gateway.line_reader import LineReader
from server.gateway.router import LARGEST_BACKLOG, SECONDS_TO_HANG_UP, Router
from server.gateway.telnet.compression import CompressingStream
from server.gateway.telnet.mssp import Mssp
from server.gateway.telnet.negotiation import Negotiation
from server.gateway.telnet.rendering import encode, render
from server.protocol import (
    DEFAULT_PROMPT,
    GmcpReceived,
    GmcpSwitched,
    InputEnded,
    LinesTyped,
    Page,
    Refused,
    ServerStatus,
    TerminalChanged,
)
from server.text.addresses import normal_address

# A large read is handled in pieces, so that other connections get their turns between them.
_PIECE = 4096
_COMMAND_BYTES_A_PIECE = 512
_REST_AFTER_COMMANDS = 0.01
_PROMPT = DEFAULT_PROMPT.encode()
_GMCP_START, _END = IAC + SB + GMCP, IAC + SE


class TelnetConnection(asyncio.Protocol):
    _stream: CompressingStream
    _transport: asyncio.Transport
    _negotiation: Negotiation
    _session: int

    def __init__(self, router: Router, mssp: Mssp, address: str) -> None:
        self._address = address
        self._router = router
        self._mssp = mssp
        self._status_is_due = self._presence_is_due = False
        self._lines = LineReader()
        self._unread = b""
        self._next_piece: asyncio.Handle | None = None
        self._held = False  # the session has enough lines for now
        self._at_prompt = False
        self._secret = 0

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._stream = CompressingStream(self._transport)
        self._negotiation = Negotiation(self._stream, self._lines, self)
        self._negotiation.begin()
        self._end_of_prompt = self._negotiation.end_of_prompt
        self._session = self._router.connect(self, self._address)

    def data_received(self, data: bytes) -> None:
        # Nearly every read is a few plain words, which need not pass through the telnet parser.
        if len(data) <= _PIECE and 255 not in data and not (self._unread or self._negotiation.in_command):
            self._send_lines(data)
        else:
            self._unread += data
            if self._next_piece is None:
                self._read_piece()

    def eof_received(self) -> bool:
        self._router.send(InputEnded(self._session))
        # `printf ... | nc` still wants its answers, but TLS cannot stay half open.
        return self._transport.get_extra_info("ssl_object") is None

    def connection_lost(self, exc: Exception | None) -> None:
        self._unread = b""
        self._router.disconnect(self._session)
        self._negotiation.close()

    def hold_input(self, held: bool) -> None:
        self._held = held
        if self._next_piece is None:
            self._read_piece()

    def show(self, page: Page) -> None:
        transport = self._transport
        if transport.is_closing():
            return
        if page.prompt == DEFAULT_PROMPT and not (page.secret or self._secret or page.last):  # as is usual
            data = render(page.messages, page.terminal)
            if self._at_prompt:
                data = b"\r\n" + data
            if page.gmcp:
                data += _subnegotiations(page.gmcp)
            self._stream.write(data + _PROMPT + self._end_of_prompt)
            self._at_prompt = True
        elif page.prompt is None:
            self._stream.write(_subnegotiations(page.gmcp))
        else:
            self._show_with_prompt(page, page.prompt)
        if transport.get_write_buffer_size() > LARGEST_BACKLOG:
            self._drop_for_backlog()

    def _show_with_prompt(self, page: Page, prompt: str) -> None:
        """Show a page that has a prompt of its own, begins or ends a secret, or is the last."""
        terminal, secret, gmcp = page.terminal, page.secret, page.gmcp
        text = render(page.messages, terminal)
        out = [text] if text else []
        if self._secret and secret != self._secret:
            # The client did not show the Enter that ended the password.
            out.insert(0, b"\r\n" if secret else self._negotiation.hide_typing(False) + b"\r\n")
        elif self._at_prompt and (out or prompt):
            out.insert(0, b"\r\n")
        if gmcp:
            out.append(_subnegotiations(gmcp))
        if secret and not self._secret:
            out.append(self._negotiation.hide_typing(True))
        if prompt:
            out.append(encode(prompt, terminal.encoding) + self._end_of_prompt)
        self._at_prompt, self._secret = bool(prompt), secret
        self._stream.write(b"".join(out))
        if page.last:
            self._stream.end_compression()
            self._transport.close()
            asyncio.get_running_loop().call_later(SECONDS_TO_HANG_UP, self._transport.abort)

    def show_notice(self, text: str) -> None:
        if not self._transport.is_closing():
            line = render([(text, "plain")], self._negotiation.terminal())
            self._stream.write(b"\r\n" * self._at_prompt + line)
            self._at_prompt = False

    def terminal_changed(self) -> None:
        negotiation = self._negotiation
        self._router.send(TerminalChanged(self._session, negotiation.terminal(), negotiation.height))

    def gmcp_switched(self, on: bool) -> None:
        self._router.send(GmcpSwitched(self._session, on))

    def gmcp_received(self, text: str) -> None:
        self._router.send(GmcpReceived(self._session, text))

    def status_asked(self) -> None:
        self._status_is_due = True  # one answer does for all the asking in a piece

    def presence_asked(self) -> None:
        self._presence_is_due = True

    def _send_lines(self, text: bytes) -> None:
        encoding = self._lines.seen_encoding
        if lines := self._lines.read(text):
            self._at_prompt = False
            if self._lines.seen_encoding != encoding:
                self.terminal_changed()
            self._router.send(LinesTyped(self._session, lines))

    def _read_piece(self) -> None:
        self._next_piece = None
        if self._transport.is_closing():
            return
        loop = asyncio.get_running_loop()
        if self._unread and not self._held:
            piece = self._unread[:_PIECE]
            text, left = self._negotiation.take_text(piece, _COMMAND_BYTES_A_PIECE)
            self._end_of_prompt = self._negotiation.end_of_prompt
            self._unread = left + self._unread[_PIECE:]
            if self._unread:
                self._next_piece = loop.call_later(_REST_AFTER_COMMANDS if left else 0, self._read_piece)
            if self._status_is_due:
                self._status_is_due = False
                self._router.ask_status(self._show_status)
            if self._presence_is_due:
                self._presence_is_due = False
                self.show_notice("[Yes, the server is here.]")
            self._send_lines(text)
            if self._transport.get_write_buffer_size() > LARGEST_BACKLOG:
                self._drop_for_backlog()
        if self._transport.is_closing():
            return
        if self._unread or self._held:
            self._transport.pause_reading()
        else:
            self._transport.resume_reading()

    def _show_status(self, status: ServerStatus) -> None:
        if not self._transport.is_closing():
            self._stream.write(IAC + SB + MSSP + self._mssp.variables(status) + _END)

    def _drop_for_backlog(self) -> None:
        self._router.send(Refused("backlog", normal_address(self._address)))
        self._transport.abort()


def _subnegotiations(gmcp: Sequence[str]) -> bytes:
    """Frame GMCP messages. They are always UTF-8, which has no byte 255 to double."""
    return b"".join([_GMCP_START + message.encode("utf-8", "replace") + _END for message in gmcp])
