"""The scenario format as a JSON Schema, with which an editor completes keys and marks mistakes."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from twin.readers.scenario.schema import ScenarioFile


class _ForEditors(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        """Any optional key may stand without a value. What it then means is in the manual."""
        inner = self.generate_inner(schema["schema"])
        return self.get_union_of_schemas([inner, {"type": "null"}])

    def dict_schema(self, schema: core_schema.DictSchema) -> JsonSchemaValue:
        """A machine may be named without any keys."""
        described = super().dict_schema(schema)
        values = described.get("additionalProperties")
        if isinstance(values, dict) and "$ref" in values:
            described["additionalProperties"] = {"anyOf": [values, {"type": "null"}]}
        return described

    def tagged_union_schema(self, schema: core_schema.TaggedUnionSchema) -> JsonSchemaValue:
        choices = schema["choices"].values()
        return self.get_union_of_schemas([self.generate_inner(choice) for choice in choices])


def json_schema() -> str:
    schema = ScenarioFile.model_json_schema(schema_generator=_ForEditors)
    return json.dumps({"$schema": _ForEditors.schema_dialect, **schema}, indent=1) + "\n"
