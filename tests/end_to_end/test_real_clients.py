"""Debian's telnet and TinTin++, each on a terminal of its own."""

import asyncio
import fcntl
import os
import pty
import re
import struct
import subprocess
import termios
from contextlib import contextmanager

from tests.support.live import PASSWORD, PATIENCE, installed

_ESCAPES = re.compile(r"\x1b(?:\[[0-?]*[ -/]*[@-~]|[=>78]|\].*?\x07)|\r")


class Screen:
    def __init__(self, keyboard):
        self.keyboard, self.raw, self._used = keyboard, "", 0

    @property
    def echoes(self):
        return bool(termios.tcgetattr(self.keyboard)[3] & termios.ECHO)

    async def until(self, condition):
        try:
            async with asyncio.timeout(PATIENCE):
                while not (result := condition()):
                    try:
                        self.raw += os.read(self.keyboard, 65536).decode(errors="replace")
                    except BlockingIOError:
                        await asyncio.sleep(0.01)
        except (TimeoutError, OSError):
            raise AssertionError(self.raw[-2000:]) from None
        return result

    async def expect(self, pattern):
        found = await self.until(lambda: re.compile(pattern).search(_ESCAPES.sub("", self.raw), self._used))
        self._used = found.end()
        return found

    async def ask(self, line, pattern):
        os.write(self.keyboard, line.encode() + b"\r")
        return await self.expect(pattern)


@contextmanager
def terminal(folder, *command):
    keyboard, tty = pty.openpty()
    fcntl.ioctl(tty, termios.TIOCSWINSZ, struct.pack("HHHH", 40, 50, 0, 0))
    os.set_blocking(keyboard, False)
    environment = {"TERM": "xterm-256color", "HOME": str(folder), "LANG": "C.UTF-8"}
    process = subprocess.Popen(
        command, stdin=tty, stdout=tty, stderr=tty, env=environment, cwd=folder, start_new_session=True
    )
    os.close(tty)
    try:
        yield Screen(keyboard)
    finally:
        process.kill()
        process.wait()
        os.close(keyboard)


async def play(screen, live):
    await screen.ask("north", "About Hall")
    await screen.ask("ap Bs(6)+(1)v(reg)", r"About Yard[\s\S]*reg = 7\s+Program finished")
    bob = await live.login("create", "Bob")
    await bob.send("say café " + "x" * 60)
    await screen.expect(r'Bob says, "café\n  x{48}\n')  # wrapped to the window that it reported
    await screen.ask("say hello", 'You say, "hello"')
    await bob.expect('Ann says, "hello"')


async def test_telnet(live):
    with terminal(live.folder, installed("telnet", "telnet"), "127.0.0.1", str(live.start().port)) as screen:
        await screen.expect("Name: ")
        await screen.ask("Ann", "New password: ")
        await screen.until(lambda: not screen.echoes)
        await screen.ask(PASSWORD, "again: ")
        await screen.until(lambda: not screen.echoes)
        await screen.ask(PASSWORD, "Exits:")
        await screen.until(lambda: screen.echoes)
        await play(screen, live)
        await screen.ask("quit", "Connection closed")
    assert PASSWORD not in screen.raw and "\x1b[1;38;5;31mHall" in screen.raw


TINTIN_SCRIPT = r"""#config charset utf-8
#event {IAC WILL GMCP} {#send {\xFF\xFD\xC9\}}
#event {IAC SB GMCP Room.Info IAC SE} {#var room {%0};#show {ROOM $room[num] $room[name] N=$room[exits][n].}}
#event {IAC SB GMCP Comm.Channel.Text IAC SE} {#var said {%0};#show {HEARD $said[talker] ON $said[channel].}}
#session game 127.0.0.1 PORT
"""


async def test_tintin(live):
    program = installed("tt++", "tintin++")
    (live.folder / "game.tin").write_text(TINTIN_SCRIPT.replace("PORT", str(live.start().port)))
    with terminal(live.folder, program, "-G", "game.tin") as screen:
        await screen.expect("Name: ")
        await screen.ask(f"create Ann {PASSWORD}", "Exits:")
        await play(screen, live)
        await screen.ask("#info mccp", r"MCCP2.*?TOTAL IN: +[1-9]")
        await screen.ask("quit", "Goodbye")
    for shown in ("ROOM 1 Yard N=2.", "ROOM 2 Hall N=4.", "HEARD Bob ON say."):
        assert shown in screen.raw
    assert re.search(r"38;[25];[\d;]+mHall", screen.raw)
