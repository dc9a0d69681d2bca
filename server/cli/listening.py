"""Opens the server's ports, reads its certificate, and prints where it is listening."""

import errno
import logging
import os
import socket
from contextlib import ExitStack
from pathlib import Path

from server.cli.failure import Failure
from server.cli.settings import Settings
from server.gateway.tls import Certificate, CertificateError
from server.text.addresses import parse_address

log = logging.getLogger(__name__)

BACKLOG = 1024


def read_certificate(settings: Settings) -> Certificate | None:
    tls = settings.tls
    if tls.certificate is None:
        if tls.key or tls.port is not None or (settings.web.enabled and settings.web.https):
            raise Failure("TLS needs a certificate; give one with --tls-cert, or as tls.certificate")
        return None
    try:
        return Certificate(Path(tls.certificate), Path(tls.key or tls.certificate))
    except CertificateError as error:
        raise Failure(str(error)) from None


def open_ports(settings: Settings, stack: ExitStack) -> dict[str, socket.socket]:
    """Returns the listening sockets by scheme, with telnet last. `stack` closes them."""
    web, tls = settings.web, settings.tls

    def beside_telnet(host: str, port: int | None, offset: int, name: str, remedy: str) -> socket.socket:
        if port is None:
            port = settings.port and settings.port + offset
            name += f" (the telnet port plus {offset})"
        return stack.enter_context(_listen(host, port, name, remedy))

    telnet = stack.enter_context(_listen(settings.host, settings.port, "the telnet port", "--port"))
    ports = {}
    if web.enabled:
        remedy = "--web-port, or pass --no-web"
        listener = beside_telnet(web.host or settings.host, web.port, 1, "the web port", remedy)
        ports["https" if web.https else "http"] = listener
    if tls.certificate:
        ports["telnets"] = beside_telnet(settings.host, tls.port, 2, "the TLS port", "--tls-port")
    return ports | {"telnet": telnet}


def announce(ports: dict[str, socket.socket]) -> None:
    for scheme, listener in ports.items():
        host, port = listener.getsockname()[:2]
        url = f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}"
        address = parse_address(host)
        if scheme in ("telnet", "http") and not (address and address.is_loopback):
            log.warning("%s is open to other machines, and carries passwords unencrypted", url)
        print(f"listening on {url}", flush=True)


def _listen(host: str, port: int, name: str, remedy: str) -> socket.socket:
    if port > 65535:
        raise Failure(f"{name} would be {port}, and the highest is 65535; choose another with {remedy}")
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, _, _, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        both = address[0] == "::" and socket.has_dualstack_ipv6()
        listener = socket.create_server(address, family=family, backlog=BACKLOG, dualstack_ipv6=both)
    except (socket.gaierror, ValueError):
        raise Failure(f"cannot listen on {host!r}: there is no such host") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            problem = f"port {port} on {host} is already in use, and is needed as {name}"
            raise Failure(f"{problem}; choose another with {remedy}") from None
        raise Failure(f"cannot listen on {host}:{port}: {os.strerror(error.errno or 0)}") from None
    return listener
