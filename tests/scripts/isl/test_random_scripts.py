"""Random scripts must behave the same on either network, with or without sleeping, and across restarts."""

import json
from collections import Counter
from random import Random

import pytest

from scripts.errors import ScriptError
from scripts.isl.interval_algebra import RELATIONS
from tests.scripts.isl.helpers import RunningScript, load, sensors
from tests.scripts.isl.reference_network import with_reference_network

SENSORS = ["s0", "s1", "s2"]
CYCLES = 80


def random_text(chance):
    actions = [f"a{number}" for number in range(chance.randint(2, 6))]
    wholes = ["whole"] if chance.random() < 0.6 else []
    everything = SENSORS + actions + wholes

    def some(names):
        return f'"{chance.choice(names)}"'

    def when():
        condition = chance.choice(
            [f"{some(everything)} is {chance.choice(['NOW', 'PAST', 'FUTURE'])}", some(SENSORS)]
        )
        verb = chance.choice(["start", "start", "stop", "forget"])
        return f"when {condition} tryto {verb} {some(everything if verb == 'forget' else actions + wholes)}."

    def body(name):
        least = chance.choice([0, 0, 0.2, 0.5])
        options = [
            f"duration({least}, {least + chance.choice([0, 0.3, 1])}).",
            f'START: execute [> print "+{name}"; on = true; <]; STOP: execute [> print "-{name}"; on = false; <];'
            " DATA: [> on = false <]. STATE: set-state pnf-expression [> on ? _N_ : P_F <].",
            f'FORGET: execute [> print "forget {name} " + count <]; {chance.choice(["start", "stop"])} {some(actions)}.',
            when(),
        ]
        return " ".join(option for option in options if chance.random() < 0.5)

    lines = [
        "declare [> count = 0 <].",
        sensors(*SENSORS),
        *(f'"{name}" = {{ {body(name)} }}.' for name in actions),
    ]
    if wholes:
        inner = f'{{ "inner" = timer(0, 0.4). when {some(SENSORS)} tryto start "inner". }}'
        lines.append('"whole" = ' + chance.choice(['cycle "a0"', 'sequence "a0", "a1"', inner]) + ".")
    if chance.random() < 0.3:
        lines.append(
            '"tally" = { STATE: execute [> if (world.s0 && count < 9) { count = count + 1; } count = count; <]. }.'
        )
    for _ in range(chance.randint(1, 5)):
        first, second = chance.sample(everything, 2)
        relations = chance.sample([*RELATIONS, *["only-during", "not-during"] * 4], chance.randint(1, 2))
        lines.append(f'better-if "{first}" {" or ".join(relations)} "{second}".')
    return "\n".join(lines + [when() for _ in range(chance.randint(2, 7))])


def random_play(seed):
    chance = Random(seed)
    while True:
        try:
            script = load(random_text(chance))
            break
        except ScriptError as error:
            assert "contradict" in error.message
    world, worlds = dict.fromkeys(SENSORS, False), []
    for _ in range(CYCLES):
        if chance.random() < 0.15:
            name = chance.choice(SENSORS)
            world = world | {name: not world[name]}
        worlds.append(world)
    return script, worlds


@pytest.fixture(scope="module")
def plays():
    return [random_play(seed) for seed in range(50)]


def events(cycle):
    return cycle.started, cycle.stopped, cycle.forgotten, cycle.changes


def test_the_fast_network_decides_as_the_reference_does(plays):
    seen = Counter()
    for script, worlds in plays:
        fast, reference = RunningScript(script), RunningScript(with_reference_network(script))
        for world in worlds:
            ours, theirs = fast.cycle(**world), reference.cycle(**world)
            assert (ours.state, ours.desired, events(ours)) == (
                theirs.state,
                theirs.desired,
                events(theirs),
            ), script.source.text
            decision, _ = fast.machine._last
            seen.update(
                key
                for key in ("starts", "stops", "refused", "put_off", "conflicted", "forbidden")
                if vars(decision)[key]
            )
    assert len(seen) == 6 and seen.pop("put_off") and min(seen.values()) > 20


def test_a_script_that_sleeps_at_rest_does_what_a_wakeful_one_does(plays):
    slept = 0
    for script, worlds in plays:
        wakeful, sleepy = RunningScript(script, origin=1.8e9), RunningScript(script, origin=1.8e9)
        for world in worlds:
            expected, engine = wakeful.cycle(**world), sleepy.machine
            if (
                engine.at_rest
                and world == sleepy.world.variables
                and sleepy.now < (engine.next_deadline or 2e9)
            ):
                sleepy.tick += 1
                slept += 1
                assert not any(events(expected)), script.source.text
            else:
                assert events(sleepy.cycle(**world)) == events(expected), script.source.text
            assert (engine.save(), engine.variables(), sleepy.printed) == (
                wakeful.machine.save(),
                wakeful.machine.variables(),
                wakeful.printed,
            )
    assert slept > len(plays) * CYCLES / 3


def test_a_restart_at_any_moment_changes_nothing(plays):
    for script, worlds in plays[:25]:
        steady, restarted = RunningScript(script), RunningScript(script)
        for world in worlds:
            saved, variables = json.loads(
                json.dumps([restarted.machine.save(), restarted.machine.variables()])
            )
            restarted = RunningScript(script)
            restarted.tick = steady.tick
            restarted.machine.restore(saved)
            restarted.machine.set_variables(variables)
            assert events(restarted.cycle(**world)) == events(steady.cycle(**world)), script.source.text


def test_why_always_has_an_answer(plays):
    for script, worlds in plays[:25]:
        running = RunningScript(script)
        for world in worlds[::8]:
            running.cycle(**world)
            for name in script.names:
                sentences = running.machine.why(name)
                assert sentences[0].startswith(f'"{name}" is') and all(
                    each.endswith(".") and ": ." not in each for each in sentences
                ), sentences
