"""The engine against the paper's figure 5, done the plain way: by rewriting a string.

The rewriter shares no code with the engine. Both walk a 3 by 3 grid of rooms with seeded random
programs, and the engine is also saved and loaded between commands.
"""

import json
import random
import re

import pytest

from scripts.ap.machine import Stop
from scripts.ap.state import State
from tests.support.harness import Harness
from tests.support.worlds import room

STEPS = {"F": (0, 1), "R": (1, 0), "B": (0, -1), "L": (-1, 0)}
NAMES = {"F": "north", "R": "east", "B": "south", "L": "west"}
MOST_COMMANDS = 60


def bracketed(text):
    """Splits `(inner)rest`."""
    depth = 0
    for at, char in enumerate(text):
        depth += (char == "(") - (char == ")")
        if depth == 0:
            return text[1:at], text[at + 1 :]
    raise AssertionError(text)


def branches(text):
    then, text = bracketed(text) if text.startswith("(") else ("", text)
    otherwise, text = bracketed(text[1:]) if text.startswith(":") else ("", text)
    return then, otherwise, text


def atom(text):
    end = 1 if text[0] in "s+-ZSGtv" else 0
    rest = bracketed(text[end:])[1] if end or text[0] == "(" else text[1:]
    return text[: len(text) - len(rest)], rest


class Rewriter:
    def __init__(self, program, events):
        self.program, self.events = program, events
        self.reg, self.cnt, self.variables, self.output = "", 0, {}, []
        self.x, self.y, self.facing = 1, 1, "F"

    def heading(self, letter):
        return letter if letter.isupper() else "FRBL"[("FRBL".index(self.facing) + "frbl".index(letter)) % 4]

    def can_go(self, letter):
        east, north = STEPS[self.heading(letter)]
        return 0 <= self.x + east < 3 and 0 <= self.y + north < 3

    def convert(self):
        """Rewrite control commands until a basic one is first. False if that never happens."""
        for _ in range(100):
            text = self.program
            if count := re.match(r"\d+", text):
                once, rest = atom(text[count.end() :])
                more = f"{int(count[0]) - 1}{once}" if int(count[0]) > 1 else ""
                self.program = once + more + rest
            elif text.startswith("*"):
                self.program = atom(text[1:])[0] + text
            elif text.startswith("("):
                self.program = "".join(bracketed(text))
            elif text.startswith("!"):
                body, rest = bracketed(text[1:])
                self.program = body + text if self.cnt else rest
            elif text.startswith(("?", "p")):
                if text[0] == "p":
                    holds, rest = int(self.reg or 0) > 0, text[1:]
                elif text[1] == "(":
                    value, rest = bracketed(text[1:])
                    holds = (self.reg or "0") == value
                else:
                    holds, rest = self.can_go(text[1]), text[2:]
                then, otherwise, rest = branches(rest)
                self.program = (then if holds else otherwise) + rest
            else:
                return True
        return False

    def execute(self):
        """Do the first command. Raises ValueError, with nothing changed, if it cannot be done."""
        command, rest = atom(self.program)
        letter, value = command[0], command[2:-1]
        if letter in "fbrlFBRL":
            if not self.can_go(letter):
                raise ValueError
            heading = self.heading(letter)
            way = "frbl"["FRBL".index(heading) - "FRBL".index(self.facing)]
            self.x, self.y, self.facing = self.x + STEPS[heading][0], self.y + STEPS[heading][1], heading
            handlers = [each.split("^", 1) for each in self.events]
            rest = "".join(body for event in f"om{way}i" for on, body in handlers if on == event) + rest
        elif letter in "+-":
            self.reg = str(int(self.reg or 0) + int(letter + value))
        elif letter in "id":
            self.cnt += 1 if letter == "i" else -1
        elif letter in "eE":
            self.events = (self.events if letter == "E" else []) + [self.reg]
        elif letter == "X":
            rest = self.reg
        elif letter == "c":
            self.cnt = int(self.reg or 0)
        elif letter == "S":
            self.variables[value] = self.reg
        elif letter == "t":
            self.output.append(value)
        else:
            self.reg = {"s": value, "C": str(self.cnt), "G": self.variables.get(value, ""), "x": rest}[letter]
        self.program = rest


