"""Following players and NPCs."""

from server.social import following


def test_a_line_of_followers_keeps_up_with_a_fast_leader(harness, ann, bob):
    cy = harness.join("Cy")
    bob.type("follow ann"), cy.type("follow bob")
    assert "circle" in ann.type("follow cy")
    for line in ("north", "west", "east", "up"):  # with no time between them
        harness.game.execute(ann.player, line)
    harness.wait(0)
    assert (bob.room, cy.room) == ("attic", "attic") and "You follow Bob.\nAttic" in cy.heard()
    assert bob.type("follow") == "You are following Ann.\nYou are followed by Cy."
    assert "Following: Ann" in bob.type("score")


def test_each_way_to_stop(harness, ann, bob):
    for who, line in (bob, "unfollow"), (bob, "follow me"), (ann, "lose bob"), (ann, "nofollow"):
        assert bob.type("follow ann") == "You start following Ann."
        who.type(line)
        assert bob.type("follow") == "You are following nobody."
    assert bob.type("follow ann") == "Ann does not want to be followed."
    ann.type("nofollow"), bob.type("follow ann"), ann.leave()
    assert "Ann has gone, so you stop following." in bob.heard()


def test_a_rooms_verb_holds_a_follower_back_and_not_the_leader(build):
    guard = """[commands]\nnorth = 'if (player.name == "Bob") { refuse("Not you."); } result false;'"""
    harness = build(toml={"yard": guard})
    ann, bob = harness.join(), harness.join("Bob")
    bob.type("follow ann")
    assert ann.type("north").endswith("Bob is no longer following you.")
    assert bob.heard().endswith("Not you.\nYou can't go after Ann, and stop following.")
    assert (ann.room, bob.room) == ("hall", "yard")


def test_a_leader_is_lost_by_a_jump_or_by_being_left(harness, bob):
    cy = harness.join("Cy", "builder")
    bob.type("follow cy"), cy.type("@teleport manor/tower")
    assert bob.heard().endswith("You have lost Cy, and stop following.") and bob.room == "yard"
    cy.type("@teleport manor/yard"), bob.type("follow cy", "north"), cy.type("north", "north")
    assert bob.room == "tower"  # he only went ahead
    bob.type("south", "west"), cy.type("south")
    assert "You have lost Cy" in bob.heard() and bob.room == "study"


def test_npcs_lead_and_follow(build):
    verbs = """[commands]\nlead = 'self.do("north");'\nheel = 'self.do("follow ann");'\n"""
    harness = build(toml={"npcs/groom": verbs})
    ann = harness.join()
    ann.type("follow groom", "lead")
    assert ann.room == "hall"
    assert ann.type("unfollow", "heel", "west").endswith("The groom arrives from the east.")


def test_following_pauses_a_program_and_a_program_can_lead(ann, bob):
    bob.type("follow ann", "ap w(60000) F")
    ann.type("ap F", wait=1)
    assert bob.room == "hall" and "Program paused: you moved." in bob.heard()


def test_followers_are_limited(harness, ann, bob, monkeypatch):
    monkeypatch.setattr(following, "MOST_FOLLOWERS", 1)
    bob.type("follow ann")
    assert "can have no more" in harness.join("Cy").type("follow ann")


def test_chasing_an_npc_that_flees_lets_time_pass(build):
    flee = 'join p.enter(from) { if (p != self) { if (!self.do("north")) { self.do("south"); } } }'
    harness = build({"npcs/groom": flee}, {"npcs/groom": """[commands]\nshoo = 'self.do("north");'"""})
    ann = harness.join()
    moves = ann.type("follow groom", "shoo", wait=2).count("You follow the groom.")
    assert following.MOVES_AT_ONCE < moves <= following.MOVES_AT_ONCE + 2 / following.MOVE_SECONDS
    assert ann.type("unfollow", wait=2) == "You stop following the groom."
