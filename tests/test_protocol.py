"""The messages between the gateway and the game are plain data."""

import json
from typing import get_args

from pydantic import TypeAdapter

from server.protocol import ToGame, ToGateway
from tests.support.live import PASSWORD
from tests.support.network import FakeNetwork


async def test_a_visit_works_with_every_message_sent_as_json(paced):
    network, seen = FakeNetwork(paced), set()

    def through_json(deliver):
        def send(message):
            seen.add(type(message))
            deliver(TypeAdapter(type(message)).validate_json(json.dumps(fields_of(message))))

        return send

    def fields_of(message):
        return {name: getattr(message, name) for name in message.__slots__}

    network.router.send = through_json(network.router.send)
    network.router.receive = through_json(network.router.receive)
    window, gmcp, mssp = b"\xff\xfb\x1f\xff\xfa\x1f\x00\x28\x00\x18\xff\xf0", b"\xff\xfd\xc9", b"\xff\xfd\x46"
    ann = await network.connect(first=window + gmcp + mssp + b"\xff\xfa\xc9Core.Ping\xff\xf0")
    assert b"\x01NAME\x02Manor" in ann.unread and b"Core.Ping" in ann.unread
    assert b"Room.Info" in await ann.type(f"create Ann {PASSWORD}")
    assert b"Comm.Channel.Text" in await ann.send(b"say hi\r\n" * 250) and ann.paused
    ann.protocol.eof_received()
    await network.settle(60)
    assert ann.closed
    assert await network.sessions.shut_down(1)
    late = await network.connect()
    assert b"shutting down" in late.unread
    assert {kind.__name__ for kind in {*get_args(ToGame), *get_args(ToGateway)} - seen} == {"Refused"}
