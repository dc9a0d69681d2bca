import asyncio
import gc
import inspect
import logging

import pytest
from hypothesis import settings

from bench.postgres_server import postgres_server
from server.limits import Limits
from tests.support.databases import new_database, psql
from tests.support.harness import Harness
from tests.support.live import LiveServer
from tests.support.worlds import MANOR, scripted, write

pytest.register_assert_rewrite("tests.support.cluster_checks")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
gc.set_threshold(500_000)  # at the default of 700, collections take a sixth of the time


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    """Runs an `async def` test on a loop of its own."""
    test = pyfuncitem.obj
    if not inspect.iscoroutinefunction(test):
        return None
    arguments = {name: pyfuncitem.funcargs[name] for name in inspect.signature(test).parameters}

    async def run():
        try:
            await test(**arguments)
        finally:
            for client in getattr(arguments.get("live"), "clients", ()):
                client.telnet.writer.transport.abort()

    with asyncio.Runner(loop_factory=getattr(arguments.get("cluster"), "loop_factory", None)) as runner:
        runner.run(run())
    return True


@pytest.fixture(autouse=True)
def no_hidden_faults(request, caplog):
    """The server survives its own faults and logs them, which must not let a test pass."""
    yield
    if not request.node.get_closest_marker("logs_errors"):
        assert not [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]


@pytest.fixture
def harness(tmp_path):
    return Harness(tmp_path, MANOR)


@pytest.fixture
def paced(tmp_path):
    """With the default limits on."""
    return Harness(tmp_path, MANOR, limits=Limits())


@pytest.fixture
def ann(harness):
    return harness.join("Ann")


@pytest.fixture
def bob(harness, ann):
    bob = harness.join("Bob")
    ann.heard()
    return bob


@pytest.fixture
def live(tmp_path):
    server = LiveServer(tmp_path, "--rooms", write(tmp_path / "rooms", MANOR), "--no-rate-limits")
    yield server
    server.kill()


@pytest.fixture(scope="session")
def postgres():
    with postgres_server(flushes=False) as server:
        yield server


@pytest.fixture
def postgres_url(postgres):
    return new_database(postgres)


@pytest.fixture
def guarded_url(postgres, postgres_url):
    """A database whose owner needs the password sesame, and is no superuser."""
    name = psql(postgres, postgres_url, "SELECT current_database()")
    psql(
        postgres,
        postgres_url,
        f"CREATE ROLE {name} LOGIN PASSWORD 'sesame'",
        f"ALTER DATABASE {name} OWNER TO {name}",
    )
    return postgres.url(name, f"{name}:sesame")


@pytest.fixture(params=["sqlite", "postgres"])
def database(request, tmp_path):
    """What `--db` takes for an empty database, of each kind in turn."""
    is_file = request.param == "sqlite"
    return str(tmp_path / "interspace.db") if is_file else request.getfixturevalue("postgres_url")


@pytest.fixture
def build(tmp_path):
    """A game on the manor, with scripts and further TOML added to its files. See `scripted`."""

    def build(scripts=None, toml=None, **options):
        return Harness(tmp_path, MANOR | scripted(scripts or {}, toml or {}), **options)

    return build


@pytest.fixture
def with_scripts(tmp_path):
    """A game on the manor, where one thing runs the given scripts. Each is passed by its ending."""

    def with_scripts(owner="npcs/groom", more="", files=(), **scripts):
        path = f"manor/{owner}.toml"
        keys = "".join(f'{"script" if ending == "moge" else ending} = "it.{ending}"\n' for ending in scripts)
        own = {f"manor/it.{ending}": text for ending, text in scripts.items()}
        return Harness(
            tmp_path, {**MANOR, **own, path: f"{keys}{more}\n{MANOR.get(path, '')}", **dict(files)}
        )

    return with_scripts
