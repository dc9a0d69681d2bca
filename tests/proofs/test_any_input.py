"""Whatever is read, only our own errors come out, within caps on time and memory."""

import asyncio
import re
import time
from contextlib import contextmanager, suppress
from functools import cache
from itertools import pairwise
from pathlib import Path
from random import Random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from scripts import isl, pdl, val
from scripts.ap.parser import parse_program, parse_stored
from scripts.ap.syntax import spell
from scripts.ap.words.compiler import compile_words
from scripts.ap.words.editing import analyse_in_slices
from scripts.ap.words.ready_made import ready_made
from scripts.budget import Budget
from scripts.errors import ScriptError, Source
from scripts.grammar import result_of
from scripts.mogemoge import StandaloneHost, run_alone
from scripts.undo import UndoLog
from scripts.val import Clauses, FileFacts
from server.cli.main import main
from server.cli.settings import SHIPPED_WORLD
from server.commands.standard import STANDARD_COMMANDS
from server.limits import Limits
from tests.support.harness import Harness
from tests.support.manual import PAGES, blocks
from tests.support.network import FakeNetwork
from tests.support.proofs import FIVE, IS_LONG
from tests.support.worlds import write
from tests.tools.importer.samples import WORLDS

MOST_SECONDS = 10  # of CPU time: far more than any needs, so this catches only what has run away
MOST_BYTES = 100_000_000
ODD_PIECES = [
    "(",
    "[",
    "{",
    '"',
    "'",
    "\\",
    "\n",
    "\0",
    "é",
    "“",
    "-1",
    "1e999",
    "9" * 30,
    "(" * 300,
    "[" * 300,
    "~",
    "#",
]


def tries(quick):
    examples = quick * (25 if IS_LONG else 1)
    return settings(
        max_examples=examples, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
    )


def peak_memory():
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])


@contextmanager
def capped():
    """Memory is read from Linux, because tracemalloc would make these tests several times as slow."""
    Path("/proc/self/clear_refs").write_text("5")  # sets the peak to what is in use now
    start, before = time.process_time(), peak_memory()
    yield
    assert peak_memory() - before < MOST_BYTES and time.process_time() - start < MOST_SECONDS


def test_the_cap_notices_memory_that_was_freed_again():
    with pytest.raises(AssertionError), capped():
        len(b"x" * (2 * MOST_BYTES))


@st.composite
def mutant(draw, texts):
    """A real text with a few pieces dropped, repeated, or swapped for others of its own or for odd ones."""
    pieces = re.findall(r"(?s)\w+|\s+|.", draw(st.sampled_from(texts)))
    chance = Random(draw(st.integers()))  # Hypothesis's own numbers would crowd at the start of the text
    for _ in range(draw(st.integers(1, 3))):
        at, length = chance.randint(0, len(pieces)), draw(st.integers(0, 3))
        pieces[at : at + length] = draw(
            st.lists(st.sampled_from(pieces or [""]) | st.sampled_from(ODD_PIECES), max_size=2)
        )
    return "".join(pieces)


@cache
def samples(ending):
    in_the_manual = [text for page in PAGES for text in blocks(page, rf"{ending}(?: file=\S+)?")]
    return [text for text in (*in_the_manual, *(path.read_text() for path in sorted(SHIPPED_WORLD.rglob(f"*.{ending}")))) if len(text) < 2500]  # fmt: skip


def fresh_host():
    return StandaloneHost(lambda line: None, Budget(20_000), UndoLog())


def run_isl(source):
    host = fresh_host()
    engine = isl.Machine(isl.compile_script(source), host.instance)
    engine.begin(host.run)
    for cycle in range(10):
        engine.cycle(host.run, cycle / 10)


def run_val(source):
    agent = val.compile_script(source).agent()
    for goal in agent.goals[:1]:
        val.Machine(agent, FileFacts(Clauses(), Clauses()), goal, Budget(20_000)).advance(30_000)


def run_pdl(source):
    machine, run = pdl.Machine(pdl.compile_script(source)), fresh_host().run
    machine.start(run)
    for _ in range(5):
        machine.loop(run, {})


RUNNERS = {
    "moge": lambda source: run_alone(source, len, Budget(20_000)),
    "isl": run_isl,
    "val": run_val,
    "pdl": run_pdl,
}


@pytest.mark.parametrize("ending", RUNNERS)
@tries(60)
@given(data=st.data())
def test_a_script(ending, data):
    source = Source("it", data.draw(mutant(samples(ending))))
    try:
        with capped():
            RUNNERS[ending](source)
    except ScriptError as error:
        assert error.place and error.report()


AP_PROGRAMS = re.findall(r"(?m)^> ap ([^a-z\n].*|[a-z]\(.*)$", "".join(path.read_text() for path in (PAGES["ap.md"], SHIPPED_WORLD / "story.play")))  # fmt: skip


