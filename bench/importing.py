"""Imports a generated ROM world of 1,200 rooms, and one of 12,000, and then serves each with nobody in it."""

import random
import subprocess
import sys
import textwrap
import time
from pathlib import Path
from resource import RUSAGE_CHILDREN, getrusage
from tempfile import TemporaryDirectory

from bench.load_generator import cpu_seconds, share_of_a_core
from bench.servers import serving

IDLE_SECONDS = 75.0  # longer than a wanderer waits between its moves

_SIDE = 10  # an area is a square of rooms
_ROOMS_IN_AREA = _SIDE * _SIDE
_KINDS = 30  # of mobiles in an area, and of objects: about as many for each room as ROM's own world has
_FIGURES = (
    *("container 0 A\n10 AC 0 0 0", "key 0 A\n0 0 0 0 0", "weapon 0 AN\nsword 1 6 slash 0"),
    *("light 0 A\n0 0 24 0 0", "food 0 A\n8 8 0 0 0"),
)
_WORDS = ["moss", "grey", "wall", "a", "the", "lane", "runs", "under", "old", "stone", "and", "past", "lamps"]


def write_areas(folder: Path, rooms: int) -> None:
    """Writes a row of areas of 100 rooms each, and their area.lst. The same number gives the same files."""
    folder.mkdir(parents=True, exist_ok=True)
    areas, chance = rooms // _ROOMS_IN_AREA, random.Random(0)
    for number in range(areas):
        (folder / f"ward{number}.are").write_text(_area(number, areas, chance))
    (folder / "area.lst").write_text("".join(f"ward{number}.are\n" for number in range(areas)) + "$\n")


def _area(number: int, areas: int, chance: random.Random) -> str:
    def prose(words: int) -> str:
        return textwrap.fill(" ".join(chance.choices(_WORDS, k=words)).capitalize() + ".", 78) + "\n~\n"

    base = (number + 1) * _ROOMS_IN_AREA
    last = base + _ROOMS_IN_AREA - 1
    mobiles, objects, rooms, resets = [], [], [], []
    for vnum in range(base, base + _KINDS):
        flags = ("AB", "AG", "ABF")[vnum % 3]  # a third wander, as in the real worlds, and a third attack
        mobiles.append(
            f"#{vnum}\nwarden~\nthe warden~\n{prose(8)}{prose(25)}human~\n{flags} 0 0 0\n"
            "5 0 1d1+9 1d1+9 1d4+1 punch\n0 0 0 0\n0 0 0 0\nstand stand male 9\n0 0 medium 0\n"
        )
        figures = _FIGURES[vnum % 5]
        objects.append(
            f"#{vnum}\ntoken~\na token~\n{prose(8)}tin~\n{figures}\n0 1 1 P\nE\ntoken~\n{prose(20)}"
        )
        for room in chance.sample(range(base, last), 2):
            resets.append(f"M 0 {vnum} 2 {room} 1\nG 1 {base + chance.randrange(_KINDS)} -1\n")
            resets.append(f"E 1 {base + 2} -1 16\n" * (vnum % 2))
        if vnum % 5 == 0:
            resets.append(f"O 0 {vnum} 1 {chance.randrange(base, last)}\nP 1 {vnum + 1} 1 {vnum} 1\n")
    for vnum in range(base, last + 1):
        y, x = divmod(vnum - base, _SIDE)
        next_door = _ROOMS_IN_AREA - _SIDE + 1
        neighbours = (
            vnum - _SIDE if y else 0,
            vnum + 1 if x < _SIDE - 1 else (vnum + next_door) * (number < areas - 1),
            vnum + _SIDE if y < _SIDE - 1 else 0,
            vnum - 1 if x else (vnum - next_door) * (number > 0),
        )
        text = f"#{vnum}\n{chance.choice(_WORDS).title()} Lane~\n{prose(60)}0 {int(vnum % 5 == 4)} 1\n"
        for direction, to in enumerate(neighbours):
            if (y, direction) in ((4, 2), (5, 0)) and x % 2:
                text += f"D{direction}\n{prose(8)}gate iron~\n1 {base + 1} {to}\n"
                resets.append(f"D 0 {vnum} {direction} 2\n")
            elif to:
                text += f"D{direction}\n{'~' + chr(10) if direction % 2 else prose(8)}~\n0 -1 {to}\n"
        rooms.append(text + (f"E\nwall moss~\n{prose(30)}" if vnum % 3 == 0 else "") + "S\n")
    return (
        f"#AREA\nward{number}.are~\nWard {number}~\n{{ 1 10}} Bench   Ward {number}~\n{base} {last}\n\n"
        f"#MOBILES\n{''.join(mobiles)}#0\n\n#OBJECTS\n{''.join(objects)}#0\n\n"
        f"#ROOMS\n{''.join(rooms)}#0\n\n#RESETS\n{''.join(resets)}S\n\n"
        f"#SHOPS\n{base} 5 0 0 0 0 120 40 0 23\n0\n\n#$\n"
    )


def _cpu_of_children() -> float:
    usage = getrusage(RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _import(rooms: int) -> float:
    """Imports and serves a generated world, and returns the seconds of CPU for the import."""
    with TemporaryDirectory() as name:
        areas, out = Path(name, "areas"), Path(name, "rooms")
        write_areas(areas, rooms)
        command = [sys.executable, Path(__file__).parents[1] / "serve.py", "import", areas, "--out", out]
        started, cpu = time.perf_counter(), _cpu_of_children()
        done = subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True)
        seconds, cpu = time.perf_counter() - started, _cpu_of_children() - cpu
        assert f" {rooms:,} rooms\n" in done.stdout
        print(f"  {rooms:6,} rooms: imported in {seconds:.1f} s, and {cpu:.1f} s of CPU")
        started = time.perf_counter()
        with serving(Path(name), "--rooms", "rooms") as server:
            print(
                f"    ready in {time.perf_counter() - started:.1f} s, {cpu_seconds(server.pids):.1f} s of CPU"
            )
            time.sleep(3)
            print(f"    idle at {share_of_a_core(server.pids, IDLE_SECONDS):.2%} of a core")
    return cpu


def main() -> None:
    small, large = _import(1200), _import(12_000)
    print(f"  CPU, large over small: {large / small:.1f}")
