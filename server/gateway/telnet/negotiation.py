"""Negotiates telnet's options and learns about the client's terminal, on telnetlib3's state machine."""

import asyncio
import logging
import re
from collections import deque
from typing import Protocol, cast

from telnetlib3.stream_writer import TelnetWriter
from telnetlib3.telopt import (
    AYT,
    BINARY,
    CHARSET,
    CMD_EOR,
    DO,
    DONT,
    EC,
    ECHO,
    EL,
    EOR,
    GA,
    GMCP,
    IAC,
    MCCP2_COMPRESS,
    MSSP,
    NAWS,
    NOP,
    SB,
    TM,
    TTYPE,
    WILL,
    WONT,
)

from server.gateway.line_reader import LineReader
from server.gateway.telnet.compression import CompressingStream
from server.protocol import DEFAULT_WIDTH, TRUE_COLOUR, Colours, Terminal
from server.text.encodings import STANDARD_NAMES, encoding_named

LONGEST_SUBNEGOTIATION = 8192

_NARROWEST_WINDOW = 20
_SHORTEST_PAGE = 5

_HAS_COLOUR = re.compile(
    r"(?i)ansi|color|xterm|linux|screen|tmux|rxvt|putty|cygwin|konsole|vte|gnome|alacritty|kitty|foot|wezterm"
    r"|mud|mush|tintin|tinyfugue|blowtorch|beip|potato|atlantis|kildclient|axmud"
)
_HAS_TRUE_COLOUR = re.compile(r"(?i)truecolor|24bit|direct")
_MTTS_COLOURS: dict[int, Colours] = {256: TRUE_COLOUR, 8: 256, 1: 16}  # by their bits, best first
_MTTS_UTF8, _MTTS_SCREEN_READER = 4, 64
_TERMINAL_NAMES = 3  # MTTS clients give their name, their terminal, and then their abilities
_END_OF_JUNK = re.compile(rb"[\xff\r\n]")
# Some clients do not double the byte 255, which is a common letter in CP1251. These bytes are no telnet
# commands, and are what follows that letter: the end of a word, or another small letter.
_AFTER_A_LETTER = b"\r\n .,!?:;-)'\"" + bytes(range(0xE0, 0xEC))

# It logs each oddity that a client sends, which would let anyone fill our log.
logging.getLogger("telnetlib3").setLevel(logging.CRITICAL)


class Listener(Protocol):
    """The connection, which is told what the client says in its telnet commands."""

    def terminal_changed(self) -> None: ...

    def gmcp_switched(self, on: bool) -> None: ...

    def gmcp_received(self, text: str) -> None: ...

    def status_asked(self) -> None: ...

    def presence_asked(self) -> None: ...


