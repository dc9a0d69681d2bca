"""Impossible durations, states after `or`, and other names for relations."""

from itertools import product
from random import Random

import pytest

from scripts.errors import ScriptError
from scripts.isl import mistakes_in
from scripts.isl.interval_algebra import RELATIONS, primitive_between
from tests.scripts.isl.helpers import load, sensors

AB = '"a" = timer(2, 2). "b" = timer(2, 3). '


def mistakes(text):
    return [each.summary() for each in mistakes_in(load(text))]


@pytest.mark.parametrize(
    ("text", "is_possible"),
    [
        ('"w" = timer(3, 3). "s" = sequence "a", "b". better-if "s" equal "w".', False),
        ('"w" = timer(4, 4). "s" = sequence "a", "b". better-if "s" equal "w".', True),
        ('"w" = timer(6, 6). "s" = sequence "a", "b". better-if "s" equal "w".', False),
        ('"w" = timer(3, 3). better-if "a", "b" only-during "w". better-if "a" not-during "b".', False),
        ('"w" = timer(4, 4). better-if "a", "b" only-during "w". better-if "a" not-during "b".', True),
        ('"w" = timer(4, 4). better-if "a", "b" only-during "w". better-if "a" before "b".', False),
        ('"w" = { duration(1, 1). "c" = timer(2, 2). }.', False),
        ('"w" = { duration(1, 1). "c" = timer([> 2 <], 2). }.', True),
        ('"w" = { duration(1, 1). START: set-duration(5, 5). "c" = timer(2, 2). }.', True),
        (sensors("s") + 'better-if "b" during "a". better-if "s" equal "a".', True),
        (sensors("s") + 'better-if "b" during "a".', False),
        ('"x" = timer(0.1, 0.1). "y" = timer(0.2, 0.2). "z" = timer(0.3, 0.3). "s" = sequence "x", "y". better-if "s" equal "z".', True),
        ('"z" = timer(0, 0). better-if "z" during "a".', True),
    ],
)  # fmt: skip
def test_durations(text, is_possible):
    assert len(mistakes(AB + text)) == (not is_possible)


@pytest.mark.parametrize(("seconds", "count"), [(11, 1), (12, 0)])
def test_many_that_take_turns(seconds, count):
    names = ", ".join(f'"{n}"' for n in range(12))
    timers = "".join(f'"{n}" = timer(1, 1). ' for n in range(12))
    show = f'"show" = {{ duration({seconds}, {seconds}). {timers} }}.'
    assert len(mistakes(f"{show} better-if {names} not-during {names}.")) == count


def test_only_what_is_at_fault_is_cited():
    [message] = mistakes(f'{AB}"c" = timer(9, 9).\nbetter-if "c" before "a".\nbetter-if "b" start "a".')
    assert '"a" lasts 2 s (line 1), "b" lasts 2 to 3 s (line 1), "b" start "a" (line 3).' in message
    assert '"c"' not in message


def test_random_timers_against_every_placing():
    chance, verdicts = Random(3), []
    while len(verdicts) < 60:
        lengths = [chance.randint(1, 3) for _ in range(3)]
        pairs = {pair: chance.sample(list(RELATIONS), 2) for pair in [(0, 1), (1, 2), (0, 2)]}
        text = "".join(f'"{n}" = timer({each}, {each}). ' for n, each in enumerate(lengths))
        text += "".join(f'better-if "{a}" {" or ".join(words)} "{b}". ' for (a, b), words in pairs.items())
        try:
            found = mistakes(text)
        except ScriptError:
            continue
        # Thirds of a second can put three starts in any order.
        placings = ([(at, at + 3 * each) for at, each in zip((0, *starts), lengths, strict=True)] for starts in product(range(-22, 23), repeat=2))  # fmt: skip
        verdicts.append(
            any(
                all(
                    (RELATIONS[one] | RELATIONS[other]) >> primitive_between(spans[a], spans[b]) & 1
                    for (a, b), (one, other) in pairs.items()
                )
                for spans in placings
            )
        )
        assert verdicts[-1] == (not found), text
    assert 10 < sum(verdicts) < 55


@pytest.mark.parametrize(
    ("condition", "verdict"),
    [('"a" is FUTURE or NOW', "always"), ('not "a" is NOW or past', "never"), ('"b" and "a" is P__ or __F', "never"),
     ('"a" is PAST or "b"', ""), ('"a" is PAST or TRUE', "")],
)  # fmt: skip
def test_a_state_after_or(condition, verdict):
    for use in (f'when {condition} tryto start "b".', f'"c" = {{ START: if {condition} start "b". }}.'):
        assert [f"is {verdict} true" in each for each in mistakes(AB + use)] == [True] * bool(verdict)


@pytest.mark.parametrize(
    ("written", "name"),
    [("meets", "meet"), ("metBy", "i-meet"), ("met by", "i-meet"), ("is met by", "i-meet"), ("mi", "i-meet"),
     ("overlapped_by", "i-overlap"), ("started by", "i-start"), ("start-by", "i-start"), ("finished-by", "i-finish"),
     ("contains", "i-during"), ("di", "i-during"), ("<", "before"), ("=", "equal"), ("not during", "not-during"),
     ("before or i meet", "i-meet"), ("preceded-by", "i-precede"), ("inverse-during", "i-during"),
     ("finishd-by", "i-finish"), ("befor", "before"), ("i-after", "before"), ("equal to", "equal")],
)  # fmt: skip
def test_other_names_for_relations(written, name):
    with pytest.raises(ScriptError) as caught:
        load(f'{AB}"c" = {{ }}. better-if "a", "c" {written} "b".')
    assert caught.value.hint.startswith(f"Did you mean '{name}'?")


@pytest.mark.parametrize(
    ("text", "advice"),
    [('"a", "b" not-during "a", "b".', "better-if"), ('"a" start "b".', "better-if"), ('"a" met by "b".', "better-if"),
     ('"a" is PAST tryto start "b".', "'when'"), ('tryto stop "a".', 'when TRUE tryto stop "a".'),
     ('"c" = { forget "a". }.', "tryto forget"), ('better-if "a" before, meet "b".', "with 'or'"),
     ('better-if "a" not-before "b".', "The relations are")],
)  # fmt: skip
def test_a_declaration_in_the_wrong_words(text, advice):
    with pytest.raises(ScriptError) as caught:
        load(AB + text)
    assert advice in caught.value.summary()
