"""The bus on a real NATS."""

import asyncio
import gc
import socket
from urllib.parse import quote

import pytest
import uvloop

from bench.cluster_servers import nats_server
from server.cluster.nats_bus import NatsBus
from server.cluster.settings import NatsSettings
from tests.support.real_cluster import write_certificates

SUBJECT = "interspace.test"


async def echoes(bus, payload=b"hello"):
    """Publish again and again until it comes back, and return all that was heard."""
    heard = []
    unsubscribe = bus.subscribe(SUBJECT, heard.append)
    async with asyncio.timeout(30):
        while payload not in heard:
            bus.publish(SUBJECT, payload)
            await asyncio.sleep(0.02)
    unsubscribe()
    return set(heard)


async def logged(bus, caplog, text):
    async with asyncio.timeout(30):
        while text not in caplog.text:
            bus.publish("interspace.beat", b"")
            await asyncio.sleep(0.02)


@pytest.mark.parametrize(("flags", "name"), [(["--user", "ann", "--pass"], "ann:"), (["--auth"], "")])
async def test_credentials_can_hold_any_character(tmp_path, flags, name):
    secret = "a/b,c@d:e%f?g#é"
    with nats_server(tmp_path, *flags, secret) as nats:
        async with NatsBus(
            NatsSettings(url=f"nats://{name}{quote(secret, safe='')}@127.0.0.1:{nats.port}")
        ) as bus:
            assert await echoes(bus) == {b"hello"}


async def test_it_shows_a_certificate_of_its_own(tmp_path):
    write_certificates(tmp_path)
    files = {"ca": "ca.pem", "certificate": "server.pem", "key": "server-key.pem"}
    flags = ["--tlscert", "server.pem", "--tlskey", "server-key.pem", "--tlsverify", "--tlscacert", "ca.pem"]
    with nats_server(tmp_path, *flags) as nats:
        settings = NatsSettings(url=nats.url, **{key: str(tmp_path / name) for key, name in files.items()})
        async with NatsBus(settings) as bus:
            assert await echoes(bus) == {b"hello"}


@pytest.mark.logs_errors
async def test_it_goes_to_the_next_server_and_sends_nothing_late(tmp_path, caplog):
    with nats_server(tmp_path) as first, nats_server(tmp_path) as second:
        second.kill()
        async with NatsBus(NatsSettings(url=f"{first.url}, {second.url}")) as bus:
            await echoes(bus)
            first.kill()
            await logged(bus, caplog, "trying again")
            bus.publish(SUBJECT, b"late")
            await asyncio.sleep(0.5)
            second.start()
            assert await echoes(bus) == {b"hello"}
    assert (
        caplog.messages[0]
        == "lost the connection to NATS (it closed the connection); play is paused until it is back"
    )
    assert len(set(caplog.messages)) == len(caplog.messages)


@pytest.mark.logs_errors
async def test_a_frozen_server_is_given_up_however_much_waits_for_it(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr("server.cluster.nats_bus._PING_SECONDS", 0.3)
    with nats_server(tmp_path) as nats:
        async with NatsBus(NatsSettings(url=nats.url)) as bus:
            nats.freeze()
            for _ in range(200):
                bus.publish("interspace.nobody", bytes(250_000))
                await asyncio.sleep(0)
            await logged(bus, caplog, "lost the connection to NATS (it has stopped answering)")
            nats.thaw()
            assert await echoes(bus) == {b"hello"}
            nats.freeze()  # which must not keep the process from ending
    gc.collect()
    assert all(record.name == "server.cluster.nats_bus" and not record.exc_info for record in caplog.records)


@pytest.mark.logs_errors
async def test_what_nats_will_not_carry_is_logged_once_and_the_rest_goes_on(tmp_path, caplog):
    (tmp_path / "nats.conf").write_text(
        "max_payload: 5000\n"
        "authorization {users: [{user: a, password: b, permissions: {publish: {deny: interspace.beat}}}]}"
    )
    with nats_server(tmp_path, "--config", "nats.conf") as nats:
        async with NatsBus(NatsSettings(url=f"nats://a:b@127.0.0.1:{nats.port}")) as bus:
            for _ in range(3):
                bus.publish(SUBJECT, bytes(5001))
                bus.publish("interspace.beat", b"")
            assert await echoes(bus, bytes(bus.largest_payload)) == {bytes(5000)}
    assert caplog.messages == [
        "a message is over NATS's max_payload of 5,000 bytes; raise that",
        "NATS reports: this user must be allowed to publish and subscribe to interspace.>",
    ]


@pytest.mark.logs_errors
async def test_it_comes_back_after_nats_has_dropped_it_for_reading_too_slowly(tmp_path, caplog):
    (tmp_path / "nats.conf").write_text('max_payload: 100000\nmax_pending: 200000\nwrite_deadline: "100ms"')
    with nats_server(tmp_path, "--config", "nats.conf") as nats:
        async with NatsBus(NatsSettings(url=nats.url)) as bus:
            bus.subscribe("interspace.flood", lambda _: None)
            await echoes(bus)
            with socket.create_connection(
                ("127.0.0.1", nats.port)
            ) as other:  # while the bus's loop stands still
                message = b"PUB interspace.flood 100000\r\n" + bytes(100_000) + b"\r\n"
                other.sendall(b'CONNECT {"verbose": false}\r\n' + message * 200)
                nats.wait_for("Slow Consumer")
            await logged(bus, caplog, "lost the connection to NATS")
            assert await echoes(bus) == {b"hello"}


@pytest.mark.logs_errors
def test_a_connection_that_breaks_with_data_unsent_is_closed_cleanly(tmp_path):
    async def break_it(url):
        async with NatsBus(NatsSettings(url=url)) as bus:
            client = bus._client
            await client.publish(SUBJECT, b"unsent")
            client._transport._io_writer.transport.abort()
            client._flusher_task.cancel()
            await client._process_op_err(ConnectionResetError())  # as its reading task does
            assert client.is_closed and client._client_id is None

    with nats_server(tmp_path) as nats:
        uvloop.run(break_it(nats.url))  # whose sockets, unlike asyncio's, refuse a late write
