import pytest

from server.accounts.names import check_new_name
from server.world.refusal import Refusal


@pytest.mark.parametrize("name", ["southWest", "NE", "Nobody", "Them", "ADMIN", "Server", "Your", "Groom"])
def test_a_word_with_another_meaning_is_no_new_name(harness, name):
    with pytest.raises(Refusal, match="can't be a name"):
        check_new_name(harness.world, name)


@pytest.mark.parametrize("name", ["Northa", "Groomer", "Lamp"])
def test_a_name_may_come_close(harness, name):
    assert check_new_name(harness.world, name.lower()) == name
