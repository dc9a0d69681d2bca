"""Reads the header of the PROXY protocol, versions 1 and 2, in which a proxy gives its visitor's address.

HAProxy's doc/proxy-protocol.txt is the specification. Nothing past the header is read, because the bytes
after it belong to telnet or to TLS.
"""

import asyncio
import re
import socket
from ipaddress import IPv4Address, IPv6Address, ip_address

HEADER_SECONDS = 5.0

_TEXT_START, _LONGEST_TEXT = b"PROXY ", 107
_TEXT_HEADER = re.compile(rb"PROXY (?:UNKNOWN.*|TCP([46]) (\S+) (\S+) (0|[1-9]\d*) (0|[1-9]\d*))\r\n", re.S)
_SIGNATURE = b"\r\n\r\n\0\r\nQUIT\n"
_LOCAL, _PROXY = 0x20, 0x21  # each with the version in its high bits
_ADDRESS_BYTES = {0x11: 4, 0x21: 16}  # for TCP over IPv4 and over IPv6


class BadHeader(Exception):
    """The proxy did not start with a valid header. The text says what was wrong, for the log."""


async def read_visitor_address(client: socket.socket) -> str | None:
    """Returns None if the header names no visitor. Raises ConnectionError if the proxy hangs up first."""
    try:
        async with asyncio.timeout(HEADER_SECONDS):
            start = await _read(client, len(_TEXT_START))
            if start == _TEXT_START:
                return await _read_version_1(client)
            if _SIGNATURE.startswith(start):
                return await _read_version_2(client, start)
    except TimeoutError:
        raise BadHeader(f"no PROXY header came within {HEADER_SECONDS:g} seconds") from None
    raise BadHeader("it did not start with a PROXY header")


async def _read_version_1(client: socket.socket) -> str | None:
    line = _TEXT_START
    while not line.endswith(b"\n") and len(line) < _LONGEST_TEXT:
        line += await _read(client, 1)
    malformed = BadHeader("its PROXY header of version 1 is malformed")
    if not (found := _TEXT_HEADER.fullmatch(line)):
        raise malformed
    if not found[1]:
        return None
    kind = IPv4Address if found[1] == b"4" else IPv6Address
    try:
        source, _ = kind(found[2].decode()), kind(found[3].decode())
    except ValueError:
        raise malformed from None
    if max(int(found[4]), int(found[5])) > 65535:
        raise malformed
    return str(source)


async def _read_version_2(client: socket.socket, start: bytes) -> str | None:
    head = start + await _read(client, 16 - len(start))
    command, family, length = head[12], head[13], int.from_bytes(head[14:])
    malformed = BadHeader("its PROXY header of version 2 is malformed")
    if not head.startswith(_SIGNATURE) or command not in (_LOCAL, _PROXY):
        raise malformed
    body = await _read(client, length)  # the addresses, the ports, and then extensions that we do not use
    if command == _LOCAL:
        return None
    size = _ADDRESS_BYTES.get(family, 0)
    if family >> 4 > 3 or family & 15 > 2 or (size and length < 2 * size + 4):
        raise malformed
    return str(ip_address(body[:size])) if size else None


async def _read(client: socket.socket, count: int) -> bytes:
    data = b""
    while len(data) < count:
        try:
            more = client.recv(count - len(data))
        except BlockingIOError:
            more = await asyncio.get_running_loop().sock_recv(client, count - len(data))
        if not more:
            raise ConnectionResetError
        data += more
    return data
