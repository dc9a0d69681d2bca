"""One telnet connection: bytes in to its session, and pages out."""

import asyncio
from typing import cast

from telnetlib3.telopt import CMD_EOR, ECHO, EOR, GA, IAC, WILL, WONT

from server.net.lines import LineReader
from server.net.negotiation import Negotiation
from server.net.render import Terminal, render
from server.net.session import Page, Session
from server.net.sessions import Sessions

LARGEST_BACKLOG = 1024 * 1024  # bytes that a client has not read

# A large read is handled in pieces, so that other connections get their turns between them.
_PIECE = 4096
_COMMAND_BYTES_A_PIECE = 512
_REST_AFTER_COMMANDS = 0.01
_SECONDS_TO_HANG_UP = 5.0


class TelnetConnection(asyncio.Protocol):
    _transport: asyncio.Transport
    _negotiation: Negotiation
    _session: Session

    def __init__(self, sessions: Sessions) -> None:
        self._sessions = sessions
        self._lines = LineReader()
        self._terminal = Terminal()
        self._unread = b""
        self._next_piece: asyncio.Handle | None = None
        self._held = False  # the session has enough lines for now
        self._at_prompt = False
        self._secret = 0

    @property
    def width(self) -> int:
        return self._terminal.width

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._negotiation = Negotiation(self._transport, self._lines, self._update_terminal)
        self._negotiation.begin()
        peer = transport.get_extra_info("peername")
        self._session = self._sessions.open(self, peer[0] if peer else "unknown")

    def data_received(self, data: bytes) -> None:
        # Nearly every read is a few plain words, which need not pass through the telnet parser.
        if len(data) <= _PIECE and 255 not in data and not (self._unread or self._negotiation.in_command):
            self._take(data)
        else:
            self._unread += data
            if self._next_piece is None:
                self._read_piece()

    def eof_received(self) -> bool:
        self._session.input_ended()
        return True  # `printf ... | nc` still wants its answers

    def connection_lost(self, exc: Exception | None) -> None:
        self._unread = b""
        self._sessions.close(self._session)

    def hold_input(self, held: bool) -> None:
        self._held = held
        if self._next_piece is None:
            self._read_piece()

    def show(self, page: Page) -> None:
        messages, prompt, secret, last = page
        if self._transport.is_closing():
            return
        terminal = self._terminal
        out = [render(message, terminal) for message in messages]
        if self._secret and secret != self._secret:
            # The client did not show the Enter that ended the password.
            out.insert(0, IAC + WONT + ECHO + b"\r\n")
        elif self._at_prompt and (out or prompt):
            out.insert(0, b"\r\n")
        if secret and secret != self._secret:
            self._negotiation.echo_offered = True
            out.append(IAC + WILL + ECHO)
        if prompt:
            out.append(prompt.encode() + IAC + (CMD_EOR if self._negotiation.local_option.get(EOR) else GA))
        self._at_prompt, self._secret = bool(prompt), secret
        self._transport.write(b"".join(out))
        if last:
            self._transport.close()
            asyncio.get_running_loop().call_later(_SECONDS_TO_HANG_UP, self._transport.abort)
        self._check_backlog()

    def interrupt(self, text: str) -> None:
        if not self._transport.is_closing():
            self._transport.write(b"\r\n" * self._at_prompt + render((text, "problem"), self._terminal))
            self._at_prompt = False

    def _take(self, text: bytes) -> None:
        encoding = self._lines.seen_encoding
        if lines := self._lines.feed(text):
            self._at_prompt = False
            if self._lines.seen_encoding != encoding:
                self._update_terminal()
            self._session.receive(lines)

    def _read_piece(self) -> None:
        self._next_piece = None
        if self._transport.is_closing():
            return
        loop = asyncio.get_running_loop()
        if self._unread and not self._held:
            piece = self._unread[:_PIECE]
            text, left = self._negotiation.take_text(piece, _COMMAND_BYTES_A_PIECE)
            self._unread = left + self._unread[_PIECE:]
            if self._unread:
                self._next_piece = loop.call_later(_REST_AFTER_COMMANDS if left else 0, self._read_piece)
            self._take(text)
            self._check_backlog()
        if self._transport.is_closing():
            return
        if self._unread or self._held:
            self._transport.pause_reading()
        else:
            self._transport.resume_reading()

    def _check_backlog(self) -> None:
        if self._transport.get_write_buffer_size() > LARGEST_BACKLOG:
            self._transport.abort()

    def _update_terminal(self) -> None:
        self._terminal = self._negotiation.terminal()
