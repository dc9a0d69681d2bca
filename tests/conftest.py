import asyncio
import inspect
import logging

import pytest
from hypothesis import settings

from server.limits import Limits
from tests.support.live import LiveServer
from tests.support.stage import Stage
from tests.support.worlds import MANOR, write

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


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

    asyncio.run(run())
    return True


@pytest.fixture(autouse=True)
def no_hidden_faults(request, caplog):
    """The server survives its own faults and logs them, which must not let a test pass."""
    yield
    if not request.node.get_closest_marker("logs_errors"):
        assert not [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]


@pytest.fixture
def stage(tmp_path):
    return Stage(tmp_path, MANOR)


@pytest.fixture
def paced(tmp_path):
    """With the default limits on."""
    return Stage(tmp_path, MANOR, limits=Limits())


@pytest.fixture
def ann(stage):
    return stage.join("Ann")


@pytest.fixture
def bob(stage, ann):
    bob = stage.join("Bob")
    ann.heard()
    return bob


@pytest.fixture
def live(tmp_path):
    server = LiveServer(tmp_path, "--rooms", write(tmp_path / "rooms", MANOR), "--no-rate-limits")
    yield server
    server.kill()
