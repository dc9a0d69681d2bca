"""Times how long an edit holds up play, in a world of 2,000 things and in one of 200,000."""

import gc
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from db.rows import Saved
from server.content.live_folder import LiveFolder
from server.game import Game
from server.world.clock import VirtualClock

ROOMS = 1000
ROUNDS = 9

Files = Mapping[str, str | None]  # None deletes one


def _file(name: str, *items: str) -> str:
    return f'name = "{name}"\ndescription = "Plain."\n' + (f"items = {list(items)}" if items else "")


def _write(root: Path, files: Files) -> Path:
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        if text is None:
            (root / name).unlink()
        else:
            (root / name).write_text(text)
    return root


# For each kind of edit, the files that it saves in a given round
EDITS: dict[str, Callable[[int], Files]] = {
    "a room's text": lambda n: {"z/hall.toml": _file(f"Hall {n}", "lamp")},
    "an item with one copy": lambda n: {"z/items/lamp.toml": _file(f"lamp {n}")},
    "a room added or deleted": lambda n: {"z/shed.toml": None if n % 2 else _file("Shed", "lamp")},
}


def _measure(things: int) -> dict[str, float]:
    """Returns the median CPU seconds on the event loop, for each kind of edit."""
    files = {f"z/r{n}.toml": _file("Store", *["stone"] * (things // ROOMS)) for n in range(ROOMS)}
    files |= {"world.toml": 'name = "W"\nstart = "z/hall"', "z/hall.toml": _file("Hall")}
    files |= {f"z/items/{name}.toml": _file(name) for name in ("stone", "lamp")}
    with TemporaryDirectory() as name:
        folder = LiveFolder(_write(Path(name), files))
        game = Game(folder.definition, Saved(), VirtualClock(), limits=None, seed=0)
        gc.freeze()  # as the server does once it has loaded

        def cost(edit: Files) -> float:
            _write(folder.root, edit)
            names = folder.refresh({str(folder.root / file) for file in edit})
            start = time.process_time()
            game.reloader.take(folder.definition, names, folder.faults)
            if folder.faults or not names:
                raise SystemExit("An edit did not go into play.")
            return time.process_time() - start

        return {kind: median(cost(edit(n)) for n in range(ROUNDS)) for kind, edit in EDITS.items()}


def main() -> None:
    few, many = _measure(2000), _measure(200_000)
    for kind in EDITS:
        ratio = many[kind] / few[kind]
        print(
            f"  {kind}: {few[kind] * 1000:.2f} ms and {many[kind] * 1000:.2f} ms, {ratio:.1f} times as long"
        )
