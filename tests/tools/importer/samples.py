"""The same small harbour in each format, and ways to import it."""

import tomllib
from types import SimpleNamespace

from server.content.loading import load_world
from server.tools.importer.pipeline import import_world
from server.tools.importer.report import ImportReport
from tests.support.worlds import write

ROM = """#AREA
harbour.are~
Salt Harbour~
{ 1 10} Wren    Salt Harbour~
100 199

#MOBILES
#100
watchman guard~
the watchman~
A watchman leans on his pole.
~
He is mostly coat.
~
human~
ABT 0 0 0
5 0 1d1+9 1d1+9 1d4+1 punch
0 0 0 0
0 0 0 0
stand stand male 0
0 0 medium 0
F par A
M greet 100 50~
#0

#OBJECTS
#100
key tarred~
A tarred key~
A key lies here.~
iron~
key 0 A
0 0 0 0 0
0 1 1 P
#101
chest sea~
a sea chest~
A chest is bolted to the floor.~
wood~
container 0 0
50 ACD 100 10 100
0 1 1 P
A
18 1
E
chest~
Rope handles, {rred{x paint.
~
#102
pouch~
a pouch~
A pouch lies here.~
cloth~
container G AO
5 0 0 10 100
0 1 1 P
#103
flask~
a flask~
A flask lies here.~
glass~
drink 0 A
5 5 'red wine' 0 0
0 1 1 P
F
A 0 0 D
#0

#ROOMS
#100
The Quay~
   Nets hang drying along the sea wall, and the tide has left a line of weed
across the cobbles.
~
0 CD 1
D0
A shed leans there.
~
door oak heavy~
1 100 101
D1
~
~
0 -1 102
E
nets net~
Much mended.
~
M 110 H 110
S
#101
The Shed~
It smells of tar.
~
0 D 0
D2
~
door~
1 100 100
C loner~
S
#102
The Mole~
Waves on both sides.
~
0 0 1
D3
~
~
0 -1 100
S
#0

#RESETS
* The watch
M 0 100 2 100 1 * the watchman
G 1 100 -1
M 0 100 2 102 1
O 0 101 1 101
P 1 102 1 101 1
P 1 103 1 102 1
D 0 100 0 2
D 0 101 2 2
S

#SHOPS
199 0 0 0 0 0 100 100 0 23
0

#SPECIALS
M 100 spec_guard
S

#MOBPROGS
#100
say Evening.
~
#0

#$
"""

_ROOMS = ROM[ROM.index("#100\nThe Quay") : ROM.index("#0\n\n#RESETS")]
_ROOMS = _ROOMS.replace("M 110 H 110\n", "").replace("C loner~\n", "")
_WATCHMAN = "#100\nwatchman guard~\nthe watchman~\nA watchman leans on his pole.\n~\nHe is mostly coat.\n~\n"
_RESETS = """M 0 100 2 100 \tthe watchman
G 1 100 5 -1
M 0 100 2 102
O 0 101 1 101
P 1 102 1 101 3 pouches would be too many
P 1 103 1 102
D 0 100 0 2
D 0 101 2 2
S
"""


def _objects(line, take, fixed, locked, red):
    return (
        f"#100\nkey tarred~\nA tarred key~\nA key lies here.~\n~\n{line(18, take)}\n0 0 0 0\n1 1 0\n"
        f"#101\nchest sea~\na sea chest~\nA chest is bolted to the floor.~\n~\n{line(15, fixed)}\n50 {locked} 100 0\n1 1 0\n"
        f"E\nchest~\nRope handles, {red} paint.\n~\nA\n18 1\n"
        f"#102\npouch~\na pouch~\nA pouch lies here.~\n~\n{line(15, take)}\n5 0 -1 0\n1 1 0\n"
        f"#103\nflask~\na flask~\nA flask lies here.~\n~\n{line(17, take)}\n5 5 2 0\n1 1 0\n"
    )


MERC = (
    f"#AREA\t{{ 1 10}} Wren    Salt Harbour~\n\n#MOBILES\n{_WATCHMAN}1|2|64 0 -100 S\n5 0 0 0d0+0 0d0+0\n0 0\n0 0 1\n"
    ">greet_prog 50~\nsay Evening.\n~\n|\n#0\n\n"
    f"#OBJECTS\n{_objects(lambda kind, wear: f'{kind} 1|64 {wear}', '1|16384', '0', '1|4|8', 'red')}#0\n\n"
    f"#ROOMS\n{_ROOMS.replace('0 CD 1', '0 4|8 1').replace('0 D 0', '0 8 0')}#0\n\n#RESETS\n{_RESETS}\n"
    "#MOBPROGS\nM 100 watch.prg\nS\n\n#$\n"
)

