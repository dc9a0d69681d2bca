import pytest

from scripts.ap import limits
from scripts.ap.parser import parse_program, parse_stored
from scripts.ap.syntax import spell, spell_events
from scripts.ap.words.compiler import compile_in_slices, compile_words, meant_as_words
from scripts.ap.words.editing import Problem, analyse_in_slices
from scripts.ap.words.parser import STARTS
from scripts.ap.words.ready_made import LISTED, ready_made
from scripts.errors import ScriptError, Source
from scripts.grammar import (
    build_parser,
    result_of,
)


def compiled(text):
    return compile_words(Source("x.do", text))


def test_the_grammar_has_no_conflicts():
    assert build_parser("scripts.ap.words", start=STARTS, strict=True).rules


@pytest.mark.parametrize(
    ("words", "letters"),
    [
        ("North, GO  Left, and then turn right, step forward, up", "FlK(h)K(t)M(up)"),
        ('say "a, b" c, say 1,000: yes', "M(say a, b c)M(say 1,000: yes)"),
        ("say “curled, too”, say the end, say #1", r"M(say curled, too)M(say the end)M(say \#1)"),
        (r"say \"{a}\" \{b} {c}d e{f}", r'M[join(say ")(#a)(" {b} )(#c)(d e)(#f)]'),
        ("put coin in bag, turn crank, step on plate, jump", "M(put coin in bag)M(turn crank)M(step on plate)M(jump)"),
        ('do the command "show {it} to Bob"', "M(show #it to Bob)"),
        ("go to the {place}, jump to mill/yard", ">[join(the )(#place)]j(mill/yard)"),
        ("wait 1.5 minutes, wait n seconds", "w(90000)w[*(#n)(1000)]"),
        ("show 1 + 2 * -a - (3 - 4)", "t[-[+(1)[*(2)[-(0)(#a)]]][-(3)(4)]]"),
        ("show the number of me.items + 1", "t[+[size[get(me.items)]](1)]"),
        ("set to to i, set step to a, add the to end_", "=(to)(#i)=(step)(#a)=+(end_)(#the)"),
        ("if i is 1 or not I see red lamp and I carry {x}: stop", "?[or[is(#i)(1)][and[not[see(red lamp)]][carry(#x)]]](.)"),
        ('if I see "salt and pepper": north', "?[see(salt and pepper)](F)"),
        ("repeat 2 times: repeat n times: north end, south end, east", "2(/(#n)(F)B)R"),
        ("try: if a is 1: repeat 2 times: north otherwise: south otherwise: east", "~(?[is(#a)(1)](2F):(B)):(R)"),
        ("if a is 1: north otherwise if a is 2: south end, east", "?[is(#a)(1)](F):(?[is(#a)(2)](B))R"),
        ("try: north\notherwise: south\neast", "~(F):(B)R"),
        ("try:\n\ttry:\n\t\tnorth # c\n\n# c\notherwise:\n  south\nend\r\neast\r\n", "~(~(F)):(B)R"),
        ("repeat 2 times: try:\n  north\nsouth", "2~(F)B"),
        ('ask "Go: now?": north', "@(Go: now?)(F)"),
        ("run Go-Ann with 1 and x", "|(go-ann),(1),(#x)"),
    ],
)  # fmt: skip
def test_what_words_compile_to(words, letters):
    program = compiled(words).program
    assert spell(program) == letters
    assert parse_program(Source("", letters)) == program == parse_stored(spell(program, stored=True))


