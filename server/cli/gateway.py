"""Runs a gateway of a cluster, which holds the players' sockets while nodes come and go."""

import asyncio
import logging
import socket
from argparse import Namespace
from contextlib import ExitStack

from server.cli.failure import Failure
from server.cli.listening import accepting, announce, open_ports, read_certificate
from server.cli.process import on_stop_signal, require_cluster_extra, run, start_process, tell_systemd
from server.cli.settings import Settings, read_settings
from server.cli.tuning import tune_process
from server.cluster.bus import BusError
from server.gateway.router import Router
from server.gateway.tls import Certificate

log = logging.getLogger(__name__)


def main(options: Namespace) -> int:
    require_cluster_extra()
    start_process()
    settings = read_settings(options)
    certificate = read_certificate(settings)
    try:
        with ExitStack() as stack:
            run(_serve(open_ports(settings, stack), certificate, settings, options.no_rate_limits))
    except BusError as error:
        raise Failure(str(error)) from None
    return 0


async def _serve(
    ports: dict[str, socket.socket], certificate: Certificate | None, settings: Settings, unlimited: bool
) -> None:
    from server.cluster.nats_bus import NatsBus
    from server.cluster.relay import Relay, new_first_session

    stop, first_session = asyncio.Event(), new_first_session()
    async with NatsBus(settings.nats) as bus:
        router = Router(first_session)
        relay = Relay(bus, router.receive, first_session)
        router.send = relay.take
        tune_process(lambda: len(router.connections))
        on_stop_signal(stop.set)
        await relay.wait_for_lobby()
        async with accepting(router, ports, certificate, settings, unlimited):
            announce(ports)
            tell_systemd("listening")
            await stop.wait()
        log.info("shutting down")
        await relay.shut_down()
