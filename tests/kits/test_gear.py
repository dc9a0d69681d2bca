def test_one_thing_to_a_slot(ann):
    ann.play("""
        > buy 2 caps; buy sword; buy pie
        ...
        > wear all
        You wear the cap. You wield the sword.
        > wear cap
        You are wearing the cap, so remove that first.
        > wear pie
        You can't wear or wield the pie.
        > eq
        You are using: head: a cap (armour 1) weapon: a sword (damage 1d1+6)
        Bob> look ann
        ... Ann is wearing a cap, and wielding a sword.
        > take off cap
        You take off the cap.
        > remove cap
        You aren't wearing or wielding 'cap'.
    """)


def test_a_thing_comes_off_however_it_leaves(ann):
    ann.type("buy sword", "wield it", '@eval my it = player.find("sword"); it.move(room); it.move(player)')
    assert ann.type("eq") == "You have nothing on to speak of."
    ann.type("wield sword")
    ann.harness.crash()
    assert "sword" in ann.harness.join().type("eq")


def test_an_npc_starts_dressed_and_is_dressed_again_by_a_reset(ann):
    assert "The bandit is wearing a cap." in ann.type("w", "look bandit")
    assert "wearing" not in ann.type('@eval find("bandit").do("remove cap")', "look bandit")
    assert "wearing a cap" in ann.type("@reset", "look bandit")


def test_it_is_what_was_just_bought(ann):
    assert ann.type("buy sword", "wield it") == "You wield the sword."
