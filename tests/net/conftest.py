import pytest

from tests.support.wire import Wire


@pytest.fixture
def wire(paced):
    return Wire(paced)
