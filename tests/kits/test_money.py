import pytest

from tests.support.kits import TOWN, with_script, world_file
from tests.support.worlds import room, thing


def coins(client, who="player"):
    return int(client.type(f"@eval {who}.coins"))


@pytest.mark.parametrize(("kept", "sold"), [("one", 2), ("2", 1), ("two of them", 1), ("five", 0), ("0", 0)])
def test_selling_all_but_some(ann, kept, sold):
    assert ann.type("buy 3 pies", f"sell all pies but {kept}").count("You sell") == sold


def test_all_but_one_does_not_choose_among_different_things(ann):
    assert "not all alike" in ann.type("buy pie", "buy cap", "sell all but one")


def test_a_shop(ann):
    ann.play("""
        > list
        The grocer sells: a lamp 10 coins a pie 3 coins a sword 20 coins a cap 4 coins You have 50 coins.
        > buy three pies
        You buy a pie (x3) from the grocer for 9 coins.
        > buy 3 swords
        That costs 60 coins, and you have only 41.
        > buy ruby
        That is not for sale here. 'list' shows what is.
        > value pie
        The grocer would give 1 coin for the pie.
        > sell 2 pies to grocer
        You sell the pie to the grocer for 1 coin. You sell the pie to the grocer for 1 coin.
        > take bag; sell bag
        You take the bag. The grocer would give nothing for the bag.
        > @eval player.spawn("ruby")
        ...
        > sell ruby
        The grocer can't afford the ruby.
        > @eval [player.coins, find("grocer").coins, len(find("grocer").contents())]
        [43, 37, 0]
        > @reset
        ...
        > @eval [player.coins, find("grocer").coins]
        [43, 30]
    """)


@pytest.mark.parametrize("amount", ["-5", "0", "2.5", ".5", "1/2", "1e3", "1,00", "9" * 13, "9" * 900, "−1"])
@pytest.mark.parametrize("line", ["give {} coins to grocer", "drop {} coins", "take {} coins", "put {} coins in bag", "buy {} pies"])  # fmt: skip
def test_bad_amounts_are_refused(ann, line, amount):
    ann.type("drop 9 coins")
    answer = ann.type(line.format(amount))
    assert answer.startswith("An amount is a whole number") or len(amount) > 200
    assert coins(ann) == 41


def test_coins_change_hands_and_outlast_a_crash(ann):
    ann.harness.join("Bob")
    ann.play("""
        > give bob 5 coins
        You give 5 coins to Bob.
        > give 46 coins to bob
        You have only 45 coins.
        > drop a coin; drop 6 coins
        You drop 1 coin. You drop 6 coins.
        > put 2 coins in bag
        You put 2 coins in the bag.
    """)
    ann.harness.crash()
    ann.harness.join().play("""
        > look
        Shop About Shop. You see a bag and 7 coins. ...
        > take 10 coins
        You see only 9 coins.
        > take 3 coins
        You take 3 coins.
        > take all from bag
        You take the 2 coins from the bag.
        > take coins
        You take 4 coins.
        > i
        You are carrying nothing.
        > @eval player.coins
        45
        Bob> score
        ... Coins: 55 ...
    """)


def test_scripts_hear_of_coins_and_can_refuse_a_trade(town):
    ann = town(
        with_script("""
        join *who.give(item, to) where who.kind == "player" { to.say("Only " + item.coins + "?"); to.give(item, who); }
        join *who.before_buy(item) where len(who.contents()) == 1 { refuse("One each."); }
        join *who.sell(item) { item.move(who.room); }
        """)
    )  # fmt: skip
    assert "Only 4?" in ann.type("give 4 coins to grocer") and coins(ann) == 50
    assert ann.type("buy 2 pies") == "One each." and coins(ann) == 50
    ann.type("buy cap", "sell cap")
    assert "a cap" in ann.type("look") and coins(ann) == 48


@pytest.mark.parametrize("name", ["pennies", "pence"])
def test_a_name_for_money_and_a_thing_of_that_name(town, name):
    town({
        "world.toml": world_file(f'[money]\nstart = 9\nname = "{name}"'),
        "town/items/coin.toml": thing("lucky coin"),
        "town/shop.toml": room("Shop", 'items = ["coin"]'),
    }).play(f"""
        > drop 1 penny
        You drop 1 penny.
        > take coin
        You take the lucky coin.
        > take {name}
        You take 1 penny.
    """)  # fmt: skip


def test_an_edit_to_start_makes_no_coins(ann):
    ann.harness.edit({"world.toml": TOWN["world.toml"].replace("50", "900")})
    assert coins(ann) == 50 and "Coins: 900" in ann.harness.join("Bob").type("score")


def test_a_worlds_own_var_can_have_the_name_of_a_figure(ann):
    assert ann.type("buy cap", '@eval my it = player.find("cap"); it.value = "some"; it.value') == '"some"'
    assert "2 coins" in ann.type("value cap")


def test_a_list_is_bought_whole_or_not_at_all(town):
    ann = town({"town/items/sword.toml": thing("sword and sheath", "[money]\nvalue = 20")})
    assert "not for sale" in ann.type("buy pie and ruby")
    assert "100 at a time" in ann.type("buy 60 pies and 60 caps")
    assert "That costs" in ann.type("buy pie and 5 lamps")
    assert not ann.player.things
    ann.type("buy a pie, a cap and 2 lamps", "buy sword and sheath")
    assert [each.label for each in ann.player.things] == ["pie", "cap", "lamp", "lamp", "sword and sheath"]
