"""Ten minutes of the crowd at 1,000 players, ten of whom leave and return each second. It draws soak.svg."""

import time
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path

from bench.crowd import PERIOD, crowded
from bench.load_generator import drive_paced

MINUTES = 10
PLAYERS = 1000
LEAVERS = 50  # in each period
PLOT = Path(__file__).parents[1] / "docs" / "soak.svg"


def main() -> None:
    memory, log = [], []
    with crowded(PLAYERS) as (server, clients):
        numbers, start = cycle(range(PLAYERS)), time.monotonic()
        while (minutes := (time.monotonic() - start) / 60) < MINUTES:
            memory.append((minutes, server.megabytes()))
            log.append((minutes, (server.folder / "interspace.db-wal").stat().st_size / 1e6))
            drive_paced(clients, PERIOD, PERIOD, server.pids)
            for number in (next(numbers) for _ in range(LEAVERS)):
                old = clients[number]
                old.socket.close()
                clients[number] = server.log_in(f"Player{number}")
                clients[number].script = old.script
    for name, series in ("memory", memory), ("WAL", log):
        samples = (next(size for at, size in reversed(series) if at <= minute) for minute in (1, 5, MINUTES))
        print(f"  {name} after 1, 5 and {MINUTES} minutes: {', '.join(f'{size:.1f} MB' for size in samples)}")
    PLOT.write_text(_plot({"memory": memory, "WAL": log}))


def _plot(lines: dict[str, Sequence[tuple[float, float]]]) -> str:
    top = 50 * (max(size for series in lines.values() for _, size in series) // 50 + 1)

    def at(minutes: float, size: float) -> tuple[float, float]:
        return round(70 + 500 * minutes / MINUTES, 1), round(200 - 180 * size / top, 1)

    def label(x: float, y: float, text: str, style: str) -> str:
        return f'<text x="{x}" y="{y + 4}" {style}>{text}</text>'

    parts = ['<svg xmlns="http://www.w3.org/2000/svg" width="660" height="240" font-family="sans-serif">']
    parts.append('<rect width="660" height="240" fill="white"/>')
    for size in range(0, int(top) + 1, 50):
        x, y = at(0, size)
        parts += f'<path d="M{x} {y}h500" stroke="#ddd"/>', label(x - 8, y, f"{size} MB", 'text-anchor="end"')
    for minute in range(0, MINUTES + 1, 2):
        parts.append(label(at(minute, 0)[0], 220, f"{minute} min", 'text-anchor="middle"'))
    for (name, series), colour in zip(lines.items(), ("#1b6ca8", "#b4560f"), strict=True):
        points = " ".join("{},{}".format(*at(*point)) for point in series)
        parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts.append(label(578, at(*series[-1])[1], name, f'fill="{colour}"'))
    return "\n".join([*parts, "</svg>\n"])
