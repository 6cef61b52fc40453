"""Plain names of fields, qualifiers and code words. Each is empty where none is known."""

from functools import cache

from mt54x_ref.base.resources import load_table


@cache
def _table() -> dict[str, dict[str, str]]:
    return load_table("standard/data/glossary.toml")


def field_name(tag: str) -> str:
    return _table()["fields"].get(tag[:2], "")


def qualifier_name(tag: str, qualifier: str, sequence: str = "") -> str:
    names = _table()["qualifiers"]
    return names.get(f"{sequence}.{tag[:2]}.{qualifier}") or names.get(f"{tag[:2]}.{qualifier}", "")


def element_words(path: str) -> str:
    """Of an element that a guide has a rule for, or of the nearest such element above it."""
    while path and path not in _table()["elements"]:
        path = path.rpartition("/")[0]
    return _table()["elements"].get(path, "")


def element_code_name(path: str, code: str) -> str:
    tag, _, qualifier = _table()["element_codes"].get(path, "").partition(".")
    return code_name(tag, qualifier, code) if tag else _table()["xml_codes"].get(f"{path}.{code}", "")


def code_name(tag: str, qualifier: str, code: str) -> str:
    names = _table()["codes"]
    return names.get(f"{tag[:2]}.{qualifier}.{code}") or names.get(f"{tag[:2]}.{code}", "")
