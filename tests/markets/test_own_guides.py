"""A guide's folder opens anywhere on disk, and leaves nothing behind."""

import pytest

from mt54x_ref import Mt54xError, load_profile, profiles
from mt54x_ref.base.guide_folders import GUIDES
from mt54x_ref.base.sources import guides
from mt54x_ref.markets.own_guides import open_guide
from mt54x_ref.pack.errata import load_errata
from mt54x_ref.site.market_notes import load_notes
from tests.markets.test_guide_folders import SOURCE, write_guide

CHILD = 'format = 1\nid = "example/ch/fast"\nextends = ["ubs-us/drs", "example/ch"]\n'
CHILD += 'without = ["example/ch.place"]\n'


def test_profiles_extend_each_other_and_built_ins(tmp_path):
    folder = write_guide(tmp_path)
    (folder / "profiles/ch").mkdir()
    (folder / "profiles/ch/fast.toml").write_text(CHILD)
    guide = open_guide(folder)
    assert [profile.id for profile in guide.profiles] == ["example/ch", "example/ch/fast"]
    fast = load_profile(folder / "profiles/ch/fast.toml")
    assert fast.digest == guide.profiles[1].digest
    assert (fast.custodian, fast.marks, fast.custodian_bics) == ("Example Bank", (), ())
    assert (fast.guide, {rule.guide for rule in fast.rules}) == ("example", {"ubs-us"})
    assert [erratum.id for erratum in load_errata(guide.folder)] == ["example/a"]
    assert list(load_notes(guide.folder)) == ["example-times"]
    assert "example" not in guides()
    with pytest.raises(Mt54xError, match="there is no profile"):
        load_profile("example/ch")


def test_the_id_is_the_folders_name_unless_the_source_gives_one(tmp_path):
    folder = write_guide(tmp_path).rename(tmp_path / "Our Guide")
    with pytest.raises(Mt54xError, match=r"source.toml: the guide's id must be .* not 'Our Guide'"):
        open_guide(folder)
    (folder / "source.toml").write_text(f'{SOURCE}id = "example"\n')
    assert open_guide(folder).id == "example"


@pytest.mark.slow
def test_a_built_in_folder_opens_as_the_same_profiles():
    def facts(profile):
        return profile.id, profile.digest, profile.marks, profile.custodian_bics

    built_in = [facts(profile) for profile in profiles() if profile.guide == "cs-2021"]
    assert [facts(profile) for profile in open_guide(GUIDES / "cs-2021").profiles] == built_in
