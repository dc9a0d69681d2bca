"""Long answers are shown a screenful at a time."""

import pytest

from server.world.hooks import Settled
from tests.support.network import lines_of

WINDOW_80_BY_12 = b"\xff\xfb\x1f\xff\xfa\x1f\x00\x50\x00\x0c\xff\xf0"
LONG = "help ap letters"


@pytest.fixture
def join(network):
    return lambda name="Ann": network.login(name=name, first=WINDOW_80_BY_12)


async def test_it_follows_the_window_or_the_setting_and_is_off_without_either(network, join):
    plain, small = await network.login(), await join("Bob")
    assert b"more lines" not in await plain.type(LONG)
    assert b"more lines" in await small.type(LONG)
    assert b"more lines" not in await small.send(b"set pager off\r\n", b"help ap letters\r\n")
    assert b"more lines" in await plain.send(b"set pager 12\r\n", b"help ap letters\r\n")


@pytest.mark.parametrize("more", ["", " ", "more", "MORE"])
async def test_no_line_is_lost_and_every_screenful_fits(network, join, more):
    whole, ann = lines_of(await (await network.login(name="Bob")).type(LONG))[:-1], await join()
    pages = [lines_of(await ann.type(LONG))[:-1]]
    while "more lines" in pages[-1][-1]:
        pages.append(lines_of(await ann.type(more))[:-1])
    assert len(pages) > 2 and all(len(page) < 12 for page in pages)
    assert [line for page in pages for line in page if "more lines" not in line] == whole
    assert lines_of(await ann.type("")) == ["> "]


async def test_another_command_is_done_and_drops_the_rest(join):
    ann = await join()
    await ann.type(LONG)
    assert lines_of(await ann.type("i")) == ["You are carrying nothing.", "> "]
    assert b"There is no more." in await ann.type("more")


async def test_screenfuls_keep_their_place_among_other_output_of_the_same_batch(network, join):
    ann, bob = await join(), await join("Bob")
    ann.take()
    for client, line in ((bob, "say one"), (ann, LONG), (bob, "say two"), (ann, ""), (bob, "say three")):
        client.protocol.data_received(f"{line}\r\n".encode())
    await network.settle()
    marks = [
        line[:12] if "says" in line else "more"
        for line in lines_of(ann.take())
        if "says" in line or "more lines" in line
    ]
    assert marks == ['Bob says, "o', "more", 'Bob says, "t', "more", 'Bob says, "t']


@pytest.mark.parametrize(("width", "height"), [(20, 5), (33, 9), (80, 6)])
@pytest.mark.parametrize("word", ["incomprehensible ", "漢字", "😀 ok "])
async def test_a_tall_paragraph_is_cut_into_screenfuls_that_fit(network, width, height, word):
    ann = await network.login()
    await ann.send(f"set width {width}\r\ndescribe {word * (900 // len(word) // 2)}\r\n".encode())
    whole = lines_of(await ann.type("look me"))[:-1]
    await ann.type(f"set pager {height}")
    pages = [lines_of(await ann.type("look me"))]
    while ann.session.screen.pager.unread:
        pages.append(lines_of(await ann.type("")))
    assert len(pages) > 1 and max(map(len, pages)) <= height
    assert "".join("\n".join(page[:-1]).partition("[")[0] for page in pages) == "\n".join(whole)


async def test_mail_is_paged_though_each_letter_is_a_message(network, join):
    ann, bob = await join(), await join("Bob")
    for number in range(5):
        await bob.type(f"mail ann {'words ' * 40}{number}")
    assert len(first := lines_of(await ann.type("mail"))) == 12 and "more lines" in first[-2]
    assert lines_of(await ann.type(""))[0].startswith("  words")


async def test_a_drawing_is_never_cut(network):
    ann = await network.login()
    await ann.send(b"north\r\n", b"set pager 5\r\n")
    assert len(drawing := lines_of(await ann.type("map"))) > 5 and "more lines" not in "".join(drawing)


async def test_a_line_that_is_refused_leaves_the_rest_to_be_read(join):
    ann = await join()
    await ann.type(LONG)
    assert b"Unknown command" in await ann.type("xyzzy") and b"more lines" in await ann.type("")


async def test_an_answer_is_paged_whatever_its_events_tell_after_it(network, join):
    ann = await join()
    observer = network.harness.world.hooks.observer
    observer.settle = lambda: network.harness.world.tell(ann.session.player, "Later.") or Settled()
    assert lines_of(await ann.type(LONG))[-2] == "Later." and ann.session.screen.pager.unread
