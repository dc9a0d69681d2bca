"""What an operator relies on: ports, TLS, signals, the log and backups."""

import asyncio
import logging
import re
import signal
import socket
import sqlite3
import ssl
import tomllib
from contextlib import ExitStack, closing

import pytest
import trustme

from server.cli.logs import Formatter
from server.cli.main import main
from server.cli.settings import Settings
from tests.support.live import PASSWORD, PATIENCE, ROOT, cli
from tests.support.worlds import MANOR, write


def certify(folder):
    """Writes cert.pem and key.pem, and gives the context of a client that trusts them."""
    authority, context = trustme.CA(), ssl.create_default_context()
    issued = authority.issue_cert("127.0.0.1")
    issued.cert_chain_pems[0].write_to_path(folder / "cert.pem")
    issued.private_key_pem.write_to_path(folder / "key.pem")
    authority.configure_trust(context)
    return context


def ask_over_tls(port, context, data):
    raw = socket.create_connection(("127.0.0.1", port), PATIENCE)
    with context.wrap_socket(raw, server_hostname="127.0.0.1") as client, client.makefile("rb") as answer:
        client.sendall(data)
        return answer.read()


async def test_tls_shares_the_game_and_its_limits_and_takes_a_renewed_certificate(live):
    context = certify(live.folder)
    live.configure(
        "[tls]\ncertificate = 'cert.pem'\nkey = 'key.pem'\n[web]\nhttps = true\n"
        "[limits]\nconnections_per_address = 2\n[listing]\ncontact = 'us@example.org'"
    ).start()
    assert list(live.urls) == ["https", "telnets", "telnet"]
    port, ann = live.port_of("telnets"), await live.login("create", "Ann")
    visit = b"\xff\xfd\x46\xff\xfd\x56create Bob %b\nsay hi\nquit\n" % PASSWORD.encode()
    answer = ask_over_tls(port, context, visit)
    assert b"About Yard" in answer and b"\xff\xfc\x56" in answer  # no compression under encryption
    assert b"\1TLS\2%d\1" % port in answer and b"\1CONTACT\2us@example.org" in answer
    await ann.expect('Bob says, "hi"')
    health = b"GET /healthz HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n"
    assert ask_over_tls(live.port_of("https"), context, health).endswith(b"\r\n\r\nok\n")

    with socket.create_connection(("127.0.0.1", port)) as plain:
        plain.sendall(b"this client does not speak TLS\r\n")
    (live.folder / "cert.pem").write_text("half written")
    assert ask_over_tls(port, context, b"quit\n") and "old certificate stays" in live.log
    while "too many" in await (await live.connect()).ask("", "."):
        await asyncio.sleep(0.05)  # until the server has seen the last one close
    assert b"too many connections" in ask_over_tls(port, certify(live.folder), b"")


async def test_sockets_that_never_become_sessions_are_limited_too(live):
    certify(live.folder)
    live.configure("[tls]\ncertificate = 'cert.pem'\nkey = 'key.pem'\n[limits]\nconnections_per_address = 1")
    live.start()
    with ExitStack() as stack:
        for scheme, refused in (("telnets", b""), ("http", b"HTTP/1.1 429")):
            address = ("127.0.0.1", live.port_of(scheme))
            *silent, extra = [
                stack.enter_context(socket.create_connection(address, PATIENCE)) for _ in range(32)
            ]
            assert extra.recv(12) == refused
            silent[-1].setblocking(False)
            with pytest.raises(BlockingIOError):
                silent[-1].recv(1)
        await live.login("create", "Ann")


@pytest.fixture
def refusal(tmp_path, monkeypatch, capsys):
    """What a server that does not start says."""

    def refusal(*args):
        assert main([*map(str, args)]) == 1
        out, err = capsys.readouterr()
        assert not out and err.count("\n") == 1 and not (tmp_path / "interspace.db").exists()
        return err

    monkeypatch.chdir(write(tmp_path, {f"rooms/{name}": text for name, text in MANOR.items()}))
    monkeypatch.setattr("gc.disable", lambda: None)  # or it would stay off for all later tests
    monkeypatch.setattr("server.cli.process._STOP_SIGNALS", [])
    monkeypatch.setattr("server.cli.process.start_logging", lambda: None)
    return refusal


def test_a_telnet_port_that_is_taken_is_refused(refusal):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "already in use" in refusal("--rooms", "rooms", "--port", taken.getsockname()[1], "--no-web")


@pytest.mark.parametrize(("name", "why"), [("notes.db", "damaged"), ("x" * 300, "name too long")])
def test_a_database_that_cannot_be_opened_is_refused(tmp_path, refusal, name, why):
    (tmp_path / "notes.db").write_text("not a database " * 100)
    assert why in refusal("--rooms", "rooms", "--port", 0, "--db", name)


def test_a_web_port_that_is_taken_is_named_with_the_ways_out(refusal):
    for _ in range(20):  # the port below may be taken as well
        with socket.create_server(("127.0.0.1", 0)) as taken:
            port = taken.getsockname()[1]
            if "web port" in (said := refusal("--rooms", "rooms", "--port", port - 1)):
                break
    assert said == (
        f"interspace: port {port} on 127.0.0.1 is already in use, and is needed as the web port "
        "(the telnet port plus 1); choose another with --web-port, or pass --no-web\n"
    )


