from string import ascii_letters

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scripts.ap.explain import explain, explain_events
from scripts.ap.library import STANDARD
from scripts.ap.parser import STARTS, parse_events, parse_program, parse_stored
from scripts.ap.syntax import BASIC_LETTERS, FREE_LETTERS, TAKES_VALUE, Basic, Reference, command, spell
from scripts.errors import ScriptError, Source
from scripts.grammar import build_parser


def parse(text):
    return parse_program(Source("x.ap", text))


def test_the_grammar_has_no_conflicts():
    assert build_parser("scripts.ap", start=STARTS, strict=True).parse("f", start="program")


def test_every_letter_but_p_is_a_basic_command():
    assert {letter for letter in BASIC_LETTERS if letter.isalpha()} == set(ascii_letters) - {"p"}
    for letter in BASIC_LETTERS:
        text = f"{letter}(1)" if letter in TAKES_VALUE else letter
        assert [node.letter for node in parse(text)] == [letter]


@pytest.mark.parametrize(
    ("text", "spelled"),
    [
        (" 2 f\n r t ( a b ) ", "2frt( a b )"),
        ("2 3f", "2(3f)"),
        ("?f (f) : (r)", "?f(f):(r)"),
        ("?f(f):r", "?f(f)r"),
        ("p:(f)", "p:(f)"),
        ("W (3) W W()(f)", "W(3)WW()(f)"),
        (r"t(a(b)c)t(\(x\))t(:-\))", r"t(a(b)c)t((x))t(:-\))"),
        (r"t(\#n)t(#n)t(#1 fan)", r"t(\#n)t(#n)t(#1 fan)"),
    ],
)
def test_spelling(text, spelled):
    assert spell(parse(text)) == spelled


def test_only_m_fills_in_words():
    assert parse("t(a #b)")[0].parameter == ("a #b",)
    assert parse(r"M(say #b, c#d \#e)")[0].parameter == ("say ", Reference("b"), ", c#d #e")


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("f3(fr", 3, "never closed"),
        ("t(a(b)", 2, "never closed"),
        ("f)", 2, "closes nothing"),
        ("ft", 3, "t needs a parameter"),
        ("?x(f)", 2, "something to test"),
        ("?ff", 3, "needs a branch"),
        ("!f", 2, "in parentheses"),
        ("f3", 3, "nothing here to repeat"),
        ("0f", 1, "1 or more"),
        ("9" * 19 + "f", 1, "18 digits"),
        ("f:(r)", 2, "colon"),
        ("i^f", 2, "ap on"),
        ("f$", 2, "'$' is not an AP command"),
        ("'f", 1, "not an AP command"),
        ("{a/b}", 1, "not an AP command"),
        ("(" * 33 + ")" * 33, 1, "nest 32 deep"),
        ("*" * 4000 + "f", 3967, "nest 32 deep"),
        ("f" * 4097, 4097, "4,096 characters"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_errors_name_their_cause_and_place(text, column, words):
    with pytest.raises(ScriptError) as caught:
        parse(text)
    assert str(caught.value.place) == f"x.ap:1:{column}"
    assert words in caught.value.summary()


@pytest.mark.parametrize(
    ("text", "words"), [("x^f", "an event goes here"), ("if", "a ^ goes"), ("i^f&", "an event")]
)
def test_event_errors(text, words):
    with pytest.raises(ScriptError, match=words.replace("^", r"\^")):
        parse_events(Source("x", text))


def test_the_caret_stands_under_the_fault_after_wide_letters():
    with pytest.raises(ScriptError) as caught:
        parse("f\nt(漢字)$")
    assert caught.value.report() == "x.ap:2:6: '$' is not an AP command\n  t(漢字)$\n         ^"


PIECES = [*"fWi()()?:p@!*2#\\ a-", "t(", "M(", "?f", "#n", ":(", "^"]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=10).map("".join))
def test_any_text_is_an_error_or_spells_back_to_itself(text):
    try:
        program = parse(text)
    except ScriptError as error:
        assert 0 <= error.place.offset <= len(text)
    else:
        assert parse_stored(spell(program)) == program


@given(st.sampled_from("tM"), st.text("()\\#a -", min_size=1))
def test_any_value_can_be_a_parameter(letter, value):
    assert parse(command(letter, value)) == (Basic(letter, (value,)),)


def test_explain():
    assert explain(parse("3(f?l(l):(K(h)))!(+(#n)d)p:(W(2))"), redefined="l") == [
        "repeat 3 times:",
        "  go forward",
        "  if you can go left:",
        "    go left (but this room gives l its own meaning)",
        "  otherwise:",
        "    turn right",
        "while cnt is not 0:",
        "  add the value of n to reg",
        "  subtract 1 from cnt",
        "if reg is more than 0:",
        "  do nothing",
        "otherwise:",
        "  do what the room means by W(2)",
    ]
    assert explain_events(parse_events(Source("x", "o^t(bye)"))) == [
        "whenever you leave a room:",
        '  show "bye"',
    ]


def test_every_standard_letter_has_words_of_its_own():
    lines = [explain((Basic(letter, ("9",)),))[0] for letter in STANDARD]
    assert len(set(lines)) == len(BASIC_LETTERS - FREE_LETTERS)
    assert not [line for line in lines if "what the room means" in line]
