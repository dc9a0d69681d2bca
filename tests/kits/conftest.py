import pytest

from tests.support.harness import Harness
from tests.support.kits import TOWN


@pytest.fixture
def town(tmp_path):
    """Makes the town, with some files changed, and returns Ann, a builder who is logged in to it."""
    return lambda files=(): Harness(tmp_path, TOWN | dict(files)).join(role="builder")


@pytest.fixture
def ann(town):
    return town()
