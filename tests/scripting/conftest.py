import pytest

from tests.support.stage import Stage
from tests.support.worlds import MANOR, scripted


@pytest.fixture
def build(tmp_path):
    """A stage on the manor, with scripts and further TOML added to its files. See `scripted`."""

    def build(scripts=None, toml=None, **options):
        return Stage(tmp_path, MANOR | scripted(scripts or {}, toml or {}), **options)

    return build
