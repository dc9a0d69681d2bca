"""Every form of the grammar, and what a faulty script is told."""

import pytest

from scripts.errors import ScriptError, Source
from scripts.grammar import build_parser
from scripts.isl import compile_script
from scripts.isl.limits import MAX_INTERVALS
from scripts.isl.parser import OPTIONS
from tests.scripts.isl.helpers import RunningScript, load

STATES = '"p" = { STATE: set-state past. }. "n" = { STATE: set-state now. }. "f" = {}. "nf" = { STATE: set-state _NF. }.'


def test_the_grammar_has_no_conflict():
    assert build_parser("scripts.isl", strict=True, **OPTIONS).parse('"a" = {}.').data == "script"


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ('"n"', True),
        ('"nf"', False),
        ('"nf" IS now-or-future', True),
        ('"n" is _NF', False),
        ('is-contained "n" _NF', True),
        ('ISCONTAINED "nf" NOW', False),
        ('is-contained "p" undetermined', True),
        ('"f" is __F and "p" is P__', True),
        ('"n" or "p" and "p"', False),
        ('"n" or ("p" and "p")', True),
        ('not "p" and not not true', True),
        ("current-state is future and expanded-state is now-or-future", True),
        ("CURRENTSTATE is FUTURE and EXPANDEDSTATE is PNF", False),
        ("bool-expression [> 0 <]", True),
        ('BOOLEXPRESSION [> "<]" == nil # a "comment <]', False),
        ("pnf-expression [> my state = PN_; state <] is past-or-now", True),
    ],
)
def test_conditions(condition, holds):
    running = RunningScript(
        STATES + f'"probe" = {{ STATE: if {condition} execute [> print "yes" <] endif. }}.'
    )
    assert running.wait(1).printed == ["yes"] * holds


@pytest.mark.parametrize(
    ("steps", "printed"),
    [
        ("A; B.", "ab"),
        ("A; B;", "ab"),
        ("A;.", "a"),
        ("A; duration(1, 2).", "a"),
        ("if NO A endif; B.", "b"),
        ("if NO A; B.", ""),
        ("if NO A; else B; endif; C;", "bc"),
        ("if NO A else if true B else C.", "b"),
        ("if true if NO A else B.", "b"),
        ("if NO if true A endif else B.", "b"),
        ('if true tryto start "x"; A; STOP: B;', "a"),
        ('A; stop "x"; stop : B.', "a"),
    ],
)
def test_the_shapes_of_a_function(steps, printed):
    for letter in "ABC":
        steps = (
            steps.replace(f"{letter};", f"@{letter};")
            .replace(f"{letter}.", f"@{letter}.")
            .replace(f"{letter} ", f"@{letter} ")
        )
        steps = steps.replace(f"@{letter}", f'execute [> print "{letter.lower()}" <]')
    running = RunningScript(
        f'"x" = {{ Start: {steps.replace("NO", "not true")} }}. WHEN TRUE TRYTO START "x".'
    )
    assert "".join(running.wait(1).printed) == printed


def test_a_state_is_read_in_the_light_of_the_last_one():
    running = RunningScript(
        '"s" = { STATE: if bool-expression [> world.says <] set-state pnf-expression [> world.says <]. }.'
    )
    answers = ["P_F", None, "_N_", None, "P_F", "P_F", "_N_", "__F", "PNF", "PNF"]
    assert [running.cycle(says=each).state["s"] for each in answers] == [
        "F",
        "F",
        "N",
        "N",
        "P",
        "P",
        "N",
        "F",
        "NF",
        "PNF",
    ]


def test_states_are_read_in_source_order():
    running = RunningScript(
        '"early" = { STATE: set-state "n". }. "n" = { STATE: set-state now. }. "late" = { STATE: set-state "n". }.'
    )
    assert running.cycle().state == {"early": "F", "n": "N", "late": "N"}


def test_data_is_an_intervals_own_and_nested_ones_see_it():
    running = RunningScript(
        """"a" = { DATA: [> n = base; my m = 5; <]. "inner" = { STATE: execute [> n = n + m; <]. }. }.
        "b" = { DATA: [> n = 10; bump = method() { n = n + 1; }; <]. STATE: execute [> my k = 0; bump(); last = n + k; <]. }.
        declare [> base = 1 <]."""
    ).wait(2)
    variables = running.machine.variables()
    del variables["b.bump"]
    assert variables == {"base": 1, "last": 12, "a.n": 11, "a.m": 5, "b.n": 12}


def test_display_chooses_the_intervals_to_show():
    assert load('"a" = {}. "b" = display timer(1, 2). "c" = DISPLAY cycle "a".').displayed == ("b", "c")
    assert load('"a" = {}. "b" = {}.').displayed == ("a", "b")