CIRCLE = {
    "zon/1.zon": f"#1\nSalt Harbour~\n100 199 15 2\n*\n* Created by Wren\n* Mobiles\n{_RESETS}$\n",
    "wld/1.wld": _ROOMS.replace("0 CD 1", "1 cd 1").replace("0 D 0", "1 d 0") + "$\n",
    "mob/1.mob": f"{_WATCHMAN}abl 0 +100 S\n5 0 0 1d1+9 1d4+1\n0 0\n8 8 1\n$\n",
    "obj/1.obj": _objects(lambda kind, wear: f"{kind} g {wear}", "ao", "0", "13", "red") + "$\n",
    **{f"{kind}/index": f"1.{kind}\n$\n" for kind in ("zon", "wld", "mob", "obj")},
}

TBA = CIRCLE | {
    "zon/1.zon": f"#1\nWren~\nSalt Harbour~\n100 199 15 2 d 0 0 0 1 10\nR 0 101 101 -1 \t(a sea chest)\nT 1 2 100 100\nV 1 2 0 100 tide high\n{_RESETS}$\n",
    "wld/1.wld": _ROOMS.replace("0 CD 1", "1 12 0 0 0 1").replace("0 D 0", "1 8 0 0 0 0").replace("S\n#101", "S\nT 100\nT 101\n#101") + "$~\n",
    "mob/1.mob": f"{_WATCHMAN}72 0 0 0 0 0 0 0 -100 E\n5 0 0 1d1+9 1d4+1\n0 0\n8 8 1\nBareHandAttack: 4\nStr: 12\nE\nT 100\n$\n",
    "obj/1.obj": _objects(lambda kind, wear: f"{kind} a 0 0 0 {wear} 0 0 0 0 0 0 0", "ao", "0", "13", "@Rred@n").replace("E\nchest", "T 100\nE\nchest") + "$~\n",
    "trg/1.trg": "#100\nGreeting~\n0 g 100\n~\nsay Evening.\n~\n$~\n",
}  # fmt: skip

WORLDS = {"rom": {"harbour.are": ROM}, "merc": {"harbour.are": MERC}, "circle": CIRCLE, "tba": TBA}


def imported(folder, files, *paths):
    """The result is loaded as the server would, so every test also shows that it has no fault."""
    source, out, report = write(folder / "old", files), folder / "new", ImportReport()
    import_world([source / path for path in paths] or [source], out, report, lambda steps, doing, noun: steps)
    world = load_world(out)
    return SimpleNamespace(
        out=out,
        world=world,
        rooms={address.partition("/")[2]: room for address, room in world.rooms.items()},
        things={
            definition.partition("/")[2]: thing
            for definition, thing in world.things.items()
            if thing.behaviour.vnum is not None
        },
        keys=lambda name: tomllib.loads(next(out.glob(f"*/{name}.toml")).read_text()),
        counts=report.counts,
        damage=[str(fault).replace(f"{source}/", "") for fault in report.damage],
        warnings=[str(fault).replace(f"{source}/", "") for fault in report.warnings],
    )


def room(vnum, *exits, name=None, text="Bare."):
    """An exit is its direction, its room, and maybe its kind of door and its key."""
    lines = "".join(f"D{way}\n~\n~\n{(*door, 0)[0]} {(*door[1:], -1)[0]} {to}\n" for way, to, *door in exits)
    return f"#{vnum}\n{name or f'R{vnum}'}~\n{text}\n~\n0 0 0\n{lines}S\n"


def item(vnum, figures="13 0 1\n0 0 0 0"):
    return f"#{vnum}\nthing~\na t{vnum}~\nIt lies here.~\n~\n{figures}\n1 1 0\n"


def area(*rooms, objects="", resets="", name="Moor"):
    return f"#AREA {{ All }} Wren {name}~\n#OBJECTS\n{objects}#0\n#ROOMS\n{''.join(rooms)}#0\n#RESETS\n{resets}S\n#$\n"
