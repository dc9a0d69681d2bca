"""What real telnet clients send, and what they must get."""

import random
import re
import weakref
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from wcwidth import wcswidth

from server.content.garbage_collection import collector_paused
from server.gateway.telnet import rendering
from server.text.wrapping import wrap
from tests.support.live import PASSWORD
from tests.support.network import lines_of

GA, EOR = b"\xff\xf9", b"\xff\xef"
DO_MCCP, MCCP_BEGINS = b"\xff\xfd\x56", b"\xff\xfa\x56\xff\xf0"
SAID_HI = b'You say, "hi"\r\n> ' + GA


def window(width):
    return b"\xff\xfb\x1f\xff\xfa\x1f" + width.to_bytes(2).replace(b"\xff", b"\xff\xff") + b"\x00\x18\xff\xf0"


def terminal(*names):
    return b"\xff\xfb\x18" + b"".join(b"\xff\xfa\x18\x00" + name + b"\xff\xf0" for name in names)


def charset(name):
    return b"\xff\xfd\x2a\xff\xfa\x2a\x02" + name + b"\xff\xf0"


@pytest.mark.parametrize(
    "packets",
    [
        [b"say hi\n"],
        [b"say hi\r\n"],
        [b"say hi\r\0"],
        [b"say hi\r", b"\n"],
        [b"say hi\r", b"\0"],
        [b"\0", b"say hi\r"],
        [b"say h", b"x", b"\x08", b"i", b"\r\n"],
        [b"\x7f", b"say hx", b"\x7f", b"i\n"],
        [b"say h\xc3", b"\xa9", b"\x08", b"i\n"],
        [b"oops\x15say\thx\xff\xf7i\n"],
        [b"say \x1b[Ah\x07\xc2\x9b\xe2\x80\xaei\n"],
        [b"say h\xff\xf1\xff\xf0i\n"],
        [b"say h\xff\xfa\x1f\x00\xff\xf0i\n"],
        [b"\xff\xfa\xc9" + b"j" * 300_000, b"\xff\xf0say hi\n"],
        [b"\xff\xfa\x18" + b"j" * 300_000, b"\r\n", b"say hi\n"],
    ],
    ids=lambda packets: repr(packets)[:40],
)
async def test_these_all_make_one_command(network, packets):
    client = await network.login()
    answer = await client.send(*packets)
    assert answer.removeprefix(b"> " + GA) == SAID_HI and (answer == SAID_HI or b"\r\n" in packets)


async def test_a_subnegotiation_can_be_split_anywhere(network):
    client = await network.login()
    for cut in range(1, 20):
        stream = b"say h" + window(255 + cut % 2) + b"i\r\n"
        assert await client.send(stream[:cut], stream[cut:]) == SAID_HI
        assert client.session.screen.terminal.width == 255 + cut % 2


async def test_a_login_glued_to_negotiation_keeps_its_order(network):
    first = window(70) + b"\xff\xfd\x03" + f"create Ann {PASSWORD}\r\nnorth\r\nsay hi\r\n".encode()
    answer = (await network.connect(first=first)).take()
    assert answer.index(b"About Yard") < answer.index(b"About Hall") < answer.index(b'"hi"')
    assert b"\xff\xfc\x03" in answer  # refusing SGA keeps the client in line mode


async def test_a_silent_client_gets_a_plain_banner_at_once(network):
    banner = (await network.connect()).take()
    assert b"Welcome to Manor.\r\n" in banner and banner.endswith(b"Name: " + GA) and b"\x1b" not in banner


@pytest.mark.parametrize(("asked", "width"), [(255, 255), (0, 80), (1, 20), (40, 40)])
async def test_text_wraps_to_the_window(network, asked, width):
    client = await network.login(first=window(asked))
    assert max(map(len, lines_of(await client.type("say " + "x" * 600)))) == width


@pytest.mark.parametrize("text", ["漢字かな" * 30, "e\u0301" * 100, "a 漢 ❤\ufe0f " * 20])
async def test_no_line_is_wider_than_the_window_in_cells(network, text):
    client = await network.login(first=window(40))
    lines = lines_of(await client.type(f"emote {text}"))[:-1]
    assert 38 <= max(map(wcswidth, lines)) <= 40
    assert "".join(lines).replace(" ", "") == "Ann" + text.replace(" ", "")


