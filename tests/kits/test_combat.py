from tests.support.kits import TOWN, with_script, world_file


def test_a_fight_its_corpse_and_the_return(ann):
    assert (
        ann.type("w", "kill bandit")
        == "You attack the bandit!\nYou wound the bandit for 2. The bandit is hurt."
    )
    assert ann.type("e") == "You are in a fight! To get away, type: flee"
    assert ann.type("", wait=4).splitlines() == [
        "The bandit hits you for 2.",
        "You wound the bandit for 2. The bandit is badly hurt.",
        "The bandit hits you for 2.",
        "You wound the bandit for 2.",
        "You have killed the bandit!",
        "You gain 25 experience.",
    ]
    assert ann.type("look in corpse") == "It holds a pie, a cap and 7 coins."
    ann.type("take cap from corpse", "@reset")
    ann.harness.crash(down_for=90)
    ann = ann.harness.join()
    assert ann.type("", wait=11) == "A bandit appears."
    assert "carries a pie and a cap.\nThe bandit is wearing a cap." in ann.type("look bandit")
    assert ann.type("", wait=200) == "The corpse of the bandit crumbles to dust."
    assert ann.type("i") == "You are carrying a cap."


def test_who_cannot_be_attacked(ann):
    ann.harness.join("Bob")
    ann.play("""
        > kill grocer
        You can't fight the grocer.
        > hit bag
        You can't fight the bag.
        > attack bob
        Players can't attack each other in this world.
        > kill me
        You would only lose.
        > e; kill rat
        ... Nobody can fight here.
        > flee
        You are not in a fight.
    """)


def test_death_and_waking(town):
    ann = town(with_script('join *who.die(killer) { who.tell(killer.name + " in " + who.room.id); }'))
    assert ann.type("buy pie", "w", "w").endswith("The ogre attacks you!")
    assert "You have been killed!\nogre in town/den\nAll goes dark." in ann.type("", wait=10)
    assert ann.room == "chapel"
    assert ann.type("@eval [player.health, player.coins, len(player.contents())]") == "[20, 47, 1]"


def test_waking_beside_the_killer_gives_time_to_leave(town):
    ann = town({"world.toml": world_file('[combat]\nrevive = "town/den"')})
    assert ann.type("w; w", wait=30).count("You have been killed!") == 1
    assert "The ogre attacks you!" in ann.type("", wait=7)


def test_fleeing_costs_a_blow_and_resting_heals(ann):
    ann.type("w", "w")
    assert ann.type("flee north") == "You can't flee that way."
    assert ann.type("flee e").startswith("You turn and run!\nThe ogre wounds you for 9.\nLane")
    assert ann.type("rest", wait=16) == "You settle down to rest.\nYou feel fully rested."
    ann.harness.wait(60)
    assert not [
        name
        for own in ann.harness.game.kits.storage.timers.groups.values()
        for name in own
        if "combat" in name
    ]


def test_a_fight_goes_on_after_a_restart(ann):
    ann.type("w", "kill bandit")
    ann.harness.crash()
    ann.harness.wait(5)
    ann = ann.harness.join()
    assert ann.type("e").startswith("You are in a fight!")
    assert "You have killed the bandit!" in ann.type("", wait=5)


def test_players_fight_where_the_world_allows(town):
    ann = town({"world.toml": world_file('[combat]\npvp = true\ndamage = "10"')})
    bob = ann.harness.join("Bob")
    assert "You have killed Bob!" in ann.type("kill bob", wait=9) and "You have been killed!" in bob.heard()
    assert ann.type("w").startswith("Lane")


def test_scripts_refuse_blows_and_deaths(town):
    script = """
        join *who.before_die(killer) where who.kind == "npc" { refuse("It will not die."); }
        join *who.before_hit(target, damage) where target.kind == "player" { refuse("No."); }
    """
    ann = town(with_script(script))
    story = ann.type("w; kill bandit", wait=10)
    assert "It will not die." in story and "hits you" not in story
    assert ann.type('@eval find("bandit").health') == "1"


def test_a_worlds_own_formulas(town):
    formulas = """
        combat_damage = method(attacker, target, roll, armour) { result roll * 10 + armour; };
        combat_experience = method(killer, victim) { result 7; };
        combat_level = method(experience) { result experience; };
    """
    ann = town(
        {
            "world.toml": TOWN["world.toml"].replace("kits", 'script = "rules.moge"\nkits'),
            "rules.moge": formulas,
        }
    )
    story = ann.type("w", "kill bandit")
    assert "for 31." in story and "You gain 7 experience.\nYou have reached level 7!" in story


def test_a_faulty_formula_is_reported_and_passed_over(town):
    story = town(with_script('combat_damage = method() { result "lots"; };')).type("w", "kill bandit")
    assert "combat_damage must give a number" in story and "for 2." in story


def test_figures_in_scripts(ann):
    ann.play("""
        > @eval player.experience = 300; [player.level, player.max_health]
        You have reached level 3! [3, 30]
        > @eval player.max_health = 100; player.health = 500; player.hurt(2.6); player.health
        97
        > @eval player.health = "full"
        ... assigning health was refused: it takes a number ...
        > @eval find("grocer").hurt(1)
        ... grocer has no health ...
        > @eval player.health = 0
        You have been killed! ... Chapel ...
    """)


def test_a_program_feels_blows_and_reads_figures(ann):
    ann.type("do when I am hurt: if me.health is less than 15: flee")
    assert "You turn and run!" in ann.type("w; w", wait=5) and ann.room == "lane"
    assert "50" in ann.type("do show me.coins", wait=1)


def test_a_second_corpse_is_the_one_that_is_looted(ann):
    ann.type("buy sword", "wield sword", "w")
    for _ in range(2):
        assert "7 coins" in ann.type("kill bandit", "loot")
        ann.harness.wait(101)
