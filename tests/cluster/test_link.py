"""A link delivers once and in order, whatever the bus does."""

import asyncio
from random import Random

import pytest
from msgspec import DecodeError

from server.cluster.link import Link
from server.cluster.messages import Frame, Noticed


class End:
    """One end of a link. `carry` says after which delays a frame arrives, so with none it is lost."""

    def __init__(self, largest_payload):
        self.link = Link("node-1", self._publish, largest_payload)
        self.carry, self.sent, self.received = lambda: [0.001], [], []

    def _publish(self, frame):
        self.sent.append(frame)
        for delay in self.carry():
            asyncio.get_running_loop().call_later(delay, self.other.receive, frame)

    def receive(self, frame):
        self.received += self.link.receive(frame)


def joined(largest_payload=1000):
    one, other = End(largest_payload), End(largest_payload)
    one.other, other.other = other, one
    return one, other


@pytest.mark.parametrize("seed", range(5))
async def test_both_ways_are_once_and_in_order_over_a_bad_bus(cluster, seed):
    random, ends = Random(seed), joined()
    messages = [Noticed(number, "x" * random.choice((0, 10, 3000))) for number in range(60)]
    for end in ends:
        end.carry = lambda: [random.random() ** 4 for _ in range(random.choice((0, 1, 1, 1, 2)))]
    for message in messages:
        for end in ends:
            end.link.send(message)
        await asyncio.sleep(random.choice((0, 0.1)))
    await asyncio.sleep(120)
    assert all(end.received == messages and end.link.is_idle for end in ends)
    assert max(len(frame.data) for frame in ends[0].sent) == 800


async def test_one_turn_makes_one_frame_and_an_idle_link_is_silent(cluster):
    one, other = joined()
    one.link.send(Noticed(1, "a")), one.link.send(Noticed(2, "b"))
    await asyncio.sleep(10)
    assert [frame.number for frame in one.sent + other.sent] == [1, 0]


async def test_little_piles_up_for_a_receiver_that_is_frozen(cluster):
    one, other = joined(1024 * 1024)
    one.carry = list
    one.link.send(Noticed(1, "x" * 20_000_000))
    await asyncio.sleep(20)
    assert sum(len(frame.data) for frame in one.sent) < 10_000_000
    one.carry = lambda: [0.001]
    await asyncio.sleep(3)
    assert [len(each.text) for each in other.received] == [20_000_000]


async def test_giving_up_returns_what_was_not_acknowledged_and_starts_a_new_stream(cluster):
    one, other = joined()
    one.link.send(Noticed(1, "arrives"))
    await asyncio.sleep(1)
    one.carry = list
    one.link.send(Noticed(2, "x" * 2000))
    await asyncio.sleep(0.1)
    first_piece, *later_pieces = one.sent[1:]
    other.receive(first_piece)
    one.link.send(Noticed(3, "not sealed yet"))
    assert [each.session for each in one.link.give_up()] == [2, 3]
    one.carry = lambda: [0.001]
    one.link.send(Noticed(4, "arrives"))
    await asyncio.sleep(1)
    for late in later_pieces:
        other.receive(late)
    assert [each.session for each in other.received] == [1, 4] and one.link.is_idle


async def test_a_batch_that_is_not_valid_does_not_block_the_next(cluster):
    one, other = joined()
    with pytest.raises(DecodeError):
        other.receive(Frame("node-1", 1, 1, b"\xc1", False, (0, 0)))
    for number in (1, 2):
        one.link.send(Noticed(number, ""))
        await asyncio.sleep(0.1)
    assert other.received == [Noticed(2, "")]
