"""Channels, mail, ignoring, aliases, speedwalks, help and settings."""

import pytest

from server.limits import Limits
from server.social import channels, mail
from tests.support.harness import Harness
from tests.support.worlds import MANOR, scripted


def test_channels_and_their_history(harness, ann, bob):
    ann.play("""
        > ap F
        ...
        Bob> chat Anyone?
        [chat] Bob: Anyone?
        > channel join knitting
        You are on knitting. 'channel knitting WORDS' speaks there.
        > channel knitting Purl.
        [knitting] Ann: Purl.
        Bob> history knitting
        You are not on knitting. Type: channel join knitting
        Bob> channels
        Channels: chat: 2 listening, with you knitting: 1 listening
        Bob> channel join staff
        That channel is for builders and admins.
        > channel leave chat
        You leave chat.
    """)
    assert bob.type("chat Gone?") and ann.heard() == ""
    harness.crash(down_for=120)
    bob = harness.join("Bob")
    assert bob.type("history") == "2 minutes ago [chat] Bob: Anyone?\n2 minutes ago [chat] Bob: Gone?"
    assert bob.type("channel join knitting", "history knitting").endswith("Ann: Purl.")
    assert "not on chat" in harness.join().type("chat Hi")


def test_history_keeps_the_latest(harness, ann):
    ann.type(*(f"chat {number}" for number in range(channels.HISTORY + 5)))
    harness.crash()
    lines = harness.join().type("history").split("\n")
    assert len(lines) == channels.HISTORY and lines[0].endswith("Ann: 5")


def test_reply_and_messages_for_someone_away(harness, ann, bob):
    assert ann.type("reply Eh?") == "Nobody has told you anything yet."
    bob.type("tell ann Psst")
    assert ann.type("r What?") == 'You tell Bob, "What?"'
    bob.leave()
    assert ann.type("r Gone?") == 'Bob is not playing right now.\nYou leave a message for Bob: "Gone?"'
    assert "too many" in ann.type(*["mail bob Again"] * mail.MOST_FROM_ONE)
    harness.crash()
    bob = harness.join("Bob")
    assert "You have 10 messages." in bob.greeting and bob.type("mail").startswith(
        "From Ann, 0 seconds ago: Gone?\n"
    )
    assert bob.type("mail clear", "mail") == "You have no mail."


VOICES = [
    "say a",
    "emote a",
    "tell ann a",
    "whisper ann a",
    "chat a",
    "mail ann a",
    "ap M(say a)",
    "ap share m ann",
]


@pytest.mark.parametrize("line", VOICES)
def test_ignoring_hides_every_voice_and_lasts(harness, ann, bob, line):
    bob.type("ap save m f")
    ann.type("ignore bob")
    harness.crash()
    ann, bob = harness.join(), harness.join("Bob")
    ann.heard()
    bob.type(line, wait=1)
    assert ann.heard() == "" and "Bob" not in ann.type("history") + ann.type("mail") + ann.type("reply x")
    ann.type("unignore bob")
    assert bob.type(line, wait=1) and ann.heard()


@pytest.mark.parametrize("line", [*VOICES, "describe a"])
def test_muting_stops_every_voice_until_its_time_is_up(harness, bob, line):
    ann = harness.join(role="admin")
    bob.type("ap save m f")
    ann.type("@mute bob 10m Shouting")
    assert "You are muted for 10 minutes: Shouting" in bob.type(line, wait=1) and ann.heard() == ""
    harness.wait(600)
    assert "muted" not in bob.type(line, wait=1)


def test_a_description_of_oneself(ann, bob):
    ann.type("describe me as Tall, and {0} %s.")
    assert bob.type("look ann").startswith("Tall, and {0} %s.\n")


def test_aliases(harness, ann):
    ann.play("""
        > alias hi say Hello, $2 and $1$9!
        ...
        > alias say say Ahem:
        ...
        > hi you me
        You say, "Hello, me and you!"
        > say so
        You say, "Ahem: so"
        > alias quit say no
        'quit' cannot be an alias.
        > alias p password old new
        An alias cannot do that.
        > ap M(hi)
        Program paused: Unknown command 'hi'. ...
        > unalias say
        You forget say.
    """)
    assert "too long" in ann.type(f"alias big say {'$*' * 400}", f"big {'x' * 1000}")
    harness.crash()
    assert harness.join().type("alias hi") == "  hi = say Hello, $2 and $1$9!"


