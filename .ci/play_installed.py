"""Starts an installed `interspace` in an empty folder, and plays the shipped world over a socket."""

import signal
import socket
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.request import ProxyHandler, build_opener

LINES = b"create Tester a-long-password\nhelp ap\nap Fuv(reg)\nquit\n"
EXPECTED = (b"Market Square", b"AP is the short form", b"reg = town/candle_street", b"Goodbye")


def play(command: str, folder: str) -> None:
    with subprocess.Popen([command, "--port", "0"], cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            web = next(line for line in server.stdout if line.startswith("listening on http://")).split()[-1]
            ready = next(line for line in server.stdout if line.startswith("listening on telnet://"))
            with socket.create_connection(("127.0.0.1", int(ready.rpartition(":")[2])), timeout=30) as client:
                client.sendall(LINES)
                heard = client.makefile("rb").read()
            for path, text in (("/", b"client.js"), ("/client.js", b"import"), ("/healthz", b"ok")):
                with build_opener(ProxyHandler({})).open(web + path, timeout=30) as page:
                    assert text in page.read(), path
        finally:
            server.send_signal(signal.SIGTERM)
    assert all(text in heard for text in EXPECTED), heard
    assert server.returncode == 0 and Path(folder, "interspace.db").exists()


with TemporaryDirectory() as empty:
    play(sys.argv[1], empty)
print("The installed package serves the shipped world.")