@tries(150)
@given(mutant(AP_PROGRAMS))
def test_an_ap_program_is_an_error_or_prints_as_itself(text):
    with suppress(ScriptError), capped():
        program = parse_program(Source("it", text))
        try:
            assert (
                spell(again := parse_program(Source("it", spell(program)))) == spell(program)
                and again == program
            )
        except ScriptError as error:
            raise AssertionError(error.report()) from None


WORDS_PROGRAMS = [*re.findall(r"(?m)^> do (.*)$", PAGES["words.md"].read_text()), *ready_made().values()]


@tries(300)
@given(mutant(WORDS_PROGRAMS))
def test_words_are_an_error_or_compile_to_letters_that_can_be_stored(text):
    with capped():
        problems = result_of(analyse_in_slices(text)).problems
        try:
            script = compile_words(Source("it", text))
        except ScriptError as error:
            assert problems and error.place and error.report()
            return
    assert not problems
    for program in (
        script.program,
        *(each.program for each in script.events),
        *(each.body for each in script.macros),
    ):
        assert parse_stored(spell(program, stored=True)) == program
    for macro in script.macros:
        assert compile_words(macro.source).macros[0].body == macro.body


@tries(30)
@given(data=st.data())
def test_a_file_of_a_world(tmp_path_factory, capsys, data):
    name = data.draw(st.sampled_from(sorted(name for name in FIVE if name.endswith(".toml"))))
    folder = write(tmp_path_factory.mktemp("world"), FIVE | {name: data.draw(mutant([FIVE[name]]))})
    with capped():
        assert main(["check", str(folder)]) in (0, 1)
    assert re.search(r"(?m)^\d+ rooms.*\n\Z", capsys.readouterr().out)


@pytest.mark.parametrize("kind", WORLDS)
@tries(40)
@given(data=st.data())
def test_an_area_to_import(tmp_path_factory, capsys, kind, data):
    files, folder = WORLDS[kind], tmp_path_factory.mktemp("import")
    name = data.draw(st.sampled_from(sorted(files)))
    write(folder / "areas", files | {name: data.draw(mutant([files[name]]))})
    with capped():
        main(["import", str(folder / "areas"), "--out", str(folder / "out")])
    assert not (folder / "out").exists() or main(["check", str(folder / "out")]) == 0, capsys.readouterr()


WORDS = st.sampled_from(
    [
        *[
            "key",
            "lamp",
            "all",
            "2.lamp",
            "ann",
            "bob",
            "door",
            "in",
            "to",
            "from",
            "with",
            "0",
            "-1",
            "10m",
            ".",
            "$1",
            "%",
            "\\",
            "(",
            ")",
            "é",
        ],
        "x" * 300,
    ]
)
LINE = st.tuples(st.sampled_from(sorted({word for each in STANDARD_COMMANDS for word in (each.name, *each.aliases)} - {"password", "@shutdown", "@password"})), st.lists(WORDS | st.text(max_size=5), max_size=4))  # fmt: skip


@tries(25)
@given(st.lists(LINE, min_size=10, max_size=40))
def test_commands(tmp_path_factory, lines):
    harness = Harness(tmp_path_factory.mktemp("game"), FIVE)
    ann, _ = harness.join(role="admin"), harness.join("Bob")
    with capped():
        for verb, words in lines:
            assert "Something went wrong" not in ann.type(" ".join([verb, *words]), wait=0.01)


BYTES = st.sampled_from([b"\xff", b"\xff\xff", b"\xff\xfa\x1f\x00\x50\x00\x18\xff\xf0", b"\xff\xfa\xc9Core.Hello {", b"\xff\xf0", b"\xff\xfd\xc9", b"\xff\xfb\x18", b"\xff\xfa\x18\x00MTTS 9", b"\xff\xfb\x2a", b"\r\n", b"\r", b"\0", b"look", "é".encode()])  # fmt: skip


@tries(25)
@given(st.lists(BYTES | st.binary(max_size=4), max_size=12), st.lists(st.integers(0, 60), max_size=5))
def test_telnet_bytes_cut_anywhere_mean_the_same(tmp_path_factory, pieces, cuts):
    data = b"".join(pieces) + b"\xff\xf0\r\n\xff\xf0\r\n"

    async def lines_heard(cuts):
        client, heard = (
            await FakeNetwork(Harness(tmp_path_factory.mktemp("game"), FIVE, limits=Limits())).connect(),
            [],
        )
        client.session.input.add = heard.extend
        edges = [0, *sorted(cuts), len(data) + 60]
        await client.send(*filter(None, (data[start:end] for start, end in pairwise(edges))))
        return heard

    with capped():
        assert asyncio.run(lines_heard(cuts)) == asyncio.run(lines_heard([]))
