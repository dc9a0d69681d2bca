import pytest

from tests.support.homes import town


@pytest.fixture
def harness(tmp_path):
    return town(tmp_path)


@pytest.fixture
def ann(harness):
    """At home, which is open."""
    ann = harness.join("Ann")
    ann.type("home", "home open")
    return ann


@pytest.fixture
def bob(harness, ann):
    """In the square, carrying all that lay there."""
    bob = harness.join("Bob")
    bob.type("take all")
    return bob
