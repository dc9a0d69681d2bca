"""Which other processes are heeded, and which node runs a zone."""

import asyncio

import pytest

from server.cluster.bus import BEAT_SECONDS, BusHealth
from server.cluster.messages import Beat, Closed, Noticed, Passed, encode
from server.cluster.peers import Peers
from tests.support.fake_engines import FakeBus


class Process:
    """A Listener that notes what it hears. With no epoch it is a gateway."""

    def __init__(self, cluster, epoch=0, zones=(), is_whole=False):
        self.id = f"node-{epoch}" if epoch else "gateway-1"
        self._beat, self.bus, self.heard = Beat(self.id, epoch, zones, is_whole), FakeBus(cluster.nats), []
        self.peers = Peers(self.bus, BusHealth(self.bus), self.id, self)
        self._tick()

    def _tick(self):
        self.peers.beat()
        asyncio.get_running_loop().call_later(BEAT_SECONDS, self._tick)

    def send(self, other, *messages):
        for message in messages:
            self.peers.by_id[other.id].send(message)

    def beat(self):
        return self._beat

    def found(self, peer, was_lost):
        self.heard.append(("found again" if was_lost else "found", peer.id))

    def replaced(self, peer, undelivered):
        self.heard.append(("replaced", peer.id, undelivered))

    def receive(self, peer, message):
        self.heard.append(message.open() if isinstance(message, Passed) else message)


async def pair(cluster):
    gateway, node = Process(cluster), Process(cluster, 1, ["port", "isle"])
    await asyncio.sleep(0.1)
    assert (gateway.heard.pop(), node.heard.pop()) == (("found", "node-1"), ("found", "gateway-1"))
    return gateway, node


async def test_a_later_epoch_replaces_a_node_which_is_then_never_heeded(cluster):
    gateway, old = await pair(cluster)
    old.bus.is_cut = True
    gateway.send(old, Closed(1))
    Process(cluster, 2, ["port"])
    await asyncio.sleep(1)
    old.bus.is_cut = False
    old.send(gateway, Noticed(1, "stale"))
    await asyncio.sleep(700)
    assert gateway.heard == [("replaced", "node-1", [Closed(1)]), ("found", "node-2")]
    assert gateway.peers.node_of("port").id == "node-2" and gateway.peers.node_of("isle") is None


async def test_a_stale_epoch_that_is_heard_after_the_later_one_is_never_found(cluster):
    gateway, later = Process(cluster), Process(cluster, 5, is_whole=True)
    await asyncio.sleep(1)
    Process(cluster, 4, ["port"])
    await asyncio.sleep(1)
    assert gateway.heard == [("found", "node-5")] and ("found", "node-4") not in later.heard
    assert gateway.peers.node_of("port").id == "node-5"


async def test_nodes_that_were_replaced_are_forgotten_in_time(cluster):
    gateway, old = await pair(cluster)
    old.bus.is_cut = True
    Process(cluster, 2, ["port"])
    await asyncio.sleep(700)
    assert list(gateway.peers.by_id) == ["node-2"]


async def test_silence_counts_only_while_our_own_bus_works(cluster):
    gateway, node = await pair(cluster)
    gateway.bus.is_cut = True
    gateway.send(node, Closed(1)), node.send(gateway, Closed(2))
    await asyncio.sleep(25)
    assert node.peers.is_lost("gateway-1") and not gateway.peers.is_lost("node-1")
    gateway.bus.is_cut = False
    await asyncio.sleep(2)
    assert node.heard == [("found again", "gateway-1"), Closed(1)] and not gateway.heard


async def test_what_waits_for_a_lost_node_reaches_it_when_it_is_back(cluster):
    gateway, node = await pair(cluster)
    node.bus.is_cut = True
    gateway.send(node, Closed(1))
    await asyncio.sleep(25)
    gateway.send(node, Closed(2))
    node.bus.is_cut = False
    await asyncio.sleep(2)
    assert node.heard == [Closed(1)] and gateway.heard == [("found again", "node-1")]


@pytest.mark.logs_errors
@pytest.mark.parametrize(
    ("payload", "complaint"),
    [
        (
            (99).to_bytes(2) + encode(Beat("node-9", 9, ["port"])),
            "speaks version 99 of the cluster's protocol",
        ),
        (b"\x00\x01\xc1", "is not valid"),
        (b"\x00\x01" + encode(["Beat", "node-9", "nine"]), "is not valid"),
        (b"\x00\x01\x92\xa4Beat\xa2\xff\xfe", "is not valid"),
    ],
)
async def test_a_bad_packet_is_ignored_with_one_line(cluster, caplog, payload, complaint):
    gateway, _ = await pair(cluster)
    for _ in range(3):
        cluster.nats.carry("interspace.to.gateway-1", payload)
    await asyncio.sleep(1)
    assert [complaint in each for each in caplog.messages] == [True] and not gateway.heard


@pytest.mark.logs_errors
async def test_a_message_that_is_not_valid_does_not_take_its_batch_with_it(cluster, caplog):
    gateway, node = await pair(cluster)
    gateway.send(node, Passed("Unheard of", None), Closed(1))
    await asyncio.sleep(1)
    assert node.heard == [Closed(1)] and "is not valid" in caplog.text
