"""The telnet ports over real sockets: the PROXY protocol, keepalive, and running out of descriptors."""

import asyncio
import errno
import socket
import ssl
from contextlib import asynccontextmanager, suppress
from ipaddress import ip_address

import pytest
import trustme

from server.gateway.settings import TelnetSettings
from server.gateway.telnet.listener import serve_telnet
from server.gateway.tls import Certificate
from tests.support.live import PATIENCE

V1 = b"PROXY TCP4 198.51.100.7 192.0.2.1 50000 4000\r\n"


def version_2(command, family, source=None, extensions=b""):
    body = (ip_address(source).packed * 2 + b"\xc3\x50\x0f\xa0" if source else b"") + extensions
    return b"\r\n\r\n\0\r\nQUIT\n" + bytes([command, family]) + len(body).to_bytes(2) + body


@asynccontextmanager
async def visit(network, proxies=("127.0.0.1",), certificate=None):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        settings, limits = TelnetSettings(proxies=list(proxies)), network.harness.limits
        serving = asyncio.create_task(
            serve_telnet(listener, network.router, limits, settings, network.mssp, certificate)
        )
        async with asyncio.timeout(PATIENCE):
            reader, writer = await asyncio.open_connection(*listener.getsockname())
            yield reader, writer
        writer.close()
        serving.cancel()
        await asyncio.wait([serving])


def addresses(network):
    return [session.address for session in network.sessions._sessions.values()]


@pytest.mark.parametrize(
    ("header", "address"),
    [
        (V1, "198.51.100.7"),
        (b"PROXY TCP6 2001:DB8::7 ::1 0 65535\r\n", "2001:db8::7"),
        (b"PROXY UNKNOWN\r\n", "127.0.0.1"),
        (version_2(0x21, 0x11, "198.51.100.7", b"\x04\0\2ab"), "198.51.100.7"),
        (version_2(0x21, 0x21, "::ffff:198.51.100.7"), "198.51.100.7"),
        (version_2(0x20, 0x11, "198.51.100.7"), "127.0.0.1"),
        (version_2(0x21, 0), "127.0.0.1"),
    ],
)
async def test_a_listed_proxy_names_its_visitor(network, header, address):
    async with visit(network) as (reader, writer):
        writer.write(header[:9])
        await network.settle()
        writer.write(header[9:] + b"who\r\n")
        await reader.readuntil(b"0 players")
        assert addresses(network) == [address]


@pytest.mark.parametrize(
    "header",
    [
        b"",
        b"look around\r\n",
        V1.replace(b"\r", b""),
        V1.replace(b"TCP4", b"TCP6"),
        V1.replace(b"50000", b"70000"),
        b"PROXY UNKNOWN " + b"x" * 100 + b"\r\n",
        version_2(0x31, 0x11, "198.51.100.7"),
        version_2(0x21, 0x21, "198.51.100.7"),
        version_2(0x21, 0x41),
    ],
)
async def test_a_listed_proxy_must_send_a_valid_header(network, monkeypatch, caplog, header):
    monkeypatch.setattr("server.gateway.proxy_protocol.HEADER_SECONDS", 0.1)
    async with visit(network) as (reader, writer):
        writer.write(header)
        with suppress(ConnectionResetError):
            assert await reader.read() == b""
    assert not addresses(network) and "PROXY header" in caplog.text


async def test_nobody_else_is_believed(network):
    async with visit(network, proxies=["10.0.0.0/8"]) as (reader, writer):
        writer.write(V1)
        await reader.readuntil(b"one word")
        assert addresses(network) == ["127.0.0.1"]


async def test_the_header_comes_before_the_tls_handshake(network, tmp_path):
    authority, trust, pem = trustme.CA(), ssl.create_default_context(), tmp_path / "both.pem"
    authority.issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(pem)
    authority.configure_trust(trust)
    async with visit(network, certificate=Certificate(pem, pem)) as (reader, writer):
        writer.write(V1)
        await writer.start_tls(trust, server_hostname="localhost")
        await reader.readuntil(b"Name: ")
        assert addresses(network) == ["198.51.100.7"]


@pytest.mark.skipif(not hasattr(socket, "TCP_USER_TIMEOUT"), reason="needs Linux's options")
async def test_a_vanished_peer_would_be_noticed_in_three_minutes(network):
    async with visit(network, proxies=[]) as (reader, _):
        await reader.readuntil(b"Name: ")
        accepted = network.connections[0]._transport.get_extra_info("socket")
        options = (socket.TCP_KEEPIDLE, socket.TCP_KEEPINTVL, socket.TCP_KEEPCNT, socket.TCP_USER_TIMEOUT)
        idle, interval, probes, unacknowledged = (
            accepted.getsockopt(socket.IPPROTO_TCP, each) for each in options
        )
        assert accepted.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert idle + interval * probes == unacknowledged / 1000 == 180


@pytest.mark.logs_errors
async def test_running_out_of_descriptors_is_logged_once_and_visitors_get_in_later(
    network, monkeypatch, caplog
):
    accept, failures = socket.socket.accept, [OSError(errno.EMFILE, "Too many open files")] * 2

    def fail_at_first(listener):
        if failures:
            raise failures.pop()
        return accept(listener)

    monkeypatch.setattr(socket.socket, "accept", fail_at_first)
    async with visit(network, proxies=[]) as (reader, _):
        await reader.readuntil(b"Name: ")
    assert caplog.text.count("no file descriptor is left") == 1
