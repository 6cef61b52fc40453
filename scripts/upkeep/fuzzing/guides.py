"""The readers of profiles, and of the other files of a guide."""

import re
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from mt54x_ref import (
    Mt54xError,
    ProfileError,
    template,
    validate,
)
from mt54x_ref.authoring.new_guide import write_guide
from mt54x_ref.base.guide_folders import profile_paths
from mt54x_ref.checking.check import check
from mt54x_ref.markets.file_format import read_profile_file
from mt54x_ref.markets.loader import resolve
from scripts.upkeep.fuzzing.target import Target, files_in, on_text

SAMPLES = Path(__file__).parents[3] / "tests/promises/samples"


def check_profile(text: str) -> None:
    """A mistake is a ProfileError with a place. A profile that loads can be used."""
    try:
        profile = resolve(read_profile_file("own.toml", text))
    except ProfileError as error:
        assert re.match(r"[\w/-]+\.toml:(?:\d+:| not valid TOML: nested)", str(error)), error
        return
    assert profile.digest
    for syntax in profile.syntaxes:
        validate(template("smpg", profile.types[0], syntax=syntax), profile=profile)
        with suppress(ProfileError):
            assert (
                validate(template(profile, profile.types[-1], syntax=syntax), profile=profile).verdict
                == "valid"
            )


def profile_seeds() -> list[str]:
    paths = [*sorted(SAMPLES.glob("profile-*.toml")), *list(profile_paths().values())[::8]]
    return [path.read_text(encoding="utf-8") for path in paths]


def check_guide(text: str) -> None:
    """The text replaces files of a new guide. `guide check` names each mistake, with its file."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name, "bank")
        given = {name: content for name, content in files_in(text).items() if name in _new_guide()}
        for name, content in (_new_guide() | given).items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content.encode(errors="replace"))
        with suppress(Mt54xError):
            for remark in check(folder).remarks:
                assert remark.startswith(str(folder)), remark


@cache
def _new_guide() -> dict[str, str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name, "bank")
        write_guide(folder)
        paths = sorted(path for path in folder.rglob("*") if path.suffix in (".toml", ".fin"))
        return {path.relative_to(folder).as_posix(): path.read_bytes().decode() for path in paths}


def guide_seeds() -> list[str]:
    """Without comments, where an edit changes nothing."""
    return [f"{name}\n" + re.sub("(?m)^#.*\n", "", content) for name, content in _new_guide().items()]


TARGETS = {
    "profile": Target(on_text(check_profile), profile_seeds),
    "guide": Target(on_text(check_guide), guide_seeds),
}
