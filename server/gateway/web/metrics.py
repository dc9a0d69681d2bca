"""Writes the server's status in Prometheus's format, for /metrics."""

from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Metric, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, SummaryMetricFamily
from prometheus_client.registry import Collector

from server.protocol import ServerStatus


def metrics_text(status: ServerStatus) -> bytes:
    """The game's figures, followed by those of this process."""
    registry = CollectorRegistry()
    registry.register(_StatusCollector(status))
    ProcessCollector(registry=registry)
    return generate_latest(registry)


class _StatusCollector(Collector):
    def __init__(self, status: ServerStatus) -> None:
        self._status = status

    def collect(self) -> Iterator[Metric]:
        status = self._status
        for name, meaning, value in (
            ("players", "Players who are logged in.", status.players),
            ("connections", "Open connections, logged in or not.", status.connections),
            ("accounts", "Accounts that exist.", status.accounts),
            ("rooms", "Rooms in the world.", status.rooms),
            ("paused", "1 while play is paused because nothing can be saved.", int(status.paused)),
        ):
            yield GaugeMetricFamily(f"interspace_{name}", meaning, value)
        for name, meaning, value in (
            ("lines", "Lines that clients have sent.", status.lines),
            ("logins", "Logins.", status.logins),
            ("failed_commits", "Commits that the database refused.", status.failed_commits),
        ):
            yield CounterMetricFamily(f"interspace_{name}", meaning, value)
        yield SummaryMetricFamily(
            "interspace_commit_seconds", "Commits.", status.commits, status.commit_seconds
        )
        refusals = CounterMetricFamily("interspace_refusals", "What was turned away.", labels=["reason"])
        for reason, count in status.refusals.items():
            refusals.add_metric([reason], count)
        yield refusals