@pytest.mark.parametrize(
    ("settings", "why"),
    [
        ("[tls]\nport = 0", "TLS needs a certificate"),
        ("[web]\nhttps = true", "TLS needs a certificate"),
        ("[tls]\ncertificate = 'absent.pem'", "cannot read absent.pem: No such file"),
        ("[tls]\ncertificate = 'cert.pem'", "cert.pem must hold a certificate and cert.pem its key"),
        ("[tls]\ncertificate = 'cert.pem'\nkey = 'rooms/key.pem'", "is not that of the certificate"),
        ("[web]\nproxys = []", "c.toml:2: unknown key 'web.proxys'. Did you mean 'proxies'?"),
        ("[web]\nproxies = ['nginx']", "c.toml:2: each entry of 'web.proxies' must be an IP address"),
        ("[web]\norigins = ['example.org']", "must be a scheme and a host"),
        ("[web]\nmetrics_token = 'short'", "must be 16 to 200"),
        ("[web]\nport = 70000", "'web.port' must be at most 65,535"),
    ],
)
def test_faulty_settings_are_refused(tmp_path, refusal, settings, why):
    certify(tmp_path), certify(tmp_path / "rooms")
    (tmp_path / "c.toml").write_text(settings)
    assert why in refusal("--rooms", "rooms", "--port", 0, "--config", "c.toml")


def test_the_settings_for_hosting_are_valid_and_suit_the_unit():
    (shown,) = re.findall(
        r"(?ms)^```toml hosting\n(.*?)^```", (ROOT / "docs/operators/hosting.md").read_text()
    )
    settings = Settings.model_validate(tomllib.loads(shown))
    unit = dict(re.findall(r"(?m)^(\w+)=(.*)", (ROOT / "deploy/interspace.service").read_text()))
    assert settings.shutdown_seconds + 10 <= int(unit["TimeoutStopSec"])
    assert settings.db.startswith(f"/var/lib/{unit['StateDirectory']}/")


async def test_a_signal_gives_notice_and_a_second_one_stops_at_once(live):
    ann = (
        await live.configure("shutdown_seconds = 600\n[web]\nenabled = false").start().login("create", "Ann")
    )
    assert list(live.urls) == ["telnet"]
    live.process.send_signal(signal.SIGTERM)
    await ann.expect("The server shuts down in 10 minutes.")
    await ann.ask("north", "Hall")
    live.process.send_signal(signal.SIGTERM)
    assert "Goodbye" in await ann.read_to_end() and live.process.wait(PATIENCE) == 0


def test_no_text_can_forge_a_line_of_the_log():
    forged = "\n2030-01-01T00:00:00Z INFO forged\r\x1b[2K\x85\u2028"
    record = logging.LogRecord("server", logging.INFO, "", 0, "said %s", (forged,), None)
    record.exc_info = (ValueError, ValueError(forged), None)
    first, *rest = Formatter().format(record).splitlines()
    assert first.endswith(r"Z INFO said \n2030-01-01T00:00:00Z INFO forged\r\x1b[2K\x85\u2028")
    assert len(rest) == 2 and all(line.startswith("  | ") and line.isprintable() for line in rest)


async def test_a_backup_taken_in_play_can_be_restored(live):
    ann = await live.start().login("create", "Ann")
    await ann.ask("ap M(take key)t(off)*(FBw(5))", "off")
    reading = asyncio.create_task(ann.read_to_end())
    done = await asyncio.to_thread(cli, "backup", "copy.db", cwd=live.folder)
    assert done.stdout == "Copied interspace.db to copy.db, with 1 account.\n"
    assert [(path.name, path.stat().st_mode & 0o777) for path in live.folder.glob("*copy*")] == [
        ("copy.db", 0o600)
    ]
    await live.login("create", "Late")
    live.kill()
    await reading

    for path in live.folder.glob("interspace.db*"):
        path.unlink()
    (live.folder / "copy.db").rename(live.folder / "interspace.db")
    ann = await live.start().login("connect", "Ann")
    await ann.expect("Your program goes on.")
    await ann.ask("i", "You are carrying an iron key.")
    await live.login("create", "Late")


@pytest.mark.parametrize(
    ("args", "why"),
    [
        (["copy.db"], "there is no database interspace.db"),
        (["game.db", "--db", "game.db"], "game.db exists already"),
        (["notes.db", "--config", "c.toml"], "notes.db exists already"),
        (["game.db-wal", "--db", "game.db"], "would be taken for part of a database"),
        (["no/copy.db", "--db", "game.db"], "cannot write no/copy.db"),
        (["copy.db", "--db", "notes.db"], "file is not a database"),
        (["copy.db", "--db", "other.db"], "other.db is not an Interspace database"),
    ],
)
def test_a_backup_that_fails_leaves_nothing_and_overwrites_nothing(harness, tmp_path, refusal, args, why):
    harness.crash()
    write(tmp_path, {"notes.db": "my notes " * 100, "c.toml": "db = 'game.db'"})
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.execute("CREATE TABLE recipes (name)")
    before = {path: path.is_file() and path.read_bytes() for path in tmp_path.iterdir()}
    assert why in refusal("backup", *args)
    assert {path: path.is_file() and path.read_bytes() for path in before} == before
    assert not [*tmp_path.glob("copy*"), *tmp_path.glob(".backup*")]