def random_program(rng, depth=3):
    def inner():
        return random_program(rng, depth - 1)

    def choice(test):
        return test + rng.choice([f"({inner()})", f":({inner()})", f"({inner()}):({inner()})"])

    def one():
        if depth == 0 or rng.random() < 0.55:
            number, way = rng.randint(0, 3), rng.choice("fbrlFBRL")
            simple = [
                way,
                f"?{way}({way})",
                "i",
                "d",
                "c",
                "C",
                f"s({number})",
                f"+({number})",
                f"-({number})",
            ]
            return rng.choice([*simple, "S(a)", "G(a)", f"t(w{number})", "xS(b)s(1)"])
        return rng.choice(
            [
                lambda: f"{rng.randint(1, 3)}({inner()})",
                lambda: f"{rng.randint(1, 3)}{rng.choice('idC')}",
                lambda: f"*({inner()}i)",
                lambda: f"({inner()})",
                lambda: f"!({inner()}d)",
                lambda: choice("p"),
                lambda: choice(f"?({rng.randint(0, 2)})"),
                lambda: choice(f"?{rng.choice('fbrlFBRL')}"),
                lambda: f"s({rng.choice('iomfbrl')}^{random_program(rng, 0)}){rng.choice('eE')}s(1)",
                lambda: f"s(s(0){inner()})X",
            ]
        )()

    return "".join(one() for _ in range(rng.randint(1, 4)))


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    files = {"world.toml": 'name = "Grid"\nstart = "grid/r11"'}
    for x in range(3):
        for y in range(3):
            ways = {NAMES[way]: (x + east, y + north) for way, (east, north) in STEPS.items()}
            exits = {name: f"r{i}{j}" for name, (i, j) in ways.items() if 0 <= i < 3 and 0 <= j < 3}
            files[f"grid/r{x}{y}.toml"] = room("Cell", **exits)
    return Harness(tmp_path_factory.mktemp("grid"), files)


@pytest.mark.parametrize("seed", range(8))
def test_every_command_leaves_the_same_state(grid, seed):
    rng, compared = random.Random(seed), 0
    for number in range(50):
        program = random_program(rng)
        events = [f"{rng.choice('iomfbrl')}^{random_program(rng, 1)}" for _ in range(rng.randint(1, 2))]
        actor, plain = grid.join(f"P{seed}x{number}"), Rewriter(program, events)
        actor.type(f"ap on {'&'.join(events)}")
        compared += compare(grid, actor, plain)
        actor.leave()
    assert compared > 400


def compare(grid, actor, plain):
    machine, program = grid.game.programs.of(actor.player).machine, plain.program
    stops = []
    grid.game.programs.on_stop = lambda outcome: stops.append(outcome.stop)
    for done in range(MOST_COMMANDS):
        if not plain.program or len(plain.program) > 2000:
            return done
        failed = False
        try:
            if not plain.convert() or not plain.program:
                return done
            plain.execute()
        except ValueError:
            failed = True
        said = actor.type("ap step" if done else f"ap step {program}")
        state = machine.state
        assert stops[-1] is (Stop.FAILED if failed else Stop.STEPPED), program
        assert machine.memory.read("program") == plain.program, program
        assert machine.memory.read("eprogram") == "&".join(plain.events), program
        assert (state.reg, state.cnt, state.variables) == (plain.reg, plain.cnt, plain.variables), program
        assert (actor.room, actor.player.facing) == (f"r{plain.x}{plain.y}", NAMES[plain.facing]), program
        assert re.findall(r"(?m)^w\d$", said) == plain.output, program
        if failed:
            return done
        plain.output = []
        machine.state = State.from_data(json.loads(json.dumps(state.to_data())))
        assert machine.state == state
    return MOST_COMMANDS