@given(st.text(" ab漢\u0301", max_size=120), st.integers(20, 40))
def test_wrapping_loses_only_spaces(text, width):
    rows = wrap(text, width)
    assert all(wcswidth(row) <= width for row in rows)
    assert "".join(rows).replace(" ", "") == text.replace(" ", "")


def test_wrapping_breaks_between_words_and_keeps_an_indent():
    assert wrap("  one two three four five six", 20) == ["  one two three four", "  five six"]


@pytest.mark.parametrize(
    ("names", "code"),
    [
        ([], None),
        ([b"DUMB"], None),
        ([b"XTERM"], b"1;34"),
        ([b"XTERM-256COLOR"] * 3, b"1;38;5;31"),
        ([b"MUDLET", b"ANSI-TRUECOLOR"], b"1;38;2;27;140;168"),
        ([b"MUDLET", b"ANSI-TRUECOLOR", b"MTTS 2349"], b"1;38;2;27;140;168"),
        ([b"NEWCLIENT", b"UNKNOWN", b"MTTS 5"], b"1;34"),
        ([b"TINTIN++", b"XTERM", b"MTTS 15"], b"1;38;5;31"),
        ([b"TINTIN++", b"XTERM", b"MTTS 4"], None),
    ],
)
async def test_colour_is_as_deep_as_the_client_allows(network, names, code):
    client = await network.login(first=terminal(*names))
    title = (await client.type("look")).partition(b"\r\n")[0]
    assert title == (b"\x1b[%bmYard\x1b[0m" % code if code else b"Yard")


