"""`explain` and the compiler are inverses: a random program and its words do the same things."""

import json
import random
import re
from functools import partial

import pytest

from scripts.ap.explain import explain, explain_events
from scripts.ap.machine import Stop
from scripts.ap.parser import parse_events, parse_program
from scripts.ap.state import State
from scripts.ap.syntax import FREE_LETTERS, TAKES_VALUE, command
from scripts.ap.words.compiler import compile_words
from scripts.errors import Source
from tests.support.harness import Harness
from tests.support.worlds import MANOR, scripted

TEXTS = ["", "0", "1", "007", "-2.5", "٣", "t", "h", "a", "a-b", "cnt", "program", "here.name", "tower", "2F", "x", "i^i", "end"]  # fmt: skip
TEXTS += ['a, "b" end', "{a} \\ \\n", "otherwise: # x", " :-) ", "line\nbreak\t", "“hm”", "say #a", "take lamp", "1,000"]  # fmt: skip
NAMES = ["#a", "#a-b", "#reg", "#cnt", "#end", "#the", "#price", "#program", "#I"]
OWN_LETTERS = (
    '[ap.commands]\nW = "t(#arg)"\ni = "ii"\n"+" = "-(#arg)"\nC = "t(C)"\nG = "t(G)"\ns = "s(#arg)d"'
)
MOST_COMMANDS = 40


class Programs:
    """Writes random programs from every letter, and with `has_signs`, from the signs that words add.

    Those do not read their own text, because a sign may come back in another spelling of the same thing.
    """

    def __init__(self, seed, has_signs):
        self.rng, self.has_signs = random.Random(seed), has_signs

    def any(self, *makers):
        return self.rng.choice(makers)()

    def text(self):
        rng = self.rng
        return f"({rng.choice(NAMES)})" if rng.random() < 0.3 else command("t", rng.choice(TEXTS))[1:]

    def value(self, depth=2):
        inner, rng = partial(self.value, depth - 1), self.rng
        if depth == 0 or not self.has_signs or rng.random() < 0.7:
            return self.text()
        return self.any(
            lambda: f"[{rng.choice('+-*/')}{inner()}(2){rng.choice(['', '(#cnt)'])}]",
            lambda: f"[join{self.text()}[get(here.name)]{self.text()}]",
            lambda: f"[get{inner()}]",
            lambda: "[size[get(here.exits)]]",
            lambda: "[length[last[get(here.exits)]]]",
        )

    def test(self, depth=2):
        inner, rng = partial(self.test, depth - 1), self.rng
        if depth and rng.random() < 0.4:
            return self.any(
                lambda: f"[not{inner()}]", lambda: f"[{rng.choice(['and', 'or'])}{inner()}{inner()}]"
            )
        return self.any(
            lambda: f"[{rng.choice(['is', 'more', 'less', 'contains'])}{self.value()}{self.value()}]",
            lambda: (
                f"[{rng.choice(['see', 'carry', 'exit'])}{rng.choice(['(lamp)', '(north)', self.text()])}]"
            ),
            lambda: f"[way({rng.choice('fbFBs')})]",
        )

    def simple(self):
        rng = self.rng
        return self.any(
            lambda: rng.choice("fbrlFBRLHTQXuxeEidcCJ."),
            lambda: rng.choice(
                ["i", "C", "v(reg)", "xv(reg)", "s(2)", "S(a)", "M(say #a, #cnt.x #a\\-b)", "()"]
            ),
            lambda: rng.choice(sorted(TAKES_VALUE)) + self.value(),
            lambda: rng.choice("tsZzS") + self.value(),
            lambda: rng.choice([*sorted(FREE_LETTERS), *"W" * 15]) + rng.choice(["()", self.value()]),
            lambda: f"={rng.choice(['', '', *'+-AD'])}{self.text()}{self.value()}",
            lambda: rng.choice([f">{self.text()}", f"|(echo),{self.value()}"]),
        )

    def command(self, depth):
        rng, body = self.rng, lambda: f"({self.program(depth - 1)})"
        if depth == 0 or rng.random() < 0.6:
            return self.simple()
        branches = partial(self.any, body, lambda: f":{body()}", lambda: f"{body()}:{body()}")
        return self.any(
            body,
            lambda: f"{rng.choice(['1', '2', '1200', '*'])} {self.any(body, partial(self.command, depth - 1))}",
            lambda: f"!{rng.choice(['', self.test()])}{body()}",
            lambda: rng.choice(["p", f"?{rng.choice('fbrlFBRLs')}", f"?{self.text()}", f"@{self.value()}"]) + branches(),
            lambda: rng.choice(["~", f"?{self.test()}"]) + branches(),
            lambda: rng.choice([f"/{self.value()}", "%(a)[get(here.items)]", "_[m]", "_[says(a, b)]"]) + body(),
        )  # fmt: skip

    def program(self, depth=3):
        return "".join(self.allowed(depth) for _ in range(self.rng.randint(depth == 3, 4)))

    def allowed(self, depth):
        unwanted = r"program|x(?!its|it\()" if self.has_signs else r"[\[=|>~/%]|(?<!\w)\.|^\."
        while re.search(unwanted, text := self.command(depth)):
            pass
        return text


def steps_of(harness, name, start):
    """Step a program, leaving out any command that fails, and list all that can be seen after each."""
    actor = harness.join(name)
    actor.type("do to echo with it: show it")
    runner, seen = harness.game.programs.of(actor.player), []
    start(runner)
    for _ in range(MOST_COMMANDS):
        machine = runner.machine
        machine.pause()
        machine.resume(stepping=True)
        runner.is_driving = True
        outcome = machine.run(3000)
        state, said = machine.state, actor.heard()
        if outcome.stop in (Stop.YIELDED, Stop.FINISHED):
            break
        seen.append(
            (outcome.stop, outcome.error and outcome.error.message, said, actor.room, actor.player.facing)
        )
        seen.append((state.reg, state.cnt, state.pace, state.variables, state.recording, len(state.events)))
        machine.state = state = State.from_data(json.loads(json.dumps(state.to_data())))
        if outcome.stop is Stop.FAILED:
            state.held = state.held[1]
        elif outcome.stop is Stop.ASKING:
            machine.answer(len(seen) % 4 == 0)
        elif not state.held:
            break
    actor.leave()
    return seen


@pytest.mark.parametrize("seed", range(4))
def test_a_program_and_its_words_behave_the_same(tmp_path, seed):
    files = MANOR | scripted({}, {"hall": OWN_LETTERS, "yard": '[ap.commands]\nW = "t(#arg)"'})
    letters, words = Harness(tmp_path / "letters", files), Harness(tmp_path / "words", files)
    programs, compared = Programs(seed, has_signs=seed % 2 == 1), 0
    for number in range(40):
        text = "F" * (number % 2) + programs.program()
        program = parse_program(Source("x.ap", text))
        script = compile_words(Source("x.do", "\n".join(explain(program, "i+CGs"))))
        first = steps_of(letters, f"P{number}", lambda runner, program=program: runner.machine.start(program))
        second = steps_of(words, f"P{number}", lambda runner, script=script: runner.start_words(script))
        assert first == second, text
        compared += len(first) // 2
    assert compared > 120


def test_events_read_back_too():
    events = parse_events(
        Source("x", "o^t(a)&o^2d&l^&[says(a, b)]^f&[says]^f&[every(1500)]^.&[given]^M(drop #gift)")
    )
    assert compile_words(Source("x", "\n".join(explain_events(events)))).events == events
