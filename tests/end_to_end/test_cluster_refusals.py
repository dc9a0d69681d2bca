"""Each mistake in setting a cluster up gets one line, which has no password. NATS and PostgreSQL are real."""

import asyncio
import logging
import socket

import pytest

from bench.cluster_servers import nats_server
from db.node_store import LOBBY, Claim
from db.opening import locate, open_zone_locks
from server.cli.main import main
from tests.support.databases import opened, psql
from tests.support.real_cluster import SOUND, write_certificates
from tests.support.worlds import room, write

PORT = Claim(frozenset({"port", LOBBY}), is_whole=False)


@pytest.fixture
def nats(tmp_path):
    with nats_server(tmp_path) as server:
        yield server


@pytest.fixture
def refusal(tmp_path, monkeypatch, capsys, caplog):
    """All that a call prints as it gives up."""

    def refusal(*args):
        assert main([*map(str, args)]) == 1
        out, err = capsys.readouterr()
        assert not out and err.count("\n") == 1 and "sesame" not in err, out + err
        assert not [record for record in caplog.records if record.levelno >= logging.WARNING]
        return err

    monkeypatch.chdir(write(tmp_path, {f"rooms/{name}": text for name, text in SOUND.items()}))
    monkeypatch.setattr("server.cli.process._STOP_SIGNALS", [])
    monkeypatch.setattr("server.cli.process.start_logging", lambda: None)
    monkeypatch.setattr("gc.disable", lambda: None)
    return refusal


@pytest.fixture
def node(refusal, nats):
    return lambda *flags: refusal("node", "--nats", nats.url, "--rooms", "rooms", *flags)


@pytest.fixture
def gateway(refusal, tmp_path):
    def gateway(url, **settings):
        lines = [f'{key} = "{value}"' for key, value in {"url": url, **settings}.items()]
        (tmp_path / "gateway.toml").write_text("\n".join(["[nats]", *lines]))
        return refusal("gateway", "--port", 0, "--config", "gateway.toml")

    return gateway


@pytest.mark.parametrize(
    "url",
    [
        "127.0.0.1:4222",
        "http://ann:sesame@127.0.0.1:4222",
        "nats://ann:sesame@",
        "nats://ann:sesame@127.0.0.1:99999",
        "nats://ann:open,sesame@127.0.0.1:4222",
        "nats://127.0.0.1:1/sesame@127.0.0.1:4222",
        "nats://ann:sesame@[::1:4222",
    ],
)
def test_a_wrong_url_of_nats(gateway, url):
    assert "a URL of NATS looks like nats://HOST:4222" in gateway(url)


def test_nats_or_the_database_is_not_named(refusal, node, tmp_path):
    assert "say where NATS is" in refusal("gateway", "--port", 0)
    assert "say where NATS is" in refusal("node", "--rooms", "rooms", "--db", "game.db")
    assert "say where the game is kept" in node()
    assert not list(tmp_path.glob("*.db"))


def test_nats_is_down(gateway, node, nats):
    nats.kill()
    down = f"cannot connect to NATS at {nats.url}: the connection was refused; is NATS running there?"
    assert down in gateway(nats.url.replace("//", "//ann:sesame@")) and down in node("--db", "game.db")


def test_nats_is_frozen(gateway, nats, monkeypatch):
    monkeypatch.setattr("server.cluster.nats_bus._SECONDS_TO_CONNECT", 0.2)
    nats.freeze()
    assert "it did not answer in time" in gateway(nats.url)


async def test_something_else_answers(gateway):
    def greet(_, writer):
        writer.write(b"Welcome!\r\n")
        writer.close()

    async with await asyncio.start_server(greet, "127.0.0.1", 0, family=socket.AF_INET) as other:
        url = f"nats://127.0.0.1:{other.sockets[0].getsockname()[1]}"
        assert "what answers there is not NATS" in await asyncio.to_thread(gateway, url)


@pytest.mark.parametrize(
    ("settings", "credentials", "why"),
    [
        ("authorization {user: ann, password: other}", "ann:sesame@", "refused the user's name, password or token"),
        ("authorization {token: other}", "sesame@", "refused the user's name, password or token"),
        ("authorization {token: other}", "", "refused the user's name, password or token"),
        ("authorization {users: [{user: ann, password: sesame, permissions: {publish: x}}]}", "ann:sesame@", "publish and subscribe to interspace.>"),
        ("authorization {users: [{user: ann, password: sesame, permissions: {subscribe: x}}]}", "ann:sesame@", "publish and subscribe to interspace.>"),
        ("max_payload: 1000", "", "its max_payload is 1,000 bytes, and 4,096 are needed"),
    ],
)  # fmt: skip
def test_nats_does_not_allow_it(gateway, tmp_path, settings, credentials, why):
    (tmp_path / "nats.conf").write_text(settings)
    with nats_server(tmp_path, "--config", "nats.conf") as nats:
        assert why in gateway(f"nats://{credentials}127.0.0.1:{nats.port}")


