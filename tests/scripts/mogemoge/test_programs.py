"""Runs programs/*.moge and the manual's examples against their `# prints:` and `# error:` comments."""

import re
from pathlib import Path

import pytest

from scripts.errors import ScriptError, Source
from scripts.mogemoge import limits, run_alone
from scripts.mogemoge.library import LIBRARY
from tests.support.manual import text_of

HERE = Path(__file__).parent
MANUAL = text_of("mogemoge.md")
PROGRAMS = {path.stem: path.read_text(encoding="utf-8") for path in sorted(HERE.glob("programs/*.moge"))}
EXAMPLES = {f"manual {n}": text for n, text in enumerate(re.findall(r"```moge\n(.*?)```", MANUAL, re.S), 1)}


@pytest.mark.parametrize("name", PROGRAMS | EXAMPLES)
def test_program(name):
    text = (PROGRAMS | EXAMPLES)[name]
    expected = [
        found[2] if found[1] == "prints" else f"line {number}: {found[2]}"
        for number, line in enumerate(text.splitlines(), 1)
        if (found := re.search(r"# (prints|error): (.*)", line))
    ]
    lines = []
    try:
        run_alone(Source(name, text), lines.append)
    except ScriptError as error:
        lines.append(f"line {error.place.line}: {error.message}")
    assert expected
    assert lines == expected


def test_the_manual_has_examples_and_lists_the_whole_library():
    assert EXAMPLES
    assert [name for name in LIBRARY if f"`{name}(" not in MANUAL] == []


def test_the_manual_gives_the_real_limits():
    stated = re.findall(r"(?m)\| ([\d,e]+) \|$", MANUAL)
    assert [float(number.replace(",", "")) for number in stated] == [
        limits.STANDALONE_STEPS,
        limits.MAX_SOURCE,
        limits.MAX_NAME,
        limits.MAX_NESTING,
        limits.MAX_DEPTH,
        limits.MAX_NUMBER,
        limits.MAX_TEXT,
        limits.MAX_LIST,
        limits.MAX_LIST_DEPTH,
        limits.MAX_DELEGATES,
        limits.MAX_TOKENS,
        limits.MAX_TOKEN_ARGS,
        limits.MAX_PATTERNS,
        limits.MAX_KEPT,
        limits.MAX_POOL_KEPT,
    ]


def test_the_seed_decides_chance():
    def rolls(seed):
        lines = []
        run_alone(
            Source("dice", "print [random(), random(1, 1000), pick(range(1000))];"), lines.append, seed=seed
        )
        return lines

    assert rolls(1) == rolls(1) != rolls(2)