@pytest.mark.parametrize("style", rendering._STYLE_COLOURS)
def test_every_styles_colour_reads_on_dark_and_on_light(style):
    def brightness(rgb):
        linear = [((value / 255 + 0.055) / 1.055) ** 2.4 if value > 10 else value / 3295 for value in rgb]
        return 0.05 + 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    _, index, rgb = rendering._STYLE_COLOURS[style]
    in_the_cube = [(0, 95, 135, 175, 215, 255)[(index - 16) // step % 6] for step in (36, 6, 1)]
    for colour in (brightness(in_the_cube), brightness(bytes.fromhex(rgb))):
        assert brightness([255] * 3) / colour > 3.4 and colour / brightness([30] * 3) > 3.4


async def test_a_screen_reader_gets_words_for_drawings_and_no_broken_lines(network):
    reader = await network.login(first=window(40) + terminal(b"TINTIN++", b"XTERM", b"MTTS 68"))
    assert lines_of(await reader.type("ap t(漢)2(fl"))[1:-1] == [
        "t(漢)2(fl",
        "The place is where it says: (fl",
    ]
    assert f'You say, "{"la " * 40}la"' in lines_of(await reader.type("say " + "la " * 41))
    await reader.type("north")
    assert lines_of(await reader.type("map"))[1:3] == [
        "Hall: here. Exits: north, east, south, west, up.",
        "Yard: 1 south. Exits: north, south.",
    ]
    assert b"here. Exits" not in await (await network.login(name="Bob")).type("map")


async def test_speech_is_shown_as_typed_but_for_control_bytes(network):
    ann, bob = await network.login(), await network.login(name="Bob")
    await ann.type("say \x1b[31m|r{0} %s $n &R \x1b]0;x\x07")
    assert lines_of(bob.take())[1] == 'Ann says, "|r{0} %s $n &R ]0;x"'


async def test_compression_starts_once_is_flushed_each_time_and_ends_cleanly(network):
    client, inflate = await network.login(), zlib.decompressobj()
    assert await client.send(DO_MCCP, DO_MCCP) == MCCP_BEGINS
    for _ in range(3):
        assert inflate.decompress(await client.type("say hi")) == SAID_HI
    assert inflate.decompress(await client.send(b"\xff\xfd\x03")) == b"\xff\xfc\x03"
    inflate.decompress(await client.send(b"\xff\xfe\x56", b"\xff\xfe\x56"))
    assert inflate.eof and inflate.unused_data == b"\xff\xfc\x56"
    assert await client.type("say hi") == SAID_HI
    again = await client.send(DO_MCCP, b"quit\n")
    assert again.startswith(b"\xff\xfb\x56" + MCCP_BEGINS)
    assert b"Goodbye" in zlib.decompress(again.partition(MCCP_BEGINS)[2])


async def test_the_status_is_true_at_the_time_of_asking(network):
    async def ask(packet=b"\xff\xfd\x46"):
        (answer,) = re.findall(rb"\xff\xfa\x46(.*?)\xff\xf0", await crawler.send(packet))
        return dict(pair.decode().split("\2") for pair in answer.split(b"\1")[1:])

    crawler = await network.connect()
    assert b"\xff\xfb\x46" in crawler.unread and b"\xff\xfa" not in crawler.unread
    expected = {
        "NAME": "Manor",
        "PLAYERS": "0",
        "UPTIME": "1000000",
        "ROOMS": "7",
        "AREAS": "2",
        "PORT": "4000",
    }
    assert (await ask()).items() >= expected.items()
    await network.login()
    await network.settle(60)
    network.harness.edit({"world.toml": 'name = "Manor ÿ"\nstart = "manor/yard"'})
    assert (await ask(b"\xff\xfd\x46" * 100)).items() >= (
        expected | {"NAME": "Manor ÿ", "PLAYERS": "1"}
    ).items()


async def test_a_prompt_has_one_mark_and_unasked_output_starts_a_new_line(network):
    ann, bob = await network.login(), await network.login(name="Bob", first=b"\xff\xfd\x19")
    assert await ann.type("say hi") == SAID_HI
    assert bob.take() == b'\r\nAnn says, "hi"\r\n> ' + EOR
    assert await ann.type("") == b"> " + GA


async def test_each_listener_gets_its_own_encoding(network):
    modern, old = await network.login(), await network.login(name="Old")
    plain = await network.login(name="Plain", first=charset(b"US-ASCII"))
    agreed = await network.login(name="Agreed", first=charset(b"ISO-8859-1"))
    assert b'"caf\xe9 \xff\xff"' in await old.send(b"say caf\xe9 \xff\xff\r\n")
    assert '"café ÿ"'.encode() in modern.take()
    await modern.send(b"say \xe2\x80\x9ccaf\xc3", b"\xa9\xe2\x80\x9d \xe6\xbc\xa2\r\n")
    assert b'""caf\xe9" ?"' in old.take() and b'""caf\xe9" ?"' in agreed.take()
    assert b'""cafe" ?"' in plain.take()


@pytest.mark.parametrize(
    ("name", "codec", "words"),
    [
        ("windows-1251", "cp1251", "моя семья"),
        ("KOI8-R", "koi8-r", "СЪЕЗД ёж"),
        ("GB2312", "gbk", "你好"),
        ("Big5", "big5", "許功蓋"),
        ("Shift_JIS", "shift_jis", "ソ表"),
        ("EUC-KR", "euc-kr", "안녕"),
        ("ISO-8859-2", "latin2", "żółć"),
    ],
)
@pytest.mark.parametrize("way", ["accepted", "requested", "setting", "first prompt"])
async def test_a_client_can_choose_a_legacy_encoding(network, name, codec, words, way):
    modern, sent = await network.login(), words.encode(codec).replace(b"\xff", b"\xff\xff")
    first = {
        "accepted": charset(name.encode()),
        "requested": b"\xff\xfb\x2a\xff\xfa\x2a\x01;EBCDIC;US-ASCII;%b\xff\xf0" % name.encode(),
        "first prompt": f"encoding {name}\r\n".encode(),
    }
    old = await network.login(name="Old", first=first.get(way, b""))
    setting = f"set encoding {name}\r\n".encode() * (way == "setting")
    assert b'"%b"' % sent in await old.send(setting + b"say %b\r\n" % sent)
    assert f'"{words}"'.encode() in modern.take()


async def test_an_encoding_from_the_first_prompt_reads_the_password_and_is_kept(network):
    await network.connect(first="encoding cp1251\r\ncreate Ann секретное-слово\r\n".encode("cp1251"))
    again = await network.connect(first="connect Ann секретное-слово\r\n".encode())
    assert b'"\xec\xee\xff\xff"' in await again.send(b"say \xec\xee\xff\r\n")  # 255 is not doubled
    last = await network.connect(first="encoding auto\r\nconnect Ann секретное-слово\r\n".encode())
    assert '"моя"'.encode() in await last.type("say моя")


async def test_mtts_without_utf8_means_ascii_until_the_client_shows_otherwise(network):
    ann, old = await network.login(), await network.login(name="Old", first=terminal(b"MTTS 2"))
    await ann.type("say naïve")
    assert b'"naive"' in old.take() and "ï".encode() in await old.type("say naïve")


@pytest.mark.parametrize("verb", ["say", "emote", "tell bob", "whisper bob", "chat", "mail bob"])
@pytest.mark.parametrize("padding", [" " * 70, "\xa0" * 7, "\u3164\u2800" * 30, "漢" * 9, ".", "\u200b "])
async def test_no_row_of_a_players_words_starts_at_the_margin(network, verb, padding):
    ann, bob = await network.login(), await network.login(name="Bob")
    for width in (20, 31, 80):
        await bob.type(f"set width {width}")
        await ann.type(f"{verb} x" + f"{padding} Root waves." * 8)
        rows = lines_of(bob.take() + await bob.type("mail"))
        assert sum("Root" in row for row in rows) > 1 and not any(row.startswith("Root") for row in rows)


@pytest.mark.parametrize(
    ("writing", "reading"),
    [("describe", "look ann"), ("afk", "finger ann"), ("afk", "tell ann hi"), ("chat", "history")],
)
async def test_nor_does_a_row_of_words_that_are_read_later(network, writing, reading):
    ann, bob = await network.login(), await network.login(name="Bob", first=window(20))
    await ann.type(f"{writing} x" + " Root nods." * 8)
    rows = lines_of(await bob.type(reading))
    assert sum("Root" in row for row in rows) > 1 and not any(row.startswith("Root") for row in rows)


async def test_padding_is_dropped_for_a_client_that_wraps_by_itself(network):
    reader = await network.login(first=terminal(b"MTTS 68"))
    assert lines_of(await reader.type("say a  b" + " \u2003" * 50 + "c"))[0] == 'You say, "a  b c"'


@pytest.mark.parametrize(
    ("sign", "cells"), [("👩🏽‍🚀", 2), ("🇳🇴", 2), ("1️⃣", 2), ("की", 2), ("स्त्री", 4), ("한", 2)]
)
def test_a_grapheme_is_never_parted(sign, cells):
    assert wrap(sign * (40 // cells), 21) == [sign * (20 // cells)] * 2


def test_joined_emoji_push_no_words_past_the_edge_of_a_terminal_that_draws_them_apart():
    crew = "👩\u200d🚀" * 5
    assert wrap(f"{crew} Root waves.", 24, hanging=True) == [crew, "  Root waves."]


def test_signs_that_terminals_draw_wider_than_unicode_says():
    assert len(wrap("a" + "\u093e" * 59, 20)) == len(wrap("👩\u200d" * 30, 20)) == 3
    assert wrap("я" * 20, 20, "gbk") == ["я" * 10] * 2


@pytest.mark.parametrize("option", [b"\0", b"\x18", b"\x19", b"\x1f", b"\x2a", b"\x46", b"\xc9"])
async def test_switching_an_option_off_is_acknowledged_once(network, option):
    client = await network.connect()
    is_theirs = option in b"\x18\x1f"
    on, off, answer = (b"\xfb", b"\xfc", b"\xfe") if is_theirs else (b"\xfd", b"\xfe", b"\xfc")
    for _ in range(2):
        await client.send(b"\xff" + on + option)
        assert await client.send(b"\xff" + off + option) == b"\xff" + answer + option
        assert await client.send(b"\xff" + off + option) == b""


async def test_answers_about_echo_are_told_from_requests(network):
    client, do, dont, wont = await network.connect(), b"\xff\xfd\1", b"\xff\xfe\1", b"\xff\xfc\1"
    await client.send(b"bob\r\n", b"short\r\n", b"bob\r\n")
    assert await client.send(do + dont + do) == b""
    assert await client.send(dont, dont) == wont
    await client.type("")
    assert await client.send(do) == wont


async def test_are_you_there_is_answered_even_while_play_waits(network):
    client = await network.login()
    network.commits_allowed.clear()
    await client.type("north")
    assert await client.send(b"\xff\xf6" * 50) == b"[Yes, the server is here.]\r\n"


async def test_a_line_of_a_megabyte_is_refused_and_the_next_is_heard(network):
    client = await network.login()
    answer = await client.send(b"say " + b"x" * 2**20 + b"\r\nsay hi\r\n")
    assert answer.count(b"too long") == 1 and b"xx" not in answer and answer.endswith(SAID_HI)


async def test_a_long_paste_is_kept_in_order_at_the_command_rate(network):
    client = await network.login()
    first = await client.send(b"".join(b"say %d\r\n" % number for number in range(300)))
    assert first.count(b"You say") == 100 and client.paused
    await network.settle(5.01)
    second = client.take()
    assert second.count(b"You say") == 100
    await network.settle(5.1)
    said = [line for line in lines_of(first + second + client.take()) if "You say" in line]
    assert said == [f'You say, "{number}"' for number in range(300)] and not client.paused


async def test_a_client_that_stops_reading_is_dropped(network):
    talker, stuck = await network.login(), await network.login(name="Stuck")
    stuck.reads = False
    for _ in range(70):
        await talker.type("say " + "x" * 16_000)
        await network.settle(5)
    assert stuck.closed and len(stuck.unread) < 1.1 * 2**20
    assert list(network.harness.world.online) == ["ann"]


async def test_random_bytes_never_break_a_connection(network):
    rng = random.Random(3)
    pieces = [b"\xff"] * 6 + [
        bytes([byte]) for byte in b"\xfa\xfa\xf0\xf0\xfb\xfc\xfd\xfe\0\1\2\6\x12\x18\x1f\x2a\x46\xc9a\n"
    ]
    client = await network.login()
    for _ in range(300):
        await client.send(b"".join(rng.choices(pieces, k=40)))
        await network.settle(5)
    await client.send(b"\0\0\xff\xf0\0\0\xff\xf0\r\n")
    assert b'You say, "hi"' in await client.type("say hi")


async def test_long_answers_are_spread_over_turns(network):
    client = await network.login()
    await client.type("ap s(x)12(Z(#reg))14(iS(#cnt))")
    await network.settle(10)
    assert (await client.send(b"ap\r\n" * 20)).count(b"You face") == 1
    await network.settle(30)
    assert client.take().count(b"You face") == 19


async def test_a_visit_leaves_nothing_for_the_collector(network):
    with collector_paused():
        client = await network.login(first=b"\xff\xfd\xc9")  # with GMCP
        machine = network.harness.game.programs.of(network.harness.world.players["ann"]).machine
        parts = list(
            map(
                weakref.ref,
                (
                    client.session,
                    client.session.screen,
                    client.session.input,
                    client.protocol._negotiation,
                    machine,
                ),
            )
        )
        client.close()
        await network.settle()
        del client.protocol, machine
        assert [part() for part in parts] == [None] * 5


@pytest.mark.parametrize(
    ("line", "answer"),
    [("ap t(Done){}", b"Done"), ("ap on i^{}", b"set."), ("ap save it {}", b"Saved"), ("ap {})", b"nothing")],
)
async def test_a_long_program_is_parsed_in_turns_and_keeps_its_place_in_line(network, line, answer):
    ann = await network.login()
    ann.protocol.data_received(f"{line.format('(i)' * 1000)}\r\nsay next\r\n".encode())
    assert (
        network.harness.game.programs.of(ann.session.player).half_parsed
        and not network.harness.world.journal.pending
    )
    await network.settle(5)
    assert ann.unread.count(answer) == 1 and ann.unread.index(answer) < ann.unread.index(b"You say")
