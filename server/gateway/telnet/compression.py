"""Compresses output by MCCP2: from its start to its end, everything sent to a client is one zlib stream."""

import asyncio
import zlib
from collections.abc import Callable

from telnetlib3.telopt import IAC, MCCP2_COMPRESS, SB, SE

# A window of 8 KiB holds the last few screens. It makes a stream 64 KiB, where zlib's own choice is 256.
_WINDOW_BITS, _MEMORY_LEVEL = 13, 6


class CompressingStream:
    """Wraps a transport, so that every write to it is compressed while compression is on."""

    def __init__(self, transport: asyncio.Transport) -> None:
        self.write: Callable[[bytes], None] = transport.write
        self.is_closing = transport.is_closing
        self.get_extra_info = transport.get_extra_info
        self._transport = transport
        self._zlib: zlib._Compress | None = None

    def compress(self) -> None:
        self._transport.write(IAC + SB + MCCP2_COMPRESS + IAC + SE)
        self._zlib = zlib.compressobj(wbits=_WINDOW_BITS, memLevel=_MEMORY_LEVEL)
        self.write = self._write_compressed

    def end_compression(self) -> None:
        if self._zlib:
            self._transport.write(self._zlib.flush(zlib.Z_FINISH))
            self._zlib, self.write = None, self._transport.write

    def _write_compressed(self, data: bytes) -> None:
        assert self._zlib is not None
        self._transport.write(self._zlib.compress(data) + self._zlib.flush(zlib.Z_SYNC_FLUSH))
