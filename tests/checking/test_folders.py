"""`guide check` reads every file of a guide's folder."""

import pytest

from tests.cli.running import run
from tests.markets.test_guide_folders import FILES, write_guide

RECIPE = """format = 1

[[recipe]]
rule = "example/ch.place"
name = "dtc"
edit = "set :95P::PSET//DTCYUS33"
fails = "Another place."
market = "rejected"
"""
ALL_FILES = FILES | {"recipes/place.toml": RECIPE, "pages.toml": 'format = 1\n[pages]\n"1" = 3\n'}


@pytest.fixture
def folder(tmp_path):
    folder = write_guide(tmp_path)
    (folder / "recipes").mkdir()
    for name, text in ALL_FILES.items():
        (folder / name).write_text(text)
    return folder


def test_a_sound_guide_is_proved(folder):
    result = run("guide", "check", folder)
    assert result.exit_code == 0
    assert (
        "1 rule in 1 profile can pass and fail and the results stated for 4 cases are right" in result.stdout
    )


@pytest.mark.parametrize(
    ("name", "old", "new", "complaint"),
    [
        ("source.toml", "edition", "editon", ":4: unknown key 'editon'"),
        ("errata.toml", "reading", "meaning", ":6: a: unknown key 'meaning'"),
        ("errata.toml", "example/ch", "example/de", ":7: the guide has no profile to use named 'example/de'"),
        ("notes/times.toml", "\ntitle", '\nparent = "gone"\ntitle', "gone"),
        ("pages.toml", "= 3", "= 0", "must be a whole number from 1"),
        (
            "profiles/ch.toml",
            "allow",
            'errata = ["example/b"]\nallow',
            ":9: rule 'place': errata: there is no erratum",
        ),
        (
            "profiles/ch.toml",
            "allow",
            'example = ":95P::PSET//DTCYUS33"\nallow',
            "example breaks its own rule",
        ),
        ("profiles/ch.toml", "allow", "alow", ":9: rule 'place': unknown key 'alow'"),
        (
            "recipes/place.toml",
            '"rejected"',
            '"repair"',
            ":3: the case example/ch.place/example/ch/540/dtc does not",
        ),
        ("recipes/place.toml", '"rejected"', '"refused"', "`market` is valid, repair or rejected"),
        ("recipes/place.toml", "ch.place", "ch.plaice", "Did you mean example/ch.place?"),
        ("recipes/place.toml", "name =", "types = [541]\nname =", ":5: types must be text in quotes"),
        ("recipes/place.toml", "set :95P::PSET", "set :95P::BUYR", ":3, recipe 1"),
    ],
)
def test_a_mistake_is_named_with_its_file(folder, name, old, new, complaint):
    (folder / name).write_text(ALL_FILES[name].replace(old, new, 1))
    result = run("guide", "check", folder)
    assert result.exit_code == 1
    assert any(
        line.startswith(str(folder / name)) and complaint in line and line.endswith("[mistake]")
        for line in result.stdout.splitlines()
    ), result.stdout


def test_a_misspelt_file_is_not_passed_over(folder):
    (folder / "errata.toml").rename(folder / "erata.toml")
    result = run("guide", "check", folder)
    assert result.exit_code == 1 and "Did you mean errata.toml?" in result.stdout


def test_another_folder_is_wrong_usage(tmp_path):
    result = run("guide", "check", tmp_path)
    assert result.exit_code == 2 and "no source.toml" in result.stderr
