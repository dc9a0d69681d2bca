"""`interspace schemas`: writes the JSON Schemas of a world's files, from the loader's own models."""

import json
from argparse import Namespace
from pathlib import Path
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from server.content.kit_catalog import kit_names, with_kit_tables
from server.content.schema import MODELS


class _ForToml(GenerateJsonSchema):
    """Generates schemas without null, which TOML does not have: a key is just left out."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def main(options: Namespace) -> int:
    for path in write_schemas(options.folder):
        print(path)
    return 0


def write_schemas(folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for kind, model in MODELS.items():
        schema = with_kit_tables(model, kind, kit_names()).model_json_schema(schema_generator=_ForToml)
        for table in (schema, *schema.get("$defs", {}).values()):
            for about in table["properties"].values():
                if about.get("default", 0) is None or isinstance(about.get("default"), dict):
                    del about["default"]
        paths.append(folder / f"{kind}.json")
        paths[-1].write_text(
            json.dumps({"$schema": _ForToml.schema_dialect, **schema}, indent=2) + "\n", encoding="utf-8"
        )
    return paths
