"""Encodes plain data as JSON, for the columns that hold a script's state."""

import json

from pydantic_core import PydanticSerializationError, to_json


def as_json(data: object) -> str:
    """Encode with pydantic, which is several times as fast, unless it refuses half of a surrogate pair."""
    try:
        return to_json(data, inf_nan_mode="constants").decode()
    except PydanticSerializationError:
        return json.dumps(data)
