"""Runs a server as a child that ends with this process, and lets a test kill, freeze and restart it."""

import ctypes
import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

PATIENCE = 60.0

_PR_SET_PDEATHSIG = 1


class NotReady(Exception):
    """A child has ended, or has taken too long, without printing what was waited for."""


class ChildProcess:
    def __init__(self, command: Sequence[object], log_file: Path, ready: str, **options: Any) -> None:
        """`ready` is a pattern for the line that it prints once it works. `options` go to Popen."""
        self.command, self.log_file, self._ready, self._options = (
            [*map(str, command)],
            log_file,
            ready,
            options,
        )
        self._process: subprocess.Popen[bytes] | None = None
        self._log_start = 0

    def start(self, wait: bool = True) -> Self:
        """Call it on the main thread, since the child is told to end when the calling thread does."""
        assert not self.is_running
        with self.log_file.open("ab") as log:
            self._log_start = log.tell()
            self._process = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,  # so that Ctrl-C reaches only the parent, which stops each in turn
                preexec_fn=_end_with_parent,
                **self._options,
            )
        if wait:
            self.wait_until_ready()
        return self

    @property
    def pid(self) -> int:
        assert self._process
        return self._process.pid

    @property
    def pids(self) -> tuple[int, ...]:
        """Its own, and those of its children."""
        children = Path(f"/proc/{self.pid}/task/{self.pid}/children")
        return (self.pid, *map(int, children.read_text().split())) if children.exists() else (self.pid,)

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    @property
    def log(self) -> str:
        """All that it has printed since it was last started. `log_file` also has the earlier runs."""
        with self.log_file.open("rb") as log:
            log.seek(self._log_start)
            return log.read().decode(errors="replace")

    def wait_until_ready(self) -> re.Match[str]:
        return self.wait_for(self._ready)

    def wait_for(self, pattern: str, times: int = 1, seconds: float = PATIENCE) -> re.Match[str]:
        """Wait until its log has a pattern that many times, and return the last match."""
        deadline = time.monotonic() + seconds
        while True:
            is_over = not self.is_running or time.monotonic() > deadline
            if len(matches := list(re.finditer(pattern, self.log))) >= times:
                return matches[-1]
            if is_over:
                what = f"did not print {pattern!r}" if self.is_running else "has stopped"
                raise NotReady(f"{self.log_file.stem} {what}:\n{self.log[-2000:].rstrip()}")
            time.sleep(0.01)

    def wait(self) -> int:
        """Wait until it ends, and return its status."""
        assert self._process
        return self._process.wait(PATIENCE)

    def stop(self, number: signal.Signals = signal.SIGTERM) -> int:
        """Ask it to end, and return its status."""
        self.thaw()
        if self.is_running:
            os.kill(self.pid, number)
        return self.wait()

    def kill(self) -> None:
        """End it and its children with `kill -9`."""
        if self.is_running:
            self._signal_all(signal.SIGKILL)
            self.wait()

    def freeze(self) -> None:
        self._signal_all(signal.SIGSTOP)

    def thaw(self) -> None:
        self._signal_all(signal.SIGCONT)

    def _signal_all(self, number: signal.Signals) -> None:
        if self.is_running:
            os.kill(self.pid, signal.SIGSTOP)  # so that it starts no more children meanwhile
            for pid in reversed(self.pids):
                with suppress(ProcessLookupError):
                    os.kill(pid, number)


def _end_with_parent() -> None:
    """Leave nothing behind, even if this process is killed while the child is frozen."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
