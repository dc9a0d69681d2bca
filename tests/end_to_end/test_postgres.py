"""A real server on a real PostgreSQL."""

import asyncio
import signal
import subprocess
import sys

import pytest

from server.cli.main import main
from tests.support.databases import psql, stored
from tests.support.live import PATIENCE, ROOT, cli


async def test_a_crash_of_postgresql_pauses_play_and_loses_nothing(live, postgres, guarded_url):
    live.configure(f'db = "{guarded_url}"')
    ann = await live.start().login("create", "Ann")
    second = cli("--db", guarded_url, "--port", 0, "--rooms", live.folder / "rooms")
    assert second.returncode == 1 and second.stderr.count("\n") == 1 and "in use by another" in second.stderr
    postgres.stop()
    try:
        assert "You take" not in await ann.ask("take key", "play is paused")
        await ann.send("north")
    finally:
        postgres.start()
    assert "You take" in await ann.expect("Hall")
    live.process.terminate()
    assert live.process.wait(PATIENCE) == 0 and "sesame" not in live.log + second.stderr
    saved = await stored(guarded_url)
    assert saved.avatars[0].room == "manor/hall" and "ann" in saved.things[0].holder


async def test_a_server_that_was_replaced_stops(live, postgres, postgres_url):
    live.flags += ["--db", postgres_url]
    ann = await live.start().login("create", "Ann")
    live.process.send_signal(signal.SIGSTOP)
    psql(
        postgres,
        postgres_url,
        "SELECT pg_terminate_backend(pid, 9000) FROM pg_locks WHERE locktype = 'advisory'",
    )
    before = await stored(postgres_url)
    await ann.send("take key")
    live.process.send_signal(signal.SIGCONT)
    text = await ann.read_to_end()
    assert "You take" not in text and "Everything is saved" not in text and "shutting down" in text
    assert await asyncio.to_thread(live.process.wait, PATIENCE) == 1
    assert "opened by another server" in live.log.splitlines()[-1] and await stored(postgres_url) == before


def test_each_mistake_gets_one_line_without_the_password(postgres, guarded_url, tmp_path, capsys):
    (tmp_path / "broken.toml").write_text(f'db = "{guarded_url}')
    for words, why in [
        (["--db", guarded_url.replace("sesame", "sesame2")], "refused the user's name or password"),
        (["--db", f"{guarded_url}&dbname=typo"], '"typo" does not exist; make it with createdb'),
        (["--db", f"{guarded_url}&host={postgres.folder}/data"], "is PostgreSQL running there?"),
        (["--db", f"{guarded_url}&sslmode=maybe"], "sslmode"),
        (["--db", f"{guarded_url}&dbname=postgres"], "holds no game"),
        (["--db", guarded_url.replace("postgresql", "postgress")], "URL is wrong"),
        (["--config", str(tmp_path / "broken.toml")], "broken.toml"),
        (["--config", guarded_url], "postgresql:/"),
    ]:
        assert main(["account", "list", *words]) == 1
        (line,) = capsys.readouterr().err.splitlines()
        assert why in line and "sesame" not in line
    assert main(["backup", str(tmp_path / "copy.db"), "--db", guarded_url]) == 1
    assert "use pg_dump" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        main([guarded_url])
    assert "sesame" not in capsys.readouterr().err


def test_accounts_are_mended_and_pg_dump_keeps_them(
    harness, bob, postgres, postgres_url, guarded_url, capsys
):
    harness.crash()
    assert main(["copy", str(harness.folder / "game.db"), guarded_url]) == 0
    assert main(["account", "rename", "bob", "Rob", "--db", guarded_url]) == 0
    dump = harness.folder / "game.dump"
    subprocess.run(
        [postgres.programs / "pg_dump", "--format=custom", f"--file={dump}", guarded_url], check=True
    )
    assert main(["account", "delete", "rob", "--db", guarded_url]) == 0
    restore = [
        postgres.programs / "pg_restore",
        "--clean",
        "--single-transaction",
        f"--dbname={guarded_url}",
        dump,
    ]
    subprocess.run(restore, check=True)
    assert main(["account", "list", "--db", guarded_url]) == 0
    printed = capsys.readouterr().out
    assert printed.endswith("Rob: player\n") and "sesame" not in printed


def test_only_postgresql_needs_the_extra(harness, ann, postgres_url):
    harness.crash()
    script = """
import sys
sys.modules["asyncpg"] = sys.modules["greenlet"] = None
import server.cli.serve
from server.cli.main import main
assert [main(["account", "list", "--db", each]) for each in sys.argv[1:]] == [0, 1]
"""
    command = [sys.executable, "-c", script, harness.folder / "game.db", postgres_url]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0 and done.stderr.count("\n") == 1 and "interspace[cluster]" in done.stderr
