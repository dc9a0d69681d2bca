def test_a_wound_runs_when_i_am_hurt(ann):
    ann.type("do set full to me.health", "do when I am hurt: show full - me.health")
    assert ann.type("@eval player.health = player.health - 3;", wait=0.1).endswith("\n3")
