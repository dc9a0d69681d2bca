"""Keeps track of the other processes on the bus, with a link to each, and of which node runs which zone."""

import asyncio
import logging
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from msgspec import DecodeError

from server.cluster.bus import LOST_SECONDS, SILENT_SECONDS, Bus, BusHealth
from server.cluster.link import Link
from server.cluster.messages import VERSION, Beat, Frame, OnLink, OtherVersion, decode_packet, encode_packet

log = logging.getLogger(__name__)

_EVERYONE = "interspace.beat"
_SECONDS_BETWEEN_COMPLAINTS = 600
_SECONDS_TO_REMEMBER_THE_REPLACED = 600


@dataclass(eq=False)
class Peer:
    id: str
    link: Link
    beat: Beat  # its latest
    heard_at: float
    is_lost: bool = False  # then nothing more is kept for it, until it is heard again
    is_replaced: bool = False  # by a node with a later epoch, so nothing more of its is heeded

    @property
    def is_node(self) -> bool:
        return self.beat.epoch > 0

    def send(self, message: OnLink) -> None:
        if not (self.is_lost or self.is_replaced):
            self.link.send(message)


class Listener(Protocol):
    """The gateway or the node of this process."""

    def beat(self) -> Beat: ...

    def found(self, peer: Peer, was_lost: bool) -> None: ...

    def replaced(self, peer: Peer, undelivered: list[OnLink]) -> None: ...

    def receive(self, peer: Peer, message: OnLink) -> None: ...


class Peers:
    def __init__(self, bus: Bus, health: BusHealth, id: str, listener: Listener) -> None:
        self.id = id
        self.by_id: dict[str, Peer] = {}
        self.nodes: list[Peer] = []  # those that have not been replaced
        self._bus, self._health, self._listener = bus, health, listener
        self._loop = asyncio.get_running_loop()
        self._started_at = self._loop.time()
        self._by_zone: dict[str, Peer] = {}
        self._complained_at: dict[str, float] = {}
        self._unsubscribers = [bus.subscribe(each, self._receive) for each in (_EVERYONE, _subject_of(id))]

    def node_of(self, zone: str) -> Peer | None:
        """Return the latest node that has run a zone, whether or not it still answers."""
        return self._by_zone.get(zone) or next((each for each in self.nodes if each.beat.is_whole), None)

    def is_answering(self, peer: Peer | None) -> bool:
        return (
            peer is not None
            and not peer.beat.is_leaving
            and self._loop.time() - peer.heard_at < SILENT_SECONDS
        )

    def is_lost(self, id: str) -> bool:
        return self.by_id[id].is_lost if id in self.by_id else self._is_long_ago(self._started_at)

    def beat(self) -> None:
        """Call this every BEAT_SECONDS."""
        self._bus.publish(_EVERYONE, encode_packet(self._listener.beat()))
        for peer in list(self.by_id.values()):
            if not peer.is_lost and self._is_long_ago(peer.heard_at):
                peer.is_lost = True
                if not peer.is_node:  # what waits for a node goes to it or to its successor in the end
                    peer.link.give_up()
            if peer.is_replaced and self._loop.time() - peer.heard_at > _SECONDS_TO_REMEMBER_THE_REPLACED:
                del self.by_id[peer.id]

    async def drain(self, seconds: float) -> None:
        """Wait until all that was sent to those who answer has arrived, or for `seconds` at most."""
        end = self._loop.time() + seconds
        while self._loop.time() < end and any(
            self.is_answering(peer) and not peer.link.is_idle for peer in self.by_id.values()
        ):
            await asyncio.sleep(0.01)

    def close(self) -> None:
        while self._unsubscribers:
            self._unsubscribers.pop()()
        for peer in self.by_id.values():
            peer.is_replaced = True
            peer.link.give_up()

    def _is_long_ago(self, time: float) -> bool:
        return self._health.seconds_working_since(time) > LOST_SECONDS

    def _receive(self, payload: bytes) -> None:
        try:
            packet = decode_packet(payload)
            if isinstance(packet, Frame):
                self._receive_frame(packet)
            elif packet.sender != self.id:
                self._receive_beat(packet)
        except OtherVersion as other:
            self._complain(
                f"a process on the bus speaks version {other} of the cluster's protocol, and this one "
                f"version {VERSION}, so they ignore each other; upgrade all gateways and nodes together"
            )
        except DecodeError as error:
            self._complain_of_invalid(error)

    def _receive_frame(self, frame: Frame) -> None:
        peer = self.by_id.get(frame.sender)
        if peer is None or peer.is_replaced:  # it is sent again, by when its sender's beat will have come
            return
        self._hear(peer)
        for message in peer.link.receive(frame):
            if peer.is_replaced:  # as all are once this process has closed
                break
            try:
                self._listener.receive(peer, message)
            except DecodeError as error:
                self._complain_of_invalid(error)
            except Exception:
                log.exception("a message from %s met a fault in the server", peer.id)

    def _receive_beat(self, beat: Beat) -> None:
        if peer := self.by_id.get(beat.sender):
            if not peer.beat.is_leaving:  # beats can come out of order
                peer.beat = beat
            if not peer.is_replaced:
                self._hear(peer)
            return
        link = Link(self.id, partial(self._publish, beat.sender), self._bus.largest_payload)
        peer = self.by_id[beat.sender] = Peer(beat.sender, link, beat, self._loop.time())
        rivals = [each for each in self.nodes if _overlap(each.beat, beat)]
        own = self._listener.beat()
        if any(
            each.epoch > beat.epoch and _overlap(each, beat)
            for each in (own, *(p.beat for p in self.by_id.values()))
        ):
            peer.is_replaced = True
            return
        if peer.is_node:
            self.nodes = [*(each for each in self.nodes if each not in rivals), peer]
            self._by_zone = {zone: each for each in self.nodes for zone in each.beat.zones}
        self._bus.publish(_subject_of(peer.id), encode_packet(own))  # or it would not take our first frames
        for rival in rivals:
            rival.is_replaced = True
            self._listener.replaced(rival, rival.link.give_up())
        self._listener.found(peer, False)

    def _hear(self, peer: Peer) -> None:
        peer.heard_at = self._loop.time()
        if peer.is_lost:
            peer.is_lost = False
            self._listener.found(peer, True)

    def _publish(self, id: str, frame: Frame) -> None:
        if (peer := self.by_id.get(id)) and not peer.is_lost:
            self._bus.publish(_subject_of(id), encode_packet(frame))

    def _complain_of_invalid(self, error: DecodeError) -> None:
        self._complain("a message on the bus is not valid, and was ignored", f" ({str(error)[:200]!r})")

    def _complain(self, problem: str, detail: str = "") -> None:
        if self._loop.time() >= self._complained_at.get(problem, float("-inf")) + _SECONDS_BETWEEN_COMPLAINTS:
            self._complained_at = {**dict(list(self._complained_at.items())[-9:]), problem: self._loop.time()}
            log.error("%s%s", problem, detail)


def _subject_of(id: str) -> str:
    return f"interspace.to.{id}"


def _overlap(one: Beat, other: Beat) -> bool:
    are_nodes = bool(one.epoch and other.epoch)
    return are_nodes and (one.is_whole or other.is_whole or not set(one.zones).isdisjoint(other.zones))