def test_events_and_macros_are_set_apart_from_the_steps():
    script = compiled(
        "north\nto hop with a and b:\n  # up\n  up\nevery minute: stop\nwhen I am hurt: south\n"
    )
    assert spell(script.program) == "F"
    assert spell_events(script.events) == "[every(60000)]^.&[hurt]^B"
    assert [each.source.text for each in script.macros] == ["to hop with a and b:\n  # up\n  up\n"]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("north\nwihle a is 1:\n  north", "2:1", "Did you mean: while a is 1:"),
        ("fi I see gem: take gem", "1:1", "Did you mean: if I see gem:"),
        ("try: north else: south", "1:12", "Did you mean: otherwise:"),
        ("repeat 4 tmes: north", "1:10", "'tmes' does not fit here. Did you mean: repeat 4 times:"),
        ("when someone arives: wave", "1:14", "Did you mean: when someone arrives:"),
        ("repeat 4 east", "1:10", "Did you mean: repeat 4 times: east"),
        ("if I see gem then take gem", "1:13", "Write if I see gem: take gem"),
        ("if gold > 3: north", "1:9", "Did you mean: if gold is more than 3:"),
        ("if gold: north", "1:8", "A test is"),
        ("show ring to Ann", "1:11", 'do the command "show ring to Ann"'),
        ("wait 2", "1:7", "Did you mean: wait 2 seconds"),
        ('say "hi, north', "1:5", "never closed"),
        ('show "{a + 1}"', "1:7", "a brace must hold one name"),
        ("repeat 2 times:", "1:1", "has no steps"),
        ("repeat 2 times: say the end is near", "1:25", "put it in quotes"),
        ("north, end", "1:8", "closes nothing"),
        ("repeat 2 times:\n  north\notherwise:\n  south", "3:1", "belongs to nothing"),
        ("north\n  south", "2:3", "indent"),
        ("try: to x: north", "1:6", "inside a block"),
        ("to x with a and a: north", "1:17", "two parameters"),
        ("for each cnt in a: north", "1:10", "cannot be a local name"),
        ("set me.name to 1", "1:5", "can only be read"),
        ("every 10 ms: north", "1:1", "from 50 milliseconds"),
        ('when someone says "{x}": north', "1:1", "plain text"),
        ("try: " * 33 + "north", "1:1", "nest 32 deep"),
        ("try: " * 999 + "north", "1:476", "nest 32 deep"),
        ("show " + "-" * 40 + "a", "1:1", "nest 32 deep"),
        ("up\n" * 900, "820:1", "over 4,096 characters"),
        ("a" * (limits.WORDS_LENGTH + 1), "1:16385", "16,384 characters"),
    ],
    ids=lambda value: value[:20],
)
def test_errors_name_their_place_and_what_would_be_right(text, place, words):
    with pytest.raises(ScriptError) as caught:
        compiled(text)
    assert str(caught.value.place) == f"x.do:{place}"
    assert words in caught.value.summary()


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("3 south", "repeat 3 times: south"),
        ("west 2 times", "west 2 times"),
        ("wait 5", "wait 5 seconds"),
        ("if x", ""),
    ],
)
def test_a_near_wording_that_compiles(text, meant):
    assert meant_as_words(text) == meant


@pytest.mark.parametrize("text", ["north\n" * 800, f"show {'1+' * 500}1"], ids=["steps", "one sum"])
def test_a_long_text_is_compiled_in_slices(text):
    *slices, script = compile_in_slices(Source("x", text))
    assert len(slices) >= 10 and script.program


def test_an_editor_gets_every_error_and_the_kinds_of_the_tokens():
    text = 'repeat 2 times: # twice\n  wait x\n  take it\nshow "a" + n\nsay "b'
    problems, highlights = result_of(analyse_in_slices(text))
    assert [each[:2] for each in problems] == [(2, 9), (5, 5)] and isinstance(problems[0], Problem)
    assert " ".join(f"{kind}:{text[start:end]}" for kind, start, end in highlights) == (
        "keyword:repeat number:2 keyword:times comment:# twice keyword:wait name:x command:take it "
        'keyword:show string:"a" operator:+ name:n command:say "b'
    )


def test_the_ready_made_macros_compile():
    assert set(LISTED) < set(ready_made())
    for name, text in ready_made().items():
        assert [(each.name, each.source.text) for each in compiled(text).macros] == [(name, text)]


@pytest.mark.parametrize(
    ("letters", "words"),
    [("t[nope]", "not an operator"), ("t[+(1)]", "too few"), ("t[see(a)]", "gives a test"), ("?[not(a)](f)", "takes tests"), ("f[+(1)(2)]", "no parameter"), ("f=", "=(name)(value)"), ("t[+(1)", "closing ]"), ("<1,2,3>f", "not an AP command"), ("|(a b)", "plain name")],
)  # fmt: skip
def test_errors_in_the_letters_that_words_compile_to(letters, words):
    with pytest.raises(ScriptError) as caught:
        parse_program(Source("x", letters))
    assert words in caught.value.summary()
