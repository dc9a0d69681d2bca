"""A real server process, and asyncio-telnet clients that drive it from outside."""

import asyncio
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from asyncio_telnet import Telnet

ROOT = Path(__file__).parents[2]
SERVE = [sys.executable, str(ROOT / "serve.py")]
PASSWORD = "plum-Trellis-58"
PATIENCE = 30  # only ever waited out by a test that fails

NOT_TEXT = re.compile(rb"\xff\xfa.*?\xff\xf0|\xff[\xfb-\xfe].|\xff[\xef-\xf9]|\x1b\[[0-9;]*m|\r", re.DOTALL)


def cli(*args, cwd=None, stdin=""):
    command = [*SERVE, *map(str, args)]
    done = subprocess.run(command, cwd=cwd, input=stdin, capture_output=True, text=True, timeout=PATIENCE)
    assert "Traceback" not in done.stderr
    return done


def installed(program, package):
    """The path of a real client. Without it the test is skipped, but never in CI."""
    path = shutil.which(program) or shutil.which(program, path="/usr/games")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {program}: apt-get install {package}")
    return path


class LiveServer:
    def __init__(self, folder, *flags):
        self.folder, self.flags = folder, [*map(str, flags)]
        self.process, self.clients = None, []

    def configure(self, settings):
        (self.folder / "settings.toml").write_text(settings)
        self.flags = ["--rooms", "rooms", "--config", "settings.toml"]
        return self

    def port_of(self, scheme):
        return int(self.urls[scheme].rpartition(":")[2])

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def start(self):
        with (self.folder / "log").open("wb") as log:
            command = [*SERVE, "--port", "0", *self.flags]
            self.process = subprocess.Popen(command, cwd=self.folder, stdout=log, stderr=log)
        deadline = time.monotonic() + PATIENCE
        while not (ready := re.search(r"listening on telnet://127\.0\.0\.1:(\d+)\n", self.log)):
            assert self.process.poll() is None and time.monotonic() < deadline, self.log
            time.sleep(0.02)
        self.port = int(ready[1])
        self.urls = {url.partition(":")[0]: url for url in re.findall(r"listening on (\S+)", self.log)}
        return self

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()
            assert "Traceback" not in self.log, self.log

    async def connect(self):
        client = LiveClient()
        await client.telnet.open("127.0.0.1", self.port)
        self.clients.append(client)
        return client

    async def login(self, verb, name):
        client = await self.connect()
        client.greeting = await client.ask(f"{verb} {name} {PASSWORD}", "Exits:")
        return client


class LiveClient:
    def __init__(self):
        self.telnet = Telnet()
        self.raw, self._used = b"", 0

    @property
    def text(self):
        return NOT_TEXT.sub(b"", self.raw).decode(errors="replace")

    async def send(self, line):
        await self.telnet.write(line if isinstance(line, bytes) else line.encode() + b"\r\n")

    async def expect(self, text):
        """All that came since the last match, up to the end of this one."""
        while (at := self.text.find(text, self._used)) < 0:
            assert await self.read(), f"expected {text!r}, got {self.text[self._used :][-500:]!r}"
        start, self._used = self._used, at + len(text)
        return self.text[start : self._used]

    async def ask(self, line, answer):
        await self.send(line)
        return await self.expect(answer)

    async def read(self):
        """False once the server has hung up."""
        try:
            data = await asyncio.wait_for(self.telnet.read(65536), PATIENCE)
        except ConnectionError:
            return False
        self.raw += data
        return bool(data)

    async def read_to_end(self):
        while await self.read():
            pass
        return self.text
