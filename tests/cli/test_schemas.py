"""`interspace schemas` writes the schemas that are published, and the shipped world meets them."""

import json
import tomllib

import jsonschema

from server.cli.main import main
from server.cli.settings import SHIPPED_WORLD
from tests.support.live import ROOT


def test_the_published_schemas_are_current_and_true(tmp_path, capsys):
    main(["schemas", str(tmp_path)])
    schemas = {path.stem: json.loads(path.read_text()) for path in tmp_path.iterdir()}
    assert schemas == {path.stem: json.loads(path.read_text()) for path in (ROOT / "schemas").iterdir()}
    judges = {kind: jsonschema.Draft202012Validator(schema) for kind, schema in schemas.items()}
    for path in SHIPPED_WORLD.rglob("*.toml"):
        kind = {"items": "item", "npcs": "npc"}.get(
            path.parent.name, path.stem if path.stem in judges else "room"
        )
        judges[kind].validate(tomllib.loads(path.read_text()))
    for wrong in ({"sise": 1}, {"exits": {"up": 3}}, {"vars": {"a": {"b": {}}}}):
        assert not judges["room"].is_valid({"name": "A", "description": "", **wrong})