@pytest.mark.parametrize(
    ("text", "headline"),
    [
        (
            '"a" = {}\n"b" = {}.',
            "1:9: a '.' is missing here. A '.' ends each declaration, even after '}', and a ';' goes between steps.",
        ),
        ('"a" = {\n', "1:7: this '{' is never closed. Add '}.' where the interval ends."),
        ('"a = {}.', '1:1: this name is never closed. End it with " on the same line.'),
        (
            "“a” = {}.",
            "1:1: '“' has no meaning here. An interval's name goes between straight double quotes: \"like this\".",
        ),
        ("declare [> x = 1;", "1:9: this code is never closed. End it with <]."),
        ("declare [> x = 1;\n  y = ; <].", "2:7: expected a value but found ';'"),
        (
            '"a" = { START: exec [> 1 <]. }.',
            "1:16: expected a step such as 'execute', 'set-state' or 'start' but found 'exec'. Did you mean 'execute'?",
        ),
        (
            '"a" = { STATE: set-state [> _N_ <]. }.',
            "1:26: expected a state such as NOW but found code. Put 'pnf-expression' before it.",
        ),
        (
            '"a" = { STATE: set-state prf-expression [> _N_ <]. }.',
            "1:26: 'prf-expression' is not a state. Did you mean 'pnf-expression'?",
        ),
        ('"a" = {}. better-if "a" befor "a".', "1:25: 'befor' is not a relation. Did you mean 'before'?"),
        (
            '"greet" = {}. when true tryto start "great".',
            "1:37: there is no interval 'great'. Did you mean 'greet'?",
        ),
        (
            '"a" = {}.\n"b" = { "a" = {}. }.',
            "2:9: 'a' is already defined on line 1. Every interval needs a name of its own, even a nested one.",
        ),
        (
            "duration(1, 2).",
            '1:1: a duration belongs inside an interval. Put it between the braces of one: "name" = { ... }.',
        ),
        (
            "STOP: execute [> 1 <].",
            '1:1: STOP belongs inside an interval. Put it between the braces of one: "name" = { ... }.',
        ),
        (
            '"a" = timer(2, 1).',
            "1:7: nothing can last from 2 to 1 seconds. The least comes first and the most second, both from 0 to 1,000,000,000 seconds.",
        ),
        ('"a" = cycle "b". "b" = cycle "a".', "1:1: 'a' is a part of itself"),
        ('"a" = {}. better-if "a" before "a".', '1:11: this can never hold: "a" before "a" (line 1)'),
        (
            '"a" = {}. "b" = {}. "c" = {}. "d" = {}.\n"s" = sequence "a", "b".\nbetter-if "c" before "a", "b".\nbetter-if "b" precede "d".\nbetter-if "d" meet or overlap "a".',
            '5:1: these constraints contradict each other: "a" meet "b" (line 2, by the sequence), "b" precede "d" (line 4), "d" meet or overlap "a" (line 5)',
        ),
        (
            '"a" = {}. when ' + "not " * 5000 + 'true tryto stop "a".',
            "1:216: this is nested more than 50 deep",
        ),
        (
            "\n".join(f'"{number}" = {{' for number in range(2000)) + "}." * 2000,
            "51:1: this is nested more than 50 deep",
        ),
        (
            "\n".join(f'"{number}" = {{}}.' for number in range(MAX_INTERVALS + 1)),
            "501:1: a script may have at most 500 intervals",
        ),
        ('"a" = {\n  STATE: execute [> x = 1;\n    y = 1 / 0; <]. }.', "3:11: this divides by zero"),
        (
            '"a" = { STATE: set-state pnf-expression [> 1 < 2 <]. }.',
            "1:41: this code gave true where a state is needed. The states are P__ _N_ PN_ __F P_F _NF PNF. For a test, write: test ? _N_ : P_F",
        ),
        (
            '"a" = timer(0, [> "long" <]). when true tryto start "a".',
            "1:16: this code gave a text where a number of seconds is needed",
        ),
        (
            '"a" = {}.' + 'when true tryto start "a".' * 7000,
            "1:1: this used up its budget of 40,000 steps. One cycle has too many wishes, conditions and STATE functions to work through.",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_faults(text, headline):
    with pytest.raises(ScriptError) as caught:
        RunningScript(text).cycle()
    assert caught.value.headline() == f"scene.isl:{headline}"


def test_a_script_inside_another_file_reports_that_files_lines():
    with pytest.raises(ScriptError) as caught:
        compile_script(Source("cat.toml", '"a" = {}.\ndeclare [> x = ; <].', line=7, column=10))
    assert str(caught.value.place) == "cat.toml:8:16"
