"""A JSON Schema for each kind of file in a guide, so that an editor can complete and check it."""

import json
from collections.abc import Mapping
from typing import Any

from mt54x_ref.base.resources import load_table
from mt54x_ref.markets import file_format
from mt54x_ref.markets.file_format import Kind

Schema = dict[str, Any]

# The latest draft that Taplo reads.
_DRAFT = "http://json-schema.org/draft-07/schema#"
# By table: its keys, those that it needs, and the keys that hold further tables.
_PROFILE_TABLES: dict[str, tuple[Mapping[str, Kind], str, dict[str, str]]] = {
    "profile": (
        file_format.PROFILE_KEYS,
        "format id",
        {name: name for name in ("guide", "confirmation", "route", "mark", "rule")},
    ),
    "guide": (file_format.GUIDE_KEYS, "publisher title edition", {}),
    "confirmation": (file_format.CONFIRMATION_KEYS, "", {}),
    "route": (file_format.ROUTE_KEYS, "", {}),
    "mark": (file_format.MARK_KEYS, "says any", {"any": "condition", "all": "condition"}),
    "rule": (file_format.RULE_KEYS, "id title", {"when": "condition"}),
    "condition": (file_format.CONDITION_KEYS, "field", {}),
}


def schemas() -> dict[str, Schema]:
    """By the kind of file. A profile's keys and their types are the loader's own."""
    whole = {"profile": _profile_table("profile", load_table("authoring/data/profile_keys.toml"))}
    whole |= {name: _closed(each) for name, each in load_table("authoring/data/other_files.toml").items()}
    return {
        name: {"$schema": _DRAFT, "title": f"mt54x-ref {name} file"} | each for name, each in whole.items()
    }


def schema_files() -> dict[str, str]:
    """By path, on the site and in a new guide alike."""
    return {f"schemas/{name}-1.json": json.dumps(each, indent=2) + "\n" for name, each in schemas().items()}


def _profile_table(name: str, descriptions: Mapping[str, Mapping[str, str]]) -> Schema:
    keys, needed, inner = _PROFILE_TABLES[name]
    properties = {}
    for key, kind in keys.items():
        schema = dict(kind.schema)
        if key in inner:
            table = _profile_table(inner[key], descriptions)
            if kind is file_format.TABLES:
                schema["items"] = table
            else:
                schema = table if kind is file_format.TABLE else {"anyOf": [{"type": "string"}, table]}
        if description := descriptions[name].get(key):
            schema["description"] = description
        properties[key] = schema | ({"const": file_format.FORMAT} if key == "format" else {})
    return {"type": "object", "properties": properties, "additionalProperties": False} | (
        {"required": needed.split()} if needed else {}
    )


def _closed(schema: Any) -> Any:
    """A table takes only the keys that it lists."""
    if not isinstance(schema, dict):
        return schema
    closing = {"type": "object", "additionalProperties": False} if "properties" in schema else {}
    return {key: _closed(value) for key, value in schema.items()} | closing