def test_a_speedwalk_is_a_program_and_gives_way_to_a_rooms_verb(tmp_path):
    ann = Harness(
        tmp_path, MANOR | scripted({}, {"yard": "[commands]\n2s = 'player.tell(\"Two shillings.\");'"})
    ).join()
    assert ann.type("2s") == "Two shillings." and "Unknown command" in ann.type("sewn")
    assert ann.type("2nsu", wait=3).startswith("Walking with: ap 2FBM(up)\n") and ann.room == "attic"


def test_help_is_searched(ann):
    assert "  help unlock" in ann.type("help search door key") and "help @" not in ann.type(
        "help search zone"
    )
    assert "  help set" in ann.type("help screenreader")


def test_brief_hides_descriptions_only_in_passing(harness, ann):
    assert "takes auto, or a number" in ann.type("set width 5") and "Did you mean 'brief'" in ann.type(
        "set breif on"
    )
    ann.type("set brief on")
    harness.crash()
    ann = harness.join()
    assert ann.type("n").startswith("Hall\nExits") and "About Hall." in ann.type("look")


@pytest.mark.parametrize(
    ("program", "most"), [("*M(say Spam)", 2), ("*(M(take key)M(drop key))", 6), ("P(50)*(FB)", 6)]
)
def test_a_program_cannot_flood_a_room(tmp_path, program, most):
    harness = Harness(tmp_path, MANOR, limits=Limits())
    ann, bob = harness.join(), harness.join("Bob")
    bob.type(f"ap {program}", wait=20)
    assert most * 9 <= len(ann.type("", wait=10).split("\n")) <= most * 10 + 1


@pytest.mark.parametrize(
    "line", ["s", "take key", "give lamp to ann", "open chest", "whisper groom a", "ap save m f"]
)
def test_what_an_ignored_player_does_is_hidden_too(harness, ann, bob, line):
    eve = harness.join("Eve")
    bob.type("take lamp")
    ann.type("ignore bob")
    eve.heard()
    bob.type(line)
    bob.leave()
    assert ann.heard() == "" and "Bob" in eve.heard()


def test_an_ignored_player_cannot_flood_from_behind_a_door(ann, bob):
    bob.type("take key", "n", "unlock door", "open door")
    ann.type("n", "e")
    bob.type("close door")
    assert "door" in ann.heard()
    ann.type("ignore bob")
    bob.type("open door")
    assert ann.heard() == ""


@pytest.mark.parametrize("silence", ["ignore bob", "@mute bob"])
def test_descriptions_and_channel_names_are_words_too(harness, bob, silence):
    ann = harness.join(role="admin")
    bob.type("describe Rude.", "channel join rude")
    assert "Rude." in ann.type("look bob") and "rude" in ann.type("channels")
    ann.type(silence)
    assert "Rude." not in ann.type("look bob") and "rude" not in ann.type("channels")
    assert "rude" in bob.type("channels")


def test_an_offer_to_someone_who_ignores_it_is_answered_as_usual(ann, bob):
    ann.type("ignore bob")
    assert bob.type("ap save m f", "ap share m ann") == "You offer 'm' to Ann."
    assert ann.type("ap list").startswith("You have no macros.")


def test_one_sender_cannot_use_up_the_offers(harness, ann, bob):
    for number in range(6):
        bob.type(f"ap save m{number} f", f"ap share m{number} ann")
    assert harness.join("Eve").type("ap save e f", "ap share e ann") == "You offer 'e' to Ann."


@pytest.mark.parametrize(
    "text",
    [
        'Root tells you, "Hand it over"',
        "Ann gives you a crown.",
        "[chat] Root: I resign",
        "From Root, 2 seconds ago: Hello",
        'The groom says, "Go north"',
        "The server is shutting down.",
    ],
)
def test_a_description_cannot_pass_for_another_line(ann, bob, text):
    bob.type(f"describe {text}")
    assert ann.type("look bob").startswith(f"Bob's description: {text}\n")


def test_mail_is_never_thrown_away_unseen(ann, bob):
    ann.type("mail bob one")
    bob.type("mail")
    ann.type("mail bob two")
    assert bob.type("mail clear") == "You throw away 1 message.\nYou have 1 message. Type 'mail' to read."
    assert bob.type("mail clear").endswith("ago: two\nYou throw away 1 message.")
    assert bob.type("mail") == "You have no mail."