class Negotiation(TelnetWriter):
    """The state of one client's options.

    Every option that we do not use is refused, which keeps clients in line mode with their own echo.
    """

    def __init__(self, stream: CompressingStream, lines: LineReader, listener: Listener) -> None:
        super().__init__(cast(asyncio.Transport, stream), None, server=True)
        self.slctab = {}  # only for modes that we refuse, and a third of a connection's objects
        self._stream = stream
        self._lines = lines
        self._listener = listener
        self._offers = [EOR, CHARSET, GMCP, MSSP]
        # Compressing under encryption lets an eavesdropper who can also speak guess the rest from sizes.
        if stream.get_extra_info("ssl_object") is None:
            self._offers.append(MCCP2_COMPRESS)
        self._width, self._screen_reader = DEFAULT_WIDTH, False
        self._colours: Colours = 0
        self.height = 0
        self._names_given = 0
        self._run = 0  # bytes of the telnet command that is being read
        self._text = bytearray()
        self.in_command = False
        self._usual_encoding = "utf-8"  # until one is agreed, or is seen in what the client sends
        self._echo_agreed = False
        self._unanswered_echoes: list[bytes] = []  # the WILLs and WONTs that we have sent, oldest first
        self.set_ext_callback(NAWS, self._on_size)
        self.set_ext_callback(TTYPE, self._on_terminal_name)
        self.set_ext_callback(CHARSET, self._on_charset)
        self.set_ext_offer_callback(CHARSET, lambda: list(STANDARD_NAMES.values()))
        self.set_ext_send_callback(CHARSET, self._choose_charset)
        self.set_iac_callback(AYT, lambda _: listener.presence_asked())
        self.set_iac_callback(EC, lambda _: self._text.extend(b"\b"))
        self.set_iac_callback(EL, lambda _: self._text.extend(b"\x15"))

    def begin(self) -> None:
        """Send our requests and offers. Nothing waits for the answers."""
        for option in (NAWS, TTYPE):
            self.iac(DO, option)
        for option in self._offers:
            self.iac(WILL, option)

    def close(self) -> None:
        """Drop the callbacks once the connection is lost. Their cycles would wait for the collector."""
        vars(self).clear()

    @property
    def end_of_prompt(self) -> bytes:
        return IAC + (CMD_EOR if self.local_option.enabled(EOR) else GA)

    def terminal(self) -> Terminal:
        encoding = self._lines.agreed_encoding or self._lines.seen_encoding or self._usual_encoding
        return Terminal(self._width, self._colours, encoding, self._screen_reader)

    def hide_typing(self, hidden: bool) -> bytes:
        """Returns the command that turns the client's own echo off or on. The caller must send it."""
        command = WILL if hidden else WONT
        if hidden or self._echo_agreed or self._unanswered_echoes:  # a needless WONT gets no answer
            self._unanswered_echoes = [*self._unanswered_echoes[-7:], command]
        return IAC + command + ECHO

    def take_text(self, data: bytes, most_command_bytes: int) -> tuple[bytes, bytes]:
        """Act on the telnet commands in `data`. Returns its text, and the bytes left for later."""
        at = 0
        while at < len(data) and most_command_bytes:
            if not self.in_command:
                start, at = at, found if (found := data.find(IAC, at)) >= 0 else len(data)
                self._text += data[start:at]
            elif self._run >= LONGEST_SUBNEGOTIATION and not self.iac_received:
                at = self._skip_junk(data, at)
            if at < len(data):
                self._parse_byte(data[at : at + 1])
                at += 1
                most_command_bytes -= 1
        text = bytes(self._text)
        self._text.clear()
        return text, data[at:]

    def _skip_junk(self, data: bytes, at: int) -> int:
        """Drop the rest of an overlong subnegotiation. If it is never closed, the end of a line ends it."""
        self._sb_buffer.clear()
        end = _END_OF_JUNK.search(data, at)
        if end and end[0] != IAC:
            self._parse_byte(IAC)
            self._parse_byte(NOP)
        return end.start() if end else len(data)

    def _parse_byte(self, byte: bytes) -> None:
        escaped = self.iac_received
        try:
            if self.feed_byte(byte):
                if byte == IAC or not escaped:
                    self._text += byte
                elif byte in _AFTER_A_LETTER:
                    self._text += IAC + byte
        except Exception:  # a malformed option raises whatever its parser met, and is simply ignored
            self.iac_received = False
        # `is_oob` stays true for one byte after a command, so the commands that await more are named.
        self.in_command = bool(self.iac_received) or self.cmd_received in (DO, DONT, WILL, WONT, SB)
        self._run = self._run + 1 if self.in_command else 0

    def handle_do(self, opt: bytes) -> bool:
        if opt == ECHO:
            self._on_echo(True)
            return False
        if opt not in (*self._offers, BINARY, TM):
            self.iac(WONT, opt)
            return False
        newly = not self.local_option.enabled(opt)
        super().handle_do(opt)
        if opt == CHARSET and newly:
            self.local_option[opt] = True
            self.request_charset()
        elif opt == MCCP2_COMPRESS and newly:
            self._stream.compress()
        elif opt == GMCP and newly:
            self._listener.gmcp_switched(True)
        elif opt == MSSP:
            self._listener.status_asked()
        return True

    def handle_dont(self, opt: bytes) -> None:
        # Only a change is acknowledged, so that no exchange can go on for ever (RFC 1143).
        if opt == ECHO:
            self._on_echo(False)
        elif opt != TM and self.local_option.enabled(opt):
            if opt == MCCP2_COMPRESS:
                self._stream.end_compression()
            elif opt == GMCP:
                self._listener.gmcp_switched(False)
            self.iac(WONT, opt)

    def handle_wont(self, opt: bytes) -> None:
        if self.remote_option.enabled(opt):
            self.iac(DONT, opt)

    def handle_subnegotiation(self, buf: deque[bytes]) -> None:
        if buf[0] == GMCP:
            self._listener.gmcp_received(b"".join(buf)[1:].decode(errors="replace"))
        elif buf[0] in (NAWS, TTYPE, CHARSET):
            super().handle_subnegotiation(buf)

    def handle_will(self, opt: bytes) -> None:
        if opt not in (NAWS, TTYPE, CHARSET, BINARY):
            self.send_iac(IAC + DONT + opt)
        elif not self.remote_option.enabled(opt):
            if opt in (TTYPE, CHARSET):
                self.iac(DO, opt)  # not sent again if we had asked
            super().handle_will(opt)

    def _on_echo(self, wanted: bool) -> None:
        """Act on DO or DONT ECHO. It may answer a command of ours that a later one has overtaken."""
        unanswered = self._unanswered_echoes
        if unanswered:
            self._echo_agreed = unanswered.pop(0) == WILL and wanted
            if not self._echo_agreed and unanswered[:1] == [WONT]:
                del unanswered[0]
        elif wanted != self._echo_agreed:
            self._echo_agreed = False
            self.iac(WONT, ECHO)

    def _on_size(self, rows: int, columns: int) -> None:
        self.height = rows if rows >= _SHORTEST_PAGE else 0
        self._width = max(columns, _NARROWEST_WINDOW) if columns else DEFAULT_WIDTH
        self._listener.terminal_changed()

    def _on_terminal_name(self, name: str) -> None:
        if abilities := re.fullmatch(r"(?i)MTTS (\d{1,9})", name):
            bits = int(abilities[1])
            self._colours = next((colours for bit, colours in _MTTS_COLOURS.items() if bits & bit), 0)
            self._screen_reader = bool(bits & _MTTS_SCREEN_READER)
            self._usual_encoding = "utf-8" if bits & _MTTS_UTF8 else "ascii"
        elif _HAS_COLOUR.search(name) and not re.search(r"(?i)-(m|mono)$", name):
            shown: Colours = TRUE_COLOUR if _HAS_TRUE_COLOUR.search(name) else 256 if "256" in name else 16
            self._colours = max(self._colours, shown)
        self._listener.terminal_changed()
        self._names_given += 1
        if self._names_given < _TERMINAL_NAMES:
            self.request_ttype()

    def _on_charset(self, name: str) -> None:
        self._lines.agreed_encoding = encoding_named(name)
        self._listener.terminal_changed()

    def _choose_charset(self, offers: list[str]) -> str | None:
        """Take UTF-8 if it is offered, or else the client's first choice, with ASCII as a last resort."""
        ranks: dict[str | None, int] = {"utf-8": -1, "ascii": 1}
        known = filter(encoding_named, offers)
        if chosen := min(known, key=lambda offer: ranks.get(encoding_named(offer), 0), default=None):
            self._on_charset(chosen)
        return chosen
