import json
import math

import pytest

from db.encoding import as_json


@pytest.mark.parametrize(
    "data", [1.0, 1, True, None, 0.1 + 0.2, 1e22, 10**30, -math.inf, 'é\0"', "\ud800", {"a": [[]]}]
)
def test_what_is_stored_comes_back_the_same(data):
    assert repr(json.loads(as_json(data).encode())) == repr(data)
