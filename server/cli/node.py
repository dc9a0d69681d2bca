"""Runs a node of a cluster, which serves some zones, or stands by to."""

import asyncio
from argparse import Namespace
from pathlib import Path

from db.opening import locate, open_zone_locks
from db.store import DatabaseError
from server.cli.check import require_zones
from server.cli.failure import Failure
from server.cli.process import on_stop_signal, require_cluster_extra, run, start_process
from server.cli.settings import Settings, read_settings
from server.cluster.bus import BusError
from server.content.faults import FileFaults
from server.content.live_folder import LiveFolder


def main(options: Namespace) -> int:
    require_cluster_extra()
    start_process()
    settings = read_settings(options)
    # By default it would make a new game, and the gateways would take their players there.
    if "db" not in settings.model_fields_set:
        raise Failure("say where the game is kept, with --db postgresql://HOST/NAME or as db")
    try:
        run(_serve(LiveFolder(Path(settings.rooms)), settings, options.no_rate_limits))
    except (BusError, DatabaseError) as error:
        raise Failure(str(error)) from None
    return 0


async def _serve(folder: LiveFolder, settings: Settings, unlimited: bool) -> None:
    from server.cli.node_host import NodeHost
    from server.cluster.nats_bus import NatsBus
    from server.cluster.node.running import claim_of, run_node
    from server.cluster.node.standby import Overlap

    database, zones, stop = locate(settings.db), settings.zones, asyncio.Event()
    if zones is not None:
        require_zones(folder.definition, zones)
        try:
            folder.keep_to(zones)
        except FileFaults as doors:
            raise Failure(f"{doors.faults[0]}. 'interspace check --zones' lists all that is amiss.") from None
        if isinstance(database, Path) and set(zones) != set(folder.definition.zones):
            raise Failure("a SQLite file serves one node, which runs all zones; for --zones, use PostgreSQL")
    claim = claim_of(folder.definition, None if isinstance(database, Path) else zones)
    host = NodeHost(folder, claim, settings, unlimited)
    async with NatsBus(settings.nats) as bus, open_zone_locks(database, sync=settings.sync) as locks:
        on_stop_signal(stop.set)
        try:
            await run_node(host, claim, locks, bus, stop)
        except Overlap as overlap:
            raise Failure(str(overlap)) from None
        finally:
            await host.analyst.close()
