"""The schemas for editors accept what the readers accept, and no more."""

import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

from mt54x_ref.authoring.schemas import schemas
from mt54x_ref.base import sources, stored_tables
from mt54x_ref.base.guide_folders import GUIDES, note_paths, profile_paths
from mt54x_ref.markets import file_format
from mt54x_ref.pack import errata, examples
from mt54x_ref.site import guide_pages, market_notes, route_advice

SCHEMAS = schemas()
FILES = {
    "profile": [
        *profile_paths().values(),
        *Path(__file__).parents[1].glob("promises/samples/profile-*.toml"),
    ],
    "notes": [*note_paths().values()],
    "example": [*GUIDES.glob("*/examples/*/example.toml")],
    **{name: [*GUIDES.glob(f"*/{name}.toml")] for name in ("source", "errata", "pages", "choosing")},
}
KEY_TABLES = {name: keys for name, keys in vars(file_format).items() if name.endswith("_KEYS")}
VALUES = [
    *("", "a", "A b", "mt", "M", "hint", "error", "stated", "a/b", "https://example.com"),
    *(":94F::SAFE//NCSD/BANKGB2LXXX", True, False, -1, 0, 1, 9, 10, 0.5),
    *([], [""], ["a"], ["mt"], [1], [540], ["547"], [548], ["BANKGB2L"], ["BANKGB2LXXX"]),
    *({}, {"a": "b"}, {"a": 1}),
]


def faults(kind, text):
    return [error.message for error in Draft7Validator(SCHEMAS[kind]).iter_errors(tomllib.loads(text))]


def tables_in(schema):
    if isinstance(schema, dict) and "properties" in schema:
        yield schema["properties"]
    for inner in schema.values() if isinstance(schema, dict) else schema if isinstance(schema, list) else ():
        yield from tables_in(inner)


@pytest.mark.parametrize("kind", SCHEMAS)
def test_every_built_in_and_stored_file_meets_its_schema(kind):
    Draft7Validator.check_schema(SCHEMAS[kind])
    assert FILES[kind]
    assert {path: found for path in FILES[kind] if (found := faults(kind, path.read_text("utf-8")))} == {}


def test_every_key_has_a_description():
    keys = (each for table in tables_in(SCHEMAS) for each in table.items())
    assert [key for key, schema in keys if not schema.get("description")] == []


def test_the_profile_schema_has_each_table_of_the_loader():
    found = {frozenset(table) for table in tables_in(SCHEMAS["profile"])}
    assert found == set(map(frozenset, KEY_TABLES.values()))


@pytest.mark.parametrize("table", KEY_TABLES)
def test_the_schema_and_the_loader_agree_on_each_kind_of_value(table):
    for key, kind in KEY_TABLES[table].items():
        valid = Draft7Validator(kind.schema).is_valid
        values = [each for each in VALUES if kind is not file_format.TABLES or not isinstance(each, list)]
        assert [each for each in values if valid(each) != bool(kind.fits(each))] == [], key


def test_the_other_schemas_have_the_keys_and_types_that_their_readers_check(monkeypatch):
    names = {str: "string", int: "integer", list: "array", dict: "object", bool: "boolean"}
    checked = set()

    def recording(table, place="", /, **kinds):
        checked.add(frozenset((key, names[kind]) for key, kind in kinds.items()))
        stored_tables.check_keys(table, place, **kinds)

    for module in (sources, errata, examples, guide_pages, market_notes, route_advice):
        monkeypatch.setattr(module, "check_keys", recording)
    errata.load_errata(), examples.load_examples(), market_notes.load_notes()
    sources.source_in(FILES["source"][0].parent)
    [*map(guide_pages.read_pages, FILES["pages"]), *map(route_advice.read_advice, FILES["choosing"])]
    others = [schema for kind, schema in SCHEMAS.items() if kind != "profile"]
    listed = {frozenset((key, each["type"]) for key, each in table.items()) for table in tables_in(others)}
    assert listed == checked


HEAD = 'format = 1\nid = "a"\n'
RULE = f'{HEAD}[[rule]]\nid = "b"\ntitle = "B"\n'


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("profile", 'format = 2\nid = "a"'),
        ("profile", "format = 1"),
        ("profile", HEAD + 'titel = "A"'),
        ("profile", HEAD + 'guide = { publisher = "P" }'),
        ("profile", HEAD + "[route]\nbics = []"),
        ("profile", RULE + "requires = true"),
        ("profile", RULE + 'at_least = "5"'),
        ("profile", RULE + 'when = [{ field = "REPO", equals = ["A"] }]'),
        ("profile", RULE + 'when = ["REPO"]'),
        ("source", 'format = 1\npublisher = "P"\ntitle = "T"\nedition = 2026'),
        ("errata", 'format = 1\n[erratum.a]\nsektion = "1"'),
    ],
)
def test_an_unknown_key_or_a_wrong_type_fails(kind, text):
    assert faults("profile", RULE) == []
    assert faults(kind, text)
