"""What comes off the bus is what was put on it, or is refused."""

from random import Random

import pytest
from msgspec import DecodeError

from server.cluster.messages import (
    Beat,
    Frame,
    Lines,
    Noticed,
    OtherVersion,
    Passed,
    Shown,
    decode_batch,
    decode_packet,
    encode,
    encode_packet,
    gateway_of,
)
from server.cluster.relay import new_first_session
from server.protocol import GuessedLine, Page, Terminal, TerminalChanged


def carried(message):
    (copy,) = decode_batch(encode([message]))
    return copy


def test_packets_and_messages_come_back_as_they_were():
    for packet in (Beat("node-7", 7, ("", "port")), Frame("gateway-1", 1, 2, b"\0\xff", True, (1, 0))):
        assert encode_packet(decode_packet(encode_packet(packet))) == encode_packet(packet)
    lines = ["say \0é", None, GuessedLine(text="é", raw="\xe9")]
    assert list(carried(Lines(2**62, 1, lines)).lines) == lines
    assert carried(Passed.of(TerminalChanged(1, Terminal(), 24))).open() == TerminalChanged(1, Terminal(), 24)


def test_any_text_that_a_script_can_make_is_sent():
    class Token(str):
        pass

    page = Page(1, [("half \ud800", "plain"), (Token("word"), "plain")], Terminal(), "> ", 0, False)
    assert [text for text, _ in carried(Shown(page, 1, 1)).page.messages] == ["half ?", "word"]
    assert carried(Noticed(1, Token("word"))).text == "word"


def test_another_version_is_told_from_damage():
    with pytest.raises(OtherVersion, match="999"):
        decode_packet((999).to_bytes(2) + encode(Beat("node-1")))


@pytest.mark.parametrize("sender", ["node-1\n", "node.>", "node-", "a b-1"])
def test_a_sender_that_could_not_be_part_of_a_subject_is_refused(sender):
    with pytest.raises(DecodeError):
        decode_packet(encode_packet(Beat(sender)))


@pytest.mark.parametrize("passed", [Passed("Page", {}), Passed("Disconnected", {"session": "one"})])
def test_only_valid_messages_to_the_game_are_opened(passed):
    with pytest.raises(DecodeError):
        carried(passed).open()


def test_damage_raises_only_the_error_that_is_expected():
    random, refused = Random(0), 0
    whole = encode([Noticed(1, "café"), Shown(Page(1, [("a", "plain")], Terminal(), "> ", 0, False), 1, 1)])
    for _ in range(2000):
        data = bytearray(whole)
        data[random.randrange(len(data))] = random.randrange(256)
        try:
            decode_batch(bytes(data))
        except DecodeError:
            refused += 1
    assert refused > 1000


def test_a_sessions_id_names_its_gateway_and_fits_the_database():
    first = new_first_session()
    assert gateway_of(first) == gateway_of(first + 2**32 - 2) != gateway_of(first + 2**32)
    assert first + 2**32 - 2 < 2**63
