"""Opens the server's ports, reads its certificate, accepts connections, and prints where it is listening."""

import asyncio
import errno
import logging
import os
import socket
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from pathlib import Path

from server.cli.failure import Failure
from server.cli.settings import Settings
from server.gateway.router import Router
from server.gateway.telnet.listener import serve_telnet
from server.gateway.telnet.mssp import Mssp
from server.gateway.tls import Certificate, CertificateError
from server.gateway.web.listener import serve_web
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


@asynccontextmanager
async def accepting(
    router: Router,
    ports: dict[str, socket.socket],
    certificate: Certificate | None,
    settings: Settings,
    unlimited: bool,
) -> AsyncIterator[None]:
    """Accept connections on every port until the block ends, and then close the ports."""
    limits, numbers = (
        None if unlimited else settings.limits,
        {scheme: each.getsockname()[1] for scheme, each in ports.items()},
    )
    mssp, tasks = Mssp(settings.listing, numbers), []
    for scheme, listener in ports.items():
        tls = certificate if scheme in ("telnets", "https") else None
        if scheme in ("telnet", "telnets"):
            tasks.append(
                asyncio.create_task(serve_telnet(listener, router, limits, settings.telnet, mssp, tls))
            )
        else:
            tasks.append(asyncio.create_task(serve_web(listener, router, limits, settings.web, tls)))
    try:
        yield
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)
        for listener in ports.values():
            listener.close()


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
