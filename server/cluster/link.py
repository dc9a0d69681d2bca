"""Carries messages between two processes once and in order, over a bus that promises neither."""

import asyncio
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

from server.cluster.messages import Frame, OnLink, decode_batch, encode

_LARGEST_FRAME = 256 * 1024
_ROOM_FOR_HEADERS = 200
# NATS drops a client for which it holds 64 MiB. A process that is busy or frozen must not come near that,
# though all that is sent again piles up for it too.
_MOST_BYTES_IN_FLIGHT = 2 * 1024 * 1024
_MOST_BYTES_WHILE_STUCK = 64 * 1024
_RESEND_SECONDS, _LONGEST_RESEND_SECONDS = 0.25, 1.0
_ACKNOWLEDGE_SECONDS = 0.05  # for a frame that is going anyway to carry the acknowledgement


@dataclass(slots=True)
class _Piece:
    data: bytes
    messages: list[OnLink]  # of the batch that it ends, or none if more pieces follow


class Link:
    """All that is sent in one turn of the event loop travels as one batch, in as many frames as it needs.

    Frames are sent again until they are acknowledged. One that comes out of order is dropped.
    """

    def __init__(self, sender: str, publish: Callable[[Frame], None], largest_payload: int) -> None:
        self._sender, self._publish, self._loop = sender, publish, asyncio.get_running_loop()
        self._frame_size = min(largest_payload - _ROOM_FOR_HEADERS, _LARGEST_FRAME)
        # Sending
        self._stream = 1
        self._batch: list[OnLink] = []
        self._pieces: deque[_Piece] = deque()  # that have not been acknowledged
        self._acknowledged = self._in_flight = self._bytes_in_flight = 0
        self._resend: asyncio.TimerHandle | None = None
        self._resend_seconds, self._progress_at = _RESEND_SECONDS, 0.0
        # Receiving
        self._received = (0, 0)
        self._parts: list[bytes] = []
        self._is_acknowledged = True
        self._acknowledgement: asyncio.TimerHandle | None = None

    @property
    def is_idle(self) -> bool:
        return not (self._batch or self._pieces)

    def send(self, message: OnLink) -> None:
        if not self._batch:
            self._loop.call_soon(self._seal)
        self._batch.append(message)

    def give_up(self) -> list[OnLink]:
        """Stop sending all that has not been acknowledged, and return it. What follows is a new stream."""
        messages = [message for piece in self._pieces for message in piece.messages] + self._batch
        self._stream += 1
        self._batch = []
        self._pieces.clear()
        self._acknowledged = self._in_flight = self._bytes_in_flight = 0
        self._resend_seconds = _RESEND_SECONDS
        return messages

    def receive(self, frame: Frame) -> list[OnLink]:
        """Return the messages that a frame completes. Raises msgspec.DecodeError if they are not valid."""
        if frame.acknowledged[0] == self._stream and frame.acknowledged[1] > self._acknowledged:
            self._advance(frame.acknowledged[1])
        if not frame.number:
            return []
        if frame.stream > self._received[0]:
            self._received, self._parts = (frame.stream, 0), []
        self._is_acknowledged = False  # also for a repeat, which shows that an acknowledgement was lost
        if self._acknowledgement is None:
            self._acknowledgement = self._loop.call_later(_ACKNOWLEDGE_SECONDS, self._acknowledge_late)
        if (frame.stream, frame.number - 1) != self._received:
            return []
        self._received = frame.stream, frame.number
        self._parts.append(frame.data)
        if frame.has_more:
            return []
        data, self._parts = b"".join(self._parts), []
        return decode_batch(data)

    def acknowledge(self) -> None:
        if not self._is_acknowledged:
            self._transmit(0, b"", False)

    def _acknowledge_late(self) -> None:
        self._acknowledgement = None
        self.acknowledge()

    def _seal(self) -> None:
        if not self._batch:
            return
        batch, self._batch = self._batch, []
        data, size = encode(batch), self._frame_size
        for start in range(0, len(data), size):
            self._pieces.append(
                _Piece(data[start : start + size], batch if start + size >= len(data) else [])
            )
        self._send_more()

    def _send_more(self) -> None:
        if not self._in_flight:
            self._progress_at = self._loop.time()
        is_stuck = self._resend_seconds > _RESEND_SECONDS
        for piece in islice(self._pieces, self._in_flight, None):
            if self._bytes_in_flight >= (_MOST_BYTES_WHILE_STUCK if is_stuck else _MOST_BYTES_IN_FLIGHT):
                break
            self._in_flight += 1
            self._bytes_in_flight += len(piece.data)
            self._transmit(self._acknowledged + self._in_flight, piece.data, not piece.messages)
        if self._in_flight and self._resend is None:
            self._resend = self._loop.call_later(self._resend_seconds, self._resend_if_stuck)

    def _advance(self, acknowledged: int) -> None:
        for _ in range(min(acknowledged - self._acknowledged, len(self._pieces))):
            piece = self._pieces.popleft()
            self._acknowledged += 1
            if self._in_flight:
                self._in_flight -= 1
                self._bytes_in_flight -= len(piece.data)
        self._resend_seconds, self._progress_at = _RESEND_SECONDS, self._loop.time()
        self._send_more()

    def _resend_if_stuck(self) -> None:
        self._resend = None
        if self._in_flight and self._loop.time() - self._progress_at >= self._resend_seconds * 0.9:
            self._resend_seconds = min(self._resend_seconds * 2, _LONGEST_RESEND_SECONDS)
            self._in_flight = self._bytes_in_flight = 0
        self._send_more()

    def _transmit(self, number: int, data: bytes, has_more: bool) -> None:
        self._is_acknowledged = True
        self._publish(Frame(self._sender, self._stream, number, data, has_more, self._received))