def test_certificates(gateway, nats, tmp_path):
    write_certificates(tmp_path), write_certificates(tmp_path / "other")
    assert "it does not offer TLS" in gateway(f"tls://ann:sesame@127.0.0.1:{nats.port}")
    assert "it does not offer TLS" in gateway(nats.url, ca="ca.pem")
    flags = ["--tlscert", "server.pem", "--tlskey", "server-key.pem", "--tlsverify", "--tlscacert", "ca.pem"]
    with nats_server(tmp_path, *flags) as secure:
        url = f"tls://ann:sesame@127.0.0.1:{secure.port}"
        assert "its certificate is not trusted" in gateway(url)
        assert "its certificate is not trusted" in gateway(secure.url)
        assert "its certificate is not trusted" in gateway(url, ca="other/ca.pem")
        assert "see nats.certificate" in gateway(url, ca="ca.pem")
        assert "see nats.certificate" in gateway(
            url, ca="ca.pem", certificate="other/server.pem", key="other/server-key.pem"
        )
        assert "(nowhere.pem): No such file" in gateway(url, ca="nowhere.pem")
        assert "a key that fits" in gateway(url, certificate="server.pem", key="other/server-key.pem")
        assert "nats.key needs its certificate" in gateway(url, key="server-key.pem")


def test_the_database_cannot_be_opened(node, postgres, guarded_url):
    assert "URL is wrong" in node("--db", guarded_url.replace("postgresql", "postgress"))
    assert "refused the user's name or password" in node("--db", guarded_url.replace("sesame", "sesame2"))
    assert "make it with createdb" in node("--db", f"{guarded_url}&dbname=typo")
    assert "is PostgreSQL running there?" in node("--db", f"{guarded_url}&host={postgres.folder}/data")
    psql(postgres, guarded_url, "CREATE TABLE recipes (name text)")
    assert "is not an Interspace database" in node("--db", guarded_url)


def test_zones_that_cannot_be_served(node, tmp_path, postgres_url):
    assert "has no zone 'isel'. Did you mean 'isle'?" in node("--db", postgres_url, "--zones", "isel")
    assert "a SQLite file serves one node" in node("--db", "game.db", "--zones", "isle")
    gate = room("Quay", '\n[exits.east]\nto = "isle/shore"\ndoor = "gate"')
    write(tmp_path, {"rooms/port/quay.toml": gate})
    for zone in ("port", "isle"):
        assert "door" in (line := node("--db", postgres_url, "--zones", zone)) and "one node" in line


async def test_a_second_node_on_a_sqlite_file(node, tmp_path):
    async with open_zone_locks(tmp_path / "game.db", sync=False):
        line = await asyncio.to_thread(node, "--db", "game.db")
    assert "is in use" in line and "a SQLite file serves one node" in line


async def test_a_database_that_nodes_use(node, refusal, postgres, guarded_url, monkeypatch):
    monkeypatch.setattr("server.cluster.node.standby._OVERLAP_SECONDS", 0)
    monkeypatch.setattr("db.postgres_connection._LOCK_WAIT", "10ms")
    async with open_zone_locks(locate(guarded_url), sync=True) as locks:
        store = await locks.take(PORT)
        for call in (
            ["--rooms", "rooms", "--port", 0, "--db", guarded_url],
            ["copy", guarded_url, "copy.db"],
            ["account", "list", "--db", guarded_url],
        ):
            assert "is in use by the nodes of a cluster" in await asyncio.to_thread(refusal, *call)
        for zones in (["--zones", "port,isle"], []):
            assert "another node already serves port," in await asyncio.to_thread(
                node, "--db", guarded_url, *zones
            )
        psql(postgres, guarded_url, "UPDATE alembic_version SET version_num = '0010'")
        assert "in use by an older version" in await asyncio.to_thread(node, "--db", guarded_url)
        psql(postgres, guarded_url, "UPDATE alembic_version SET version_num = '9999'")
        assert "from a newer version of Interspace" in await asyncio.to_thread(node, "--db", guarded_url)
        await store.close()


async def test_a_database_that_a_single_server_uses(node, guarded_url, monkeypatch):
    monkeypatch.setattr("db.postgres_zone_locks._TRIES", 1)
    async with opened(guarded_url):
        assert "is in use by a single server" in await asyncio.to_thread(node, "--db", guarded_url)


@pytest.mark.parametrize("call", ["gateway", "node"])
def test_the_extra_is_not_installed(refusal, monkeypatch, call):
    monkeypatch.setattr("server.cli.process.find_spec", lambda name: None)
    assert "needs the extra interspace[cluster]" in refusal(call)
