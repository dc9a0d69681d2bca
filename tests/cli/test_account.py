import pytest

from db.sqlite_file import open_database
from server.accounts.passwords import is_right_password
from server.cli.main import main


@pytest.fixture
def account(harness, bob, capsys):
    """Runs the call on a database in which Bob and a network are banned."""
    ada = harness.join("Ada", "admin")
    ada.type("@ban bob", "@ban 203.0.113.0/24")
    harness.crash()

    def account(*words, status=0):
        assert main(["account", "--db", str(harness.folder / "game.db"), *words]) == status
        return "".join(capsys.readouterr()).strip()

    return account


def test_recovering_an_admin_and_lifting_bans(harness, account):
    assert account("list").endswith("Bob: player\n203.0.113.0/24 is banned.\nbob is banned.")
    assert account("admin", "BOB") == "You made Bob an admin."
    assert account("unban", "203.0.113.9/24") == "You unbanned 203.0.113.0/24."
    password = account("password", "bob").rpartition(" ")[2]
    harness.crash()
    bob = harness.join("Bob")
    assert is_right_password(harness.game.accounts.of(bob.player).password_hash, password)
    assert bob.room == "yard" and bob.type("@bans") == "Nobody is banned or muted."
    assert "The operator made Bob an admin" in bob.type("@log") and password not in bob.type("@log")


def test_mistakes_are_named(harness, account):
    assert "nobody is called 'bobb'. Did you mean 'bob'?" in account("admin", "bobb", status=1)
    assert "not banned" in account("unban", "ann", status=1)
    assert "taken" in account("rename", "bob", "Ann", status=1)
    absent = harness.folder / "typo.db"
    assert "there is no database" in account("list", "--db", str(absent), status=1) and not absent.exists()


def test_nothing_is_changed_under_a_server(harness, account):
    with open_database(harness.folder / "game.db"):
        assert "nothing was changed; stop that server first" in account("delete", "bob", status=1)
    assert "Bob" in account("list")
