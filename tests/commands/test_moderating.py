"""What staff can do, and that nobody else can."""

import pytest

from server.accounts.passwords import HASHER
from server.world.refusal import Refusal
from tests.support.harness import COMMANDS, Harness
from tests.support.worlds import MANOR, scripted

PRIVILEGED = sorted(word for word, command in COMMANDS.items() if command.role != "player")
TRAPS = scripted(
    {"yard": "join *who.emote(line) { who.do(line); }"},
    {"yard": '[commands]\nguide = \'player.save_program("M(" + args + ")");\''},
)


@pytest.fixture
def admin(harness):
    return harness.join("Ada", role="admin")


@pytest.mark.parametrize("verb", PRIVILEGED)
def test_a_privileged_command_is_refused_by_every_road(tmp_path, monkeypatch, verb):
    ran = []
    harness = Harness(tmp_path, MANOR | TRAPS)
    spy, run = COMMANDS[verb], harness.game.commands.run
    monkeypatch.setattr(
        harness.game.commands,
        "run",
        lambda command, *args: ran.append(args) if command.function is spy.function else run(command, *args),
    )
    player, admin, line = harness.join(), harness.join("Ada", role="admin"), f"{verb} ann"
    roads = [f"ap M({line})", f"emote {line}", f"guide {line}", "ap run trap"]
    player.type(
        f"ap save trap M({line})", "ap share trap ada", f"alias sly {line}", "sly", line, *roads, wait=1
    )
    admin.type(*roads, wait=1)
    if spy.role == "admin":
        harness.join("Bob", role="builder").type(line, f'@eval player.do("{line}")', wait=1)
    assert not ran
    admin.type(line)
    assert len(ran) == 1


def test_a_builder_is_confined_to_their_zones(harness, admin, bob):
    assert admin.type("@role bob builder farm") == "Bob is now a builder of farm."
    harness.crash()
    ann, bob = harness.join(), harness.join("Bob")
    for line in (
        "@eval 1",
        "@inspect",
        "@reset manor",
        "@tokens manor",
        "@why",
        "@teleport manor/vault",
        "@pause",
    ):
        assert bob.type(line) == "You can build only in farm.", line
    assert bob.type("s", "@eval room.gold = 1", "@eval room.gold") == "1"
    for code in (
        "$.price = 0",
        '$.spawn("manor/key")',
        '$.find("ann")',
        "$.zone.reset()",
        "player.move($)",
        '$.throw("t")',
    ):
        assert "outside the zones" in bob.type(f"@eval {code}".replace("$", 'room.exit("north")')), code
    assert "You can build only" in bob.type("@inspect ann") and bob.room == "field" and ann.room == "yard"


def test_bans_by_account_and_by_address(harness, admin, bob):
    admin.address = "198.51.100.1"
    assert (
        admin.type("@ban bob 2d Rude") == "You banned Bob for 2 days: Rude"
        and "banned for 2 days" in bob.heard()
    )
    assert "admins cannot be banned" in admin.type("@ban 0.0.0.0/0") and "admin" in admin.type("@ban ada")
    admin.type("@ban 192.0.2.77/24")
    harness.crash()
    welcome, bob = harness.game.sanctions.require_unbanned, harness.world.players["bob"]
    with pytest.raises(Refusal, match="That character is banned for 2 days: Rude"):
        welcome("203.0.113.1", bob)
    with pytest.raises(Refusal, match="Your address is banned"):
        welcome("192.0.2.200")
    harness.wait(2 * 86_400)
    admin = harness.join("Ada")
    assert admin.type("@bans") == "192.0.2.0/24 is banned."
    admin.type("@unban 192.0.2.0/24")
    welcome("192.0.2.200", bob)


def test_kick_halt_password_and_the_log(harness, admin, bob):
    bob.type("ap on i^t(x)", "ap *(w(1000))")
    admin.type("@halt bob")
    assert bob.type("ap").startswith("No program is running.\nreg")
    assert admin.type("@kick bob Cool off") and bob.heard() == "An admin has disconnected you: Cool off"
    bob.type("ap *(w(1000))")
    bob.leave()
    password = admin.type("@halt bob", "@password bob").rpartition(" ")[2]
    harness.crash()
    assert HASHER.verify(harness.game.accounts.of(harness.world.players["bob"]).password_hash, password)
    assert "goes on" not in harness.join("Bob").greeting
    acts = [line.partition(": ")[2] for line in harness.join("Ada").type("@log bob").split("\n")]
    assert acts == [
        *("Ada stopped the program of Bob", "Ada kicked Bob: Cool off"),
        *("Ada stopped the program of Bob", "Ada reset the password of Bob"),
    ]
