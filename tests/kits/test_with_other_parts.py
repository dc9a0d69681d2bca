"""Kits together with ignoring, vetoes, programs, hidden exits and builders' commands."""

import pytest

from tests.support.kits import with_script
from tests.support.worlds import room


def test_coins_from_an_ignored_player_arrive_unannounced(ann):
    bob = ann.harness.join("Bob")
    bob.type("give 2 coins to ann")
    assert ann.heard().endswith("Bob gives you 2 coins.")
    ann.type("ignore bob")
    bob.type("give 1 coin to ann")
    assert ann.heard() == ""
    assert "Coins: 53" in ann.type("score")


@pytest.mark.parametrize("line", ["drop cap", "put cap in bag", "give cap to grocer", "sell cap", "drop all"])
def test_what_cannot_be_removed_cannot_be_parted_with(town, line):
    ann = town(with_script('join *who.before_remove(item) { refuse("It clings."); }'))
    assert "It clings." in ann.type("buy cap", "wear cap", line)
    assert "cap" in ann.type("eq")


def test_dropping_a_worn_thing_raises_remove_once_and_only_if_it_is_dropped(town):
    ann = town(
        with_script("""
            join *who.wear(item) { who.max_health = who.max_health + 5; }
            join *who.remove(item) { who.max_health = who.max_health - 5; }
            join *who.before_put(item, bag) { refuse("No."); }
        """)
    )
    assert "Max health: 25" in ann.type("buy cap", "wear cap", "put cap in bag", "score")
    assert "cap" in ann.type("eq")
    assert "Max health: 20" in ann.type("drop cap", "take cap", "drop cap", "score")


@pytest.mark.parametrize(
    ("words", "to"),
    [("down", "chapel"), ("d", "chapel"), ("to the east", "shop"), ("ea", "shop"), ("dow", "lane")],
)
def test_one_can_flee_by_a_hidden_exit_that_one_names(town, words, to):
    more = 'npcs = ["ogre"]\n[exits.down]\nto = "chapel"\nhidden = true'
    ann = town({"town/lane.toml": room("Lane", more, east="shop")})
    ann.type("w", f"flee {words}")
    assert ann.room == to


def test_events_that_never_end_fail_a_programs_step(town, caplog):
    ann = town(with_script("join *who.enter(from) { who.hurt(1000); }"))
    assert "Program paused: That set off 20 rounds" in ann.type("do east", wait=1)
    assert "caught" in ann.type('do try: east otherwise: show "caught"', wait=1)
    assert ann.room == "shop"
    assert "fault in the server" not in caplog.text


def test_events_that_never_end_after_a_timer_are_no_fault_of_the_server(town, caplog):
    ann = town(with_script("join *who.enter(from) { who.hurt(1000); } join *who.doom() { who.hurt(1000); }"))
    ann.type('@eval player.after(1, "doom")', wait=2)
    assert ann.room == "shop"
    assert "20 rounds" in caplog.text
    assert "fault in the server" not in caplog.text


def test_a_program_is_told_to_use_a_name_for_a_pronoun(ann):
    assert "Only a typed command can say 'it'. Use a name." in ann.type("do buy lamp, light it", wait=1)


def test_inspect_shows_the_figures_that_something_has(ann):
    assert "figure coins = 30" in ann.type("@inspect grocer")
    assert "figure health" not in ann.type("@inspect grocer")
    assert "figure lit = false" in ann.type("buy lamp", "@inspect lamp")


def test_a_worlds_social_takes_a_later_word_but_not_a_basic_one(town):
    ann = town(
        {"socials.toml": "".join(f'[{word}]\nalone.you = "Own."\n' for word in ("grab", "sit", "get", "do"))}
    )
    assert [ann.type(word) == "Own." for word in ("grab", "sit", "get", "do")] == [True, True, False, False]
    assert ann.type("get bag") == "You take the bag."
    assert " grab," in ann.type("socials")
    assert " get," not in ann.type("socials")
