"""`interspace test` plays and records transcripts, and explains a failure."""

import pytest

from server.cli.main import main
from tests.support.worlds import MANOR, scripted, write

EVERYTHING = """
# Two players, time, a restart and a builder.
< Yard
> take tin
< You take the tin lamp.
! red lamp
Bob> say Hello
< Bob says, "Hello"
bob< You say ... "Hello"
> ap FF
< Hall
< Tower
< Program finished.
wait 0.2
restart
< Tower
> i
< You are carrying a tin lamp.
builder Cy
Cy> @teleport vault
Cy< About   Vault.
> quit
< Goodbye
> look
< Tower
"""


@pytest.fixture
def play(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def play(transcript, *flags, files=()):
        write(tmp_path / "w", {**MANOR, **dict(files), "manor/a.play": transcript})
        return main(["test", "w", *flags]), "".join(capsys.readouterr())

    return play


@pytest.mark.parametrize("flags", [(), ("--socket",)])
def test_every_kind_of_step(play, flags):
    assert play(EVERYTHING, *flags) == (0, "ok w/manor/a.play\n1 transcript: 1 passed, 0 failed\n")


@pytest.mark.parametrize(
    ("transcript", "report"),
    [
        ("> take tin\n< You take the red lamp.", "2: expected 'You take the red lamp.'. Tester was shown:\n    You take the tin lamp.\n"),
        ("> take tin\n> i\n< You take", "3: expected 'You take'."),
        ("> look\n< Exits\n< Yard", "3: expected 'Yard' after the text that was expected before it."),
        ("> take tin\n< tin\n< tin", "3: expected 'tin' after"),
        ("> take tin\n! tin ... lamp", "2: 'tin ... lamp' must not appear, but it did."),
        ("> ap w(3000)t(late)\n! late\nwait 4\n! late", "4: 'late' must not appear"),
        ("> ap w(61000)t(late)\n< late", "2: expected 'late'. Tester was shown nothing."),
        ("> @faults\n< Every file", "2: expected"),
        ("> look", "1: this expects nothing"),
        ("look\n< Yard", "1: 'look' is no step of a transcript. A line starts with"),
        ("restrat\nwait long\n<", "1: 'restrat' is no step of a transcript. Did you mean 'restart'?\nw/manor/a.play:2: wait takes a number of seconds, up to 604,800\nw/manor/a.play:3: < needs"),
    ],
)  # fmt: skip
def test_a_failure_shows_its_line_and_what_came(play, transcript, report):
    status, shown = play(transcript)
    assert status == 1 and f"FAILED w/manor/a.play:{report}" in shown
    assert shown.endswith("1 transcript: 0 passed, 1 failed\n")


@pytest.mark.parametrize("flags", [(), ("--socket",)])
def test_a_script_that_fails_fails_the_test(play, flags):
    files = scripted({"yard": "join *who.say { print nothing; }"})
    status, shown = play("> say hi\n< You say", *flags, files=files)
    assert (
        status == 1 and "a.play:1: meanwhile" in shown and "yard.moge:1:23: 'nothing' is not defined" in shown
    )


def test_recording_fills_in_what_is_open_and_then_passes(play, tmp_path):
    status, shown = play(
        "> take tin\n< You take\n\nBob> ap Ft(there)\n> ap w(2000)t(late)\nwait 3\n", "--record"
    )
    recorded = (tmp_path / "w/manor/a.play").read_text()
    assert status == 0 and shown.startswith("recorded ")
    assert recorded.startswith("> take tin\n< You take\n\nBob> ap Ft(there)\nBob< Hall\nBob< About Hall.\n")
    assert recorded.endswith(
        "Bob< Program finished.\n> ap w(2000)t(late)\nwait 3\n< late\n< Program finished.\n"
    )
    assert play(recorded)[0] == 0


def test_recording_keeps_a_files_encoding_and_line_ends(play, tmp_path):
    assert play("> say Caf\xe9\r\n".encode("utf-16"), "--record")[0] == 0
    recorded = (tmp_path / "w/manor/a.play").read_bytes().decode("utf-16")
    assert recorded == '> say Caf\xe9\r\n< You say, "Caf\xe9"\r\n'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_transcript_as_people_save_it(play, encoding):
    assert play('> say Caf\xe9\r\n\t<\tYou say, "Caf\xe9"'.encode(encoding))[0] == 0


def test_chance_follows_the_seed(play):
    files = scripted({}, {"yard": "[commands]\nroll = 'player.tell(random(1, 1000000));'"})
    rolls = [play("> roll\n< never", "--seed", seed, files=files)[1] for seed in "112"]
    assert rolls[0] == rolls[1] != rolls[2]


def test_a_world_with_no_transcript_does_not_pass(tmp_path, capsys):
    assert main(["test", str(write(tmp_path, MANOR))]) == 1
    assert "there is no .play file" in capsys.readouterr().err
