"""What the tests of a cluster's real processes share: a small world, and a client that never blocks for long."""

import re
import socket
import time

import trustme

from tests.support.live import NOT_TEXT, PASSWORD, PATIENCE
from tests.support.worlds import room, thing

# port/quay (the start) -- isle/shore
SOUND = {
    "world.toml": 'name = "Sound"\nstart = "port/quay"\n'
    '[commands]\nmark = \'player.n = (player.n || 0) + 1; player.tell("n=" + player.n + ".");\'\n',
    "port/quay.toml": room("Quay", 'items = ["cup"]', east="isle/shore"),
    "port/items/cup.toml": thing("cup"),
    "isle/shore.toml": room("Shore", west="port/quay"),
}


def write_certificates(folder):
    """Writes ca.pem, and server.pem with server-key.pem, which serve a client too."""
    folder.mkdir(exist_ok=True)
    authority = trustme.CA()
    issued = authority.issue_cert("127.0.0.1")
    authority.cert_pem.write_to_path(folder / "ca.pem")
    issued.cert_chain_pems[0].write_to_path(folder / "server.pem")
    issued.private_key_pem.write_to_path(folder / "server-key.pem")


def until(condition, seconds=PATIENCE):
    """Return the first true result of `condition`."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s in vain"
        time.sleep(0.02)
    return result


class Player:
    """A telnet client for tests that are not asynchronous."""

    def __init__(self, port, patience=PATIENCE):
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=patience)
        self.raw, self._unread, self._patience = b"", b"", patience

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    @property
    def text(self):
        return NOT_TEXT.sub(b"", self.raw).decode(errors="replace")

    def send(self, *lines):
        self.socket.sendall("".join(f"{line}\r\n" for line in lines).encode())

    def expect(self, pattern):
        """Return all that came since the last match, up to the end of this one. Raises ConnectionError."""
        deadline = time.monotonic() + self._patience
        while not (found := re.search(pattern.encode(), self._unread)):
            try:
                self.socket.settimeout(max(deadline - time.monotonic(), 0.001))
                data = self.socket.recv(65536)
            except TimeoutError:
                raise AssertionError(f"expected {pattern!r}, got {self.text[-1500:]!r}") from None
            if not data:
                raise ConnectionError(f"hung up after {self.text[-300:]!r}")
            self.raw += data
            self._unread += data
        heard, self._unread = self._unread[: found.end()], self._unread[found.end() :]
        return NOT_TEXT.sub(b"", heard).decode(errors="replace")

    def ask(self, line, pattern):
        self.send(line)
        return self.expect(pattern)

    def log_in(self, verb, name):
        self.ask(f"{verb} {name} {PASSWORD}", "Exits:")
        return self
