"""The messages that recipes start from."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache

from mt54x_ref.base.encodings import read_edited
from mt54x_ref.base.resources import bundled
from mt54x_ref.judging import templates
from mt54x_ref.markets.profile import Profile
from mt54x_ref.pack.derive import placeholders
from mt54x_ref.pack.derive.outline import RecipeError

ONLY_IN_TYPES = re.compile(r"^\[([\d ]+)\](.*\n)", re.MULTILINE)


def stored(name: str, form: str, words: Mapping[str, str]) -> str:
    """A file of fixtures/bases as it reads for one type."""
    own = placeholders.of_type(form)
    text = ONLY_IN_TYPES.sub(lambda line: line[2] if own["type"] in line[1] else "", _read(name))
    filled: str = placeholders.fill(text, own | dict(words))
    return filled if filled.startswith("<") else filled.removesuffix("\n")


@cache
def _read(name: str) -> str:
    for suffix in (".fin", ".xml"):
        path = bundled(f"fixtures/bases/{name}{suffix}")
        if path.is_file():
            return read_edited(path)
    raise RecipeError(f"there is no fixtures/bases/{name}.fin or .xml")


@lru_cache(maxsize=1_000)
def template(profile: Profile | str, form: str, syntax: str) -> str:
    text = templates.template(profile, form, syntax="sese" if syntax == "sese" else "mt")
    return text.replace("\r\n", "\n")
