"""A look is put together from ready-made lines, and none of them is ever out of date."""

from tests.support.worlds import room


def test_a_look_follows_every_change_to_the_room(harness):
    ann = harness.join(role="builder")
    first = ann.type("look")
    for change, undoing, shown in (
        ('room.description = "Flooded."', "room.description = nil", "\nFlooded.\n"),
        ('room.atmosphere = "It rains."', "room.atmosphere = nil", "\nIt rains.\n"),
        ('room.name = "Pond"', "zone.reset()", "Pond\n"),
        ('room.link("up", "attic")', 'room.unlink("up")', ", up."),
    ):
        ann.type(f"@eval {change};")
        assert shown in ann.type("look") and shown not in first
        ann.type(f"@eval {undoing};")
        assert ann.type("look") == first
    bob = harness.join("Bob")
    assert " and Bob are here.\n" in ann.type("look") and " and Ann are here.\n" in bob.type("look")
    bob.leave()
    ann.heard()
    assert ann.type("look") == first
    harness.edit({"manor/yard.toml": room("Paddock")})
    ann.heard()
    assert ann.type("look").startswith("Paddock\n") and ann.type("look").endswith("Exits: none.")
