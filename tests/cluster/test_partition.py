"""Each stored row goes to exactly one node."""

from db.node_store import LOBBY, Claim
from db.rows import AccountRow, AvatarRow, NodeMessageRow, PostRow, SessionRow, ThingRow, VarRow
from db.tables import rows_of, saved_of
from server.cluster.node.partition import part_of
from server.cluster.node.rows import from_named
from server.cluster.node.stored_messages import Avatar, Logout, encode_stored
from server.world.share import RemoteThing
from server.world.things import DESTROYED

BAG = "room:port/quay>item:port/bag#1"
COIN = f"{BAG}>item:port/coin#1"
ANN = [AccountRow("ann", "Ann", "hash", "player"), AvatarRow("ann", "isle/shore", 0, 0, "north")]
PLAYING = SessionRow(1, "isle", "ann", "10.0.0.1", 0, 0, "")


def parts(*rows):
    """The lobby's, and the isle's."""
    claims = Claim(frozenset({LOBBY, "port"}), False), Claim(frozenset({"isle"}), False)
    return [part_of(saved_of(rows), claim, 7, {"port", "isle"}) for claim in claims]


def thing(id, holder):
    return ThingRow(id, "item:port/bag", holder, 1, None)


def test_a_player_and_all_that_they_carry_are_where_their_session_is():
    own = [thing(BAG, "player:ann"), VarRow(COIN, "shine", "1"), VarRow("player:ann", "n", "2")]
    lobby, isle = parts(*ANN, PLAYING, *own)
    assert set(own) <= set(rows_of(isle.saved)) and isle.sessions == [PLAYING]
    assert set(rows_of(lobby.saved)) == set(ANN) and set(lobby.share.remote_players) == {"ann"}
    assert [(each.key, each.zone) for each in lobby.presence] == [("ann", "isle")]
    assert list(lobby.share.taken_things) == [BAG]


def test_an_absent_player_is_the_lobbys_and_no_other_node_gets_hashes_or_posts():
    rows = [*ANN, thing(BAG, "player:ann"), PostRow("mail ann", 1, 0, "Bob", "hi")]
    lobby, isle = parts(*rows)
    assert set(rows_of(lobby.saved)) == set(rows)
    assert set(rows_of(isle.saved)) == {ANN[0]._replace(password_hash=""), ANN[1]}


def test_a_player_on_the_way_is_nobodys_and_arrives_as_the_tables_have_them():
    message = NodeMessageRow(LOBBY, 1, 1, encode_stored(Logout("ann", Avatar([], [], {}), False, False)))
    lobby, isle = parts(*ANN, thing(BAG, "player:ann"), thing(COIN, "room:isle/shore"), message)
    assert "ann" in lobby.share.remote_players and "ann" in isle.share.remote_players
    assert set(from_named(lobby.avatars["ann"].rows)) == {ANN[1], thing(BAG, "player:ann")}
    assert lobby.avatars["ann"].taken_things == [COIN] and not isle.avatars
    assert (lobby.messages, isle.messages) == ([message], [])


def test_a_destroyed_thing_goes_to_the_room_that_makes_it_again():
    lobby, isle = parts(thing(BAG, "room:isle/shore"), thing(COIN, DESTROYED))
    assert [each.id for each in lobby.saved.things] == [COIN] and list(isle.share.taken_things) == [COIN]


def test_a_remote_thing_that_a_var_names_is_known():
    lobby, isle = parts(VarRow("room:isle/shore", "seen", f'[{{"id":"{BAG}"}},{{"id":"spawned:1"}}]'))
    assert isle.share.remote_things == {BAG: RemoteThing("item:port/bag", "")} and not lobby.saved.vars


def test_the_lobby_adopts_what_has_no_zone_any_more():
    rows = [
        thing("spawned:1", "room:gone/hall"),
        thing("spawned:2", "spawned:3"),
        thing("spawned:3", "spawned:2"),
    ]
    lobby, isle = parts(*ANN, PLAYING._replace(zone="gone"), *rows)
    assert set(lobby.saved.things) == set(rows) and not isle.saved.things
    assert "gone" in lobby.share.zones and [each.player for each in lobby.sessions] == ["ann"]
