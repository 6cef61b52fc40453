"""A profile as the corpus carries it: as JSON with nothing left to resolve, and as the user's own files."""

import os
from collections.abc import Iterator
from pathlib import Path

from mt54x_ref.base.encodings import edited_text
from mt54x_ref.markets.own_guides import Shelf, read_file
from mt54x_ref.markets.placeholders import for_type
from mt54x_ref.markets.profile import Condition, MarketRule, Profile
from mt54x_ref.pack.guide_cases import GuideCases
from mt54x_ref.pack.protocol import Json

FORMAT = 1
_OF_A_GUIDE = ("*.toml", "profiles/**/*.toml", "notes/**/*.toml", "recipes/*.toml", "examples/*/*")
_OWN_FILES = ("source", "profile", "notes", "pages", "choosing", "errata")


def profile_json(profile: Profile) -> Json:
    """Its rules that are run, by type, in the keys of the profile language."""
    return {
        "format": FORMAT,
        "id": profile.id,
        "title": profile.title,
        "source": profile.source.cite(),
        "digest": profile.digest,
        "syntaxes": profile.syntaxes,
        "types": {
            type: [_rule_json(rule, type) for rule in profile.rules if rule.checkable and type in rule.types]
            for type in profile.types
        },
    }


def _rule_json(rule: MarketRule, type: str) -> Json:
    record: Json = {"id": rule.id, "syntax": rule.syntax, "severity": rule.severity}
    record |= {key: for_type(text, type) for key, text in (("field", rule.field), *rule.twins)}
    if rule.when:
        record["when"] = [_condition_json(each, type) for each in rule.when]
    keys = {
        "only": rule.only or None,
        "require": rule.require,
        "allow": rule.allow or None,
        "forbid": rule.forbid,
    }
    for key, patterns in keys.items():
        if patterns is not None:
            record[key] = [for_type(text, type) for text in patterns] or True
    limits = {"at_least": rule.at_least, "at_most": rule.at_most}
    return record | {key: f"{number:f}" for key, number in limits.items() if number is not None}


def _condition_json(condition: Condition, type: str) -> Json:
    record: Json = {"field": for_type(condition.field, type)}
    if condition.patterns:
        return record | {
            "is_not" if condition.negated else "is": [for_type(t, type) for t in condition.patterns]
        }
    return record | {"absent": True} if condition.negated else record


def own_files(own: GuideCases) -> tuple[dict[str, str], dict[str, str]]:
    """The text of each file that the profiles need, by a relative name; and the name of each profile's."""
    paths = {_absolute(path) for file in own.files.values() for path in _needed_by(file)}
    homes = {path.parent for path in paths}
    if own.folder:
        home = _absolute(own.folder.path)
        found = (path for pattern in _OF_A_GUIDE for path in home.glob(pattern) if path.is_file())
        paths |= {
            path for path in found if path.name[0] != "." and (path.parent != home or path.stem in _OWN_FILES)
        }
    # A folder's name may be its guide's id.
    top = Path(
        os.path.commonpath({*homes, *(path.parents[1] for path in paths if path.name == "source.toml")})
    )
    texts = {path.relative_to(top).as_posix(): edited_text(path.read_bytes()) for path in sorted(paths)}
    return texts, {id: _absolute(path).relative_to(top).as_posix() for id, path in own.files.items()}


def _needed_by(profile: Path) -> Iterator[Path]:
    shelf = Shelf.around(profile)
    yield from (Path(file.name) for file in shelf.lineage(read_file(profile)) if not shelf.is_built_in(file))
    if shelf.folder:
        yield shelf.folder.path / "source.toml"


def _absolute(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute()))
