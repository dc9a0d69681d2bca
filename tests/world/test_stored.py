"""One assignment records the undo, stores the row and wakes whoever has read it."""

import pytest

from db.rows import AvatarRow, Deletion, DoorRow, VarRow
from server.world.journal import Journal
from server.world.stored import Stored, StoredGroups, StoredMap, stored


class Sleeper:
    def __init__(self, journal, topic):
        self.woken = 0
        journal.subscriptions.subscribe(self, [topic])

    def wake(self):
        self.woken += 1


def test_assigning_an_attribute_stores_its_row_and_wakes_its_readers(harness, ann):
    sleeper = Sleeper(harness.world.journal, ann.player)
    ann.player.facing = "west"
    assert harness.commit() == [AvatarRow("ann", "manor/yard", 1, 1, "west")]
    assert sleeper.woken == 1


def test_an_assignment_that_is_undone_stores_nothing(harness, ann):
    ann.player.facing = "west"
    harness.world.journal.roll_back(0)
    assert (ann.player.facing, harness.commit()) == ("north", [])


def test_assigning_the_same_value_is_no_change(harness, ann):
    sleeper = Sleeper(harness.world.journal, ann.player)
    ann.player.facing = "north"
    assert (harness.commit(), sleeper.woken) == ([], 0)


def test_an_attribute_without_a_column_is_refused_when_it_is_declared():
    with pytest.raises(TypeError, match="Gate and DoorRow do not both have: colour"):

        class Gate(Stored, row=DoorRow, columns={"room": "room", "exit": "exit"}):
            latch: str = stored("open")
            colour: str = stored("red")


def test_a_map_stores_and_undoes_each_entry():
    journal = Journal()
    doors = StoredMap(
        journal, lambda way, latch: DoorRow("hall", way, latch), [("east", "open")], lambda way: [way]
    )
    sleeper = Sleeper(journal, "east")
    doors["west"] = "locked"
    assert sleeper.woken == 0
    doors.clear()
    assert sleeper.woken == 1
    journal.roll_back(0)
    assert (dict(doors), journal.take_changes()) == ({"east": "open"}, [])
    doors.update(west="closed")
    doors.pop("east")
    assert journal.take_changes() == [
        DoorRow("hall", "west", "closed"),
        Deletion(DoorRow("hall", "east", "open")),
    ]


def test_groups_store_only_the_entries_that_have_a_row():
    journal = Journal()
    table = StoredGroups(journal, lambda owner, name, value: value and VarRow(owner, name, value), [])
    table.set("ann", "mood", "glad")
    table.set("ann", "scratch", None)
    assert journal.take_changes() == [VarRow("ann", "mood", "glad")]
    table.clear("ann")
    assert (table.groups, journal.take_changes()) == ({}, [Deletion(VarRow("ann", "mood", "glad"))])
