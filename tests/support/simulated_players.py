"""The world of the cluster's simulation, and clients that type into it at random and remember what they did."""

import re
from itertools import count

from tests.support.cluster import ClusterClient
from tests.support.live import PASSWORD
from tests.support.worlds import room, thing

ZONES = ("port", "isle", "reef")
_ROOMS = [f"{zone}/{name}" for zone in ZONES for name in ("low", "high")]

# Each command counts what it does in the player's vars, so that the database shows anything lost or doubled.
_COMMANDS = """
mark = 'player.marks = (player.marks || "") + " " + args; player.tell("marked " + args);'
step = 'player.steps = (player.steps || "") + args;'
fling = 'player.move(args);'
later = 'if (!player.is_due) { player.is_due = true; player.after(2, "ring"); }'
sow = 'player.has_seed = true; player.throw("seed");'
mint = 'player.spawn("port/coin"); player.coins = (player.coins || 0) + 1;'
melt = 'my it = player.find("coin") || room.find("coin"); if (it) { it.destroy(); player.coins = (player.coins || 0) - 1; }'
sew = 'player.spawn("port/bag");'
smash = 'my it = player.find(args) || room.find(args); if (it) { it.destroy(); }'
note = 'player.noted = room.find(args) || player.find(args); room.noted = player;'
"""
_RING = "join *who.ring { who.is_due = false; }\n"
_REAP = 'join *who.seed { who.dispose("seed"); who.has_seed = false; }'

WORLD = {
    "world.toml": f'name = "Ring"\nstart = "port/low"\nhomes = true\nrecall = true\n[commands]{_COMMANDS}',
    **{f"{zone}/zone.moge": _RING + _REAP * (zone == "reef") for zone in ZONES},
    "port/cup.moge": 'join *c.tick { c.ticks = (c.ticks || 0) + 1; c.after(3, "tick"); }\n'
    'join *who.take(c) { c.after(1, "tick"); }',
    "port/items/cup.toml": thing("cup", 'script = "cup.moge"'),
    "port/items/coin.toml": thing("coin"),
    "port/items/gem.toml": thing("gem"),
    "port/items/bag.toml": thing("bag", 'container = true\nitems = ["gem"]'),
    "port/items/box.toml": thing("box", 'container = true\nitems = ["gem"]'),
    **{f"{zone}/zone.toml": 'reset = 10\nscript = "zone.moge"' for zone in ZONES},
    **{
        f"{address}.toml": room(
            f"Room {number}",
            'items = ["port/cup", "port/bag", "port/box"]' * (number in (0, 2, 5)),
            east=_ROOMS[(number + 1) % 6],
            west=_ROOMS[number - 1],
            north=_ROOMS[(number + 2) % 6],
            south=_ROOMS[number - 2],
        )
        for number, address in enumerate(_ROOMS)
    },
}

STEADY = ("Ann", "Bob", "Cyd", "Dee")  # Ann is an admin
UNRULY = {"Eve": "Eva", "Fay": "Fae"}  # who are kicked, banned and renamed to and fro

# {n} is a number that no other line has. Coins never go into bags, which are smashed with all that they hold.
_LINES = [
    *("mark {n}",) * 8,
    *("{way}",) * 6,
    *("{way}; mark {n}", "{way}; {way}; look; mark {n}", "fling {room}", "recall", "follow {player}"),
    *("ap M(step 1)M({way})M(step 2)M({way})w(300)M(step 3)", "later", "sow", "mint", "melt", "sew"),
    *("take {thing}", "take {thing}", "take all", "drop {thing}", "drop {thing}", "give {thing} to {player}"),
    *("put {thing} in box", "put {junk} in bag", "put bag in box", "take all from box", "take gem from bag"),
    *("smash {junk}", "smash bag", "note {thing}", "note {player}", "alias x{n} look"),
    *("tell {player} t{n}", "tell {player} t{n}", "chat c{n}", "chat c{n}", "mail {player} m{n}", "who"),
    *("ap save m{n} F\nap share m{n} {player}", "title the {n}th", "afk {n}", "reply r{n}"),
    *("home\nhome leave", "do edit jig{n}\nsay a{n}\nsay b{n}\n."),
]
_ADMINS_LINES = [
    "@halt {player}",
    "@kick {name}",
    "@ban {name} 5s",
    "@rename {name} {other}",
    "@rename {other} {name}",
]
_MARKED = re.compile(rb"marked (\d+)")


class Typist(ClusterClient):
    """One connection, from its login on."""

    def __init__(self, gateway, address, player, stored_marks):
        super().__init__(gateway, address)
        self.player, self.typed, self.told_too_soon = player, [], []
        self.may_end = player in UNRULY  # whether there is a good reason for it to be hung up on
        self.is_leaving = self.is_from_the_start = False
        self._stored_marks = stored_marks
        self.protocol.connection_made(self)
        self.protocol.data_received(b"\xff\xfb\x1f\xff\xfa\x1f\x01\x00\x00\x00\xff\xf0")  # 256 columns

    def log_in(self, name, verb="connect"):
        self.put(f"{verb} {name} {PASSWORD}")

    def write(self, data):
        super().write(data)
        self.told_too_soon += [n for n in map(int, _MARKED.findall(data)) if n not in self._stored_marks]

    @property
    def text(self):
        return self.unread.decode(errors="ignore")

    @property
    def can_type(self):
        """The others type ahead, since their logins cannot fail."""
        return not (self.closed or self.is_leaving) and (self.player in STEADY or "About " in self.text)

    def do(self, text):
        if not self.typed:  # the last connection may have ended in a home, where the world's commands are off
            text = f"home leave\n{text}"
        self.typed += text.split("\n")
        self.put(*text.split("\n"))

    def numbers(self, pattern):
        """The numbers of the typed lines that match."""
        return [int(found[1]) for line in self.typed if (found := re.fullmatch(pattern, line))]


class Script:
    """Makes up what is typed."""

    def __init__(self, random):
        self._random, self._numbers = random, count(1)

    def line(self, player):
        choose = self._random.choice
        name, other = choose(list(UNRULY.items()))
        return choose(_ADMINS_LINES if player == "Ann" and self._random.random() < 0.15 else _LINES).format(
            n=next(self._numbers),
            way=choose(("east", "west", "north", "south")),
            room=choose(_ROOMS),
            player=choose((*STEADY, name)),
            thing=choose(("cup", "gem", "coin")),
            junk=choose(("cup", "gem")),
            name=name,
            other=other,
        )

    def mark(self):
        return f"mark {next(self._numbers)}"
