import pytest

from tests.support.network import FakeNetwork, make_hashing_cheap


@pytest.fixture
def network(paced, monkeypatch):
    make_hashing_cheap(monkeypatch)
    return FakeNetwork(paced)
